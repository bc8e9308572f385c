using Termwise.Models;

namespace Termwise.Export;

/// <summary>A problem as a folder of C, with its data, its drivers and a Makefile.</summary>
internal static class CProject
{
    /// <param name="instance">The problem, with its current data.</param>
    /// <param name="folder">Made if need be.</param>
    /// <param name="asHdf5">Whether the data is HDF5 or text, or null to go by its size.</param>
    /// <param name="files">Writes the data and the folder's record.</param>
    /// <returns>The paths of the files, relative to the folder.</returns>
    public static IReadOnlyList<string> Write(Instance instance, string folder, bool? asHdf5, IFileWriter files)
    {
        if (instance.Model.Variables.Length == 0)
        {
            throw new ExportException("the problem has no variable, so there is nothing to solve");
        }

        var data = new ExportedData(instance, asHdf5);
        var code = new ProblemCode(instance, data);
        return new ExportFolder(folder, files).Replace(draft =>
        {
            data.Write(draft, files);
            foreach (var (name, text) in Template.FillAll(code.Fields))
            {
                File.WriteAllText(Path.Combine(draft, name), text);
            }
        });
    }
}
