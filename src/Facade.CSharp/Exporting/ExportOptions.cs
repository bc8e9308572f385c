namespace Termwise;

/// <summary>How an export keeps the parameters and the start.</summary>
public enum DataFormat
{
    /// <summary>Text, unless an array has over 10,000 elements or there are over 100 arrays.</summary>
    Auto,

    /// <summary>One file, <c>data.h5</c>. The program is linked to the HDF5 library.</summary>
    Hdf5,

    /// <summary>A folder, <c>data</c>, with one text file an array.</summary>
    Text,
}

/// <summary>How a problem is exported as C.</summary>
public sealed record ExportOptions
{
    /// <summary>The format of the data, and by default of the solution.</summary>
    public DataFormat Data
    {
        get;
        init => field = Enum.IsDefined(value) ? value : throw new TermwiseException($"there is no data format {value}");
    }

    /// <summary>
    /// Ends the compilation of a large model with an <see cref="OperationCanceledException"/>, and nothing is written.
    /// </summary>
    public CancellationToken CancellationToken { get; init; }
}
