using Termwise.Core;
using Termwise.Models;

namespace Termwise.Export;

/// <summary>The parameters and the start as files, each array under a key that is safe as a file's name.</summary>
internal sealed class ExportedData
{
    private const int MostElementsAsText = 10_000, MostArraysAsText = 100, LongestKey = 60;

    private readonly Workspace values;
    private readonly Dictionary<string, string> keys = [];

    public ExportedData(Instance instance, bool? asHdf5)
    {
        (values, StartFormulas) = (instance.Data, instance.StartFormulas);
        Leaves = [.. instance.Model.Variables, .. instance.Model.Parameters];
        IsHdf5 = asHdf5 ?? (Leaves.Length > MostArraysAsText || Leaves.Any(leaf => leaf.Count > MostElementsAsText));

        // Some file systems ignore case. No plain name holds a hyphen, so a key with one is free.
        var taken = new HashSet<string>(IsHdf5 ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase);
        foreach (var name in Leaves.Select(Symbol.name))
        {
            var plain = string.Concat(name.Take(LongestKey).Select(
                (each, place) => char.IsLetterOrDigit(each) || (each == '.' && place > 0) ? each : '_'));
            keys[name] = plain == name && name != "" && taken.Add(name) ? name : $"{plain}-{keys.Count + 1}";
        }
    }

    /// <summary>The variables, and then the parameters.</summary>
    public Node[] Leaves { get; }

    /// <summary>The starts that the program works out, by name. They have no file.</summary>
    public IReadOnlyDictionary<string, Node> StartFormulas { get; }

    public bool IsHdf5 { get; }

    /// <summary>Its own name, unless that is more than letters, digits, underscores and inner dots.</summary>
    public string KeyOf(Node leaf) => keys[Symbol.name(leaf)];

    public void Write(string folder, IFileWriter files)
    {
        var arrays = Leaves
            .Where(leaf => !StartFormulas.ContainsKey(Symbol.name(leaf)))
            .Select(leaf => KeyValuePair.Create(KeyOf(leaf), values.ValueOf(Symbol.name(leaf))));
        if (IsHdf5)
        {
            files.WriteArrays(Path.Combine(folder, "data.h5"), arrays);
            return;
        }

        var texts = Directory.CreateDirectory(Path.Combine(folder, "data")).FullName;
        foreach (var (key, array) in arrays)
        {
            files.WriteArray(Path.Combine(texts, key + ".txt"), array);
        }
    }
}
