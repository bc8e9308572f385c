using Termwise.Export;

namespace Termwise;

public sealed partial class CompiledProblem
{
    /// <summary>
    /// Writes the problem as C99 that runs without .NET, with its current data, drivers for four solvers, a Makefile
    /// and a README. No C compiler is needed for that.
    /// </summary>
    /// <param name="folder">Made if need be. An earlier export in it is replaced, and other files are kept.</param>
    /// <param name="options">The format of the data.</param>
    /// <returns>The paths of the files, relative to the folder.</returns>
    /// <exception cref="TermwiseException">
    /// The folder cannot be written, or it holds a file of one of these names that no export wrote, or that has been
    /// changed since. Then nothing is replaced.
    /// </exception>
    public IReadOnlyList<string> Export(string folder, ExportOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(folder);
        bool? asHdf5 = options is null or { Data: DataFormat.Auto } ? null : options.Data == DataFormat.Hdf5;
        using var turn = Gate.Enter();
        return Boundary.Guard(
            () => CProject.Write(instance, folder, asHdf5, new FileWriter()), options?.CancellationToken ?? default);
    }
}
