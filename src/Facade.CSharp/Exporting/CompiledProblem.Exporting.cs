using Termwise.Exporting;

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
        if (Formulation.Variables.Length == 0)
        {
            throw new TermwiseException("the problem has no variable, so there is nothing to solve");
        }

        var data = new ExportedData(this, (options ?? new()).Data);
        var code = Boundary.Guard(() => new ProblemCode(this, data));
        return new ExportFolder(folder).Replace(draft =>
        {
            data.Write(draft);
            foreach (var (name, text) in Template.FillAll(code.Fields))
            {
                File.WriteAllText(Path.Combine(draft, name), text);
            }
        });
    }
}
