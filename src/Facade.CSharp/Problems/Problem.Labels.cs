namespace Termwise;

// The labels that a model read from its files.
public sealed partial class Problem
{
    /// <summary>For each size that counts labels, those labels. The first stands for 0, and the next for 1.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<string>> Labels =>
        Model.Labels.BySize.ToDictionary(each => each.Key, IReadOnlyList<string> (each) => each.Value.AsReadOnly());

    /// <summary>The labels along each axis of a variable or a parameter. The list is empty if it has none.</summary>
    /// <exception cref="TermwiseException">There is no variable or parameter of this name.</exception>
    public IReadOnlyList<IReadOnlyList<string>> LabelsOf(string name) =>
        [.. Model.Labels.Along(Boundary.Guard(() => Model.Named(name))).Select(axis => axis.AsReadOnly())];
}
