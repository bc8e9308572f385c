using Termwise.Core;

namespace Termwise.Exporting;

/// <summary>The parameters and the start as files, each array under a key that is safe as a file's name.</summary>
internal sealed class ExportedData
{
    private const int MostElementsAsText = 10_000, MostArraysAsText = 100, LongestKey = 60;

    private readonly CompiledProblem problem;
    private readonly Dictionary<string, string> keys = [];

    public ExportedData(CompiledProblem problem, DataFormat format)
    {
        this.problem = problem;
        Leaves = [.. problem.Formulation.Variables, .. problem.Formulation.Parameters];
        IsHdf5 = format == DataFormat.Hdf5
            || (format == DataFormat.Auto
                && (Leaves.Length > MostArraysAsText || Leaves.Any(leaf => leaf.Count > MostElementsAsText)));

        // Some file systems ignore case. No plain name holds a hyphen, so a key with one is free.
        var taken = new HashSet<string>(IsHdf5 ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase);
        foreach (var name in Leaves.Select(Inputs.NameOf))
        {
            var plain = string.Concat(name.Take(LongestKey).Select(each => char.IsLetterOrDigit(each) ? each : '_'));
            keys[name] = plain == name && name != "" && taken.Add(name) ? name : $"{plain}-{keys.Count + 1}";
        }
    }

    /// <summary>The variables, and then the parameters.</summary>
    public Node[] Leaves { get; }

    public bool IsHdf5 { get; }

    /// <summary>Its own name, unless that is more than letters, digits and underscores.</summary>
    public string KeyOf(Node leaf) => keys[Inputs.NameOf(leaf)];

    public void Write(string folder)
    {
        var arrays = Leaves.Select(
            leaf => KeyValuePair.Create(KeyOf(leaf), NdArray.FromTensor(problem.ValueOf(Inputs.NameOf(leaf)))));
        if (IsHdf5)
        {
            NdArray.Save(Path.Combine(folder, "data.h5"), arrays);
            return;
        }

        var files = Directory.CreateDirectory(Path.Combine(folder, "data")).FullName;
        foreach (var (key, array) in arrays)
        {
            array.Save(Path.Combine(files, key + ".txt"));
        }
    }
}
