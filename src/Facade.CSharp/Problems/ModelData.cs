using System.Globalization;
using Termwise.Core;
using Termwise.Data;
using Termwise.Rules;

namespace Termwise;

/// <summary>Lends the library's file formats to one model, and notes where each array came from.</summary>
/// <param name="folder">What the model's own paths start from.</param>
/// <param name="options">The file of inputs, and the rank.</param>
internal sealed class ModelData(string? folder, ModelOptions options) : IDataFiles, IDisposable
{
    /// <summary>So many numbers are read from a file in the time of one step of an interruption.</summary>
    private const int NumbersInAStep = 64;

    private readonly ArrayReader reader = new();
    private readonly Dictionary<string, Data.Origin> origins = [];
    private bool tookInputs;

    public bool HasInputs => options.Inputs is not null;

    public Tensor Numbers(Wanted wanted) => ToTensor(Read(wanted, reader.Read, array => array.Count));

    public LabelData Labels(Wanted wanted)
    {
        var (shape, texts) = Read(wanted, reader.ReadLabels, labels => labels.Texts.Length);
        return new(shape, texts);
    }

    public SparseData Entries(Wanted wanted)
    {
        var matrix = Read(wanted, reader.ReadSparse, each => each.Rows.Length, isSparse: true);
        var vectors = Array.ConvertAll(matrix.Vectors, ToTensor);
        return new(matrix.Shape, vectors[0], vectors[1], vectors[2]);
    }

    /// <summary>The value of an input that has one, with the file that it came from.</summary>
    public NdArray ValueOf(Input input)
    {
        // Only the parts of a sparse matrix have a dot in their names.
        var (value, origin) = (input.Written, origins.GetValueOrDefault(input.Name.Split('.')[0]));
        return Inputs.Fit(input.Node, new NdArray([.. value.Shape], value.Re, value.Im) { Origin = origin });
    }

    /// <summary>What is doubtful about the data as a whole, once it has all been read.</summary>
    public IReadOnlyList<string> Warnings(Labels labels) =>
    [
        .. labels.Warnings,
        .. labels.BySize.SelectMany(size => LabelArray.Lookalikes(size.Key, size.Value)),
        .. HasInputs && !tookInputs
            ? [$"{options.Inputs}: nothing is read from this file of inputs, since every parameter has a value"]
            : Array.Empty<string>(),
    ];

    public void Dispose() => reader.Dispose();

    private static Tensor ToTensor(DenseArray array) => new NdArray(array).ToTensor();

    private T Read<T>(Wanted wanted, Func<Request, T> read, Func<T, int> count, bool isSparse = false)
    {
        var source = wanted.File is null
            ? Reference(options.Inputs!, null).Member(wanted.Name)
            : Reference(wanted.File, wanted.IsSet ? null : folder);
        var request = new Request(source, wanted.Shape, new(wanted.Name, wanted.IsComplex, isSparse));
        (origins[wanted.Name], tookInputs) = (request.Origin, tookInputs || wanted.File is null);
        try
        {
            var data = read(request);
            Interruption.Check(count(data) / NumbersInAStep);
            return data;
        }
        catch (DataException error)
        {
            throw new IllFormedException(error.Message);
        }
    }

    private FileReference Reference(string text, string? from) => FileReference.Parse(
        text.Replace("{rank}", options.Rank?.ToString(CultureInfo.InvariantCulture) ?? "{rank}"), from);
}
