using Termwise.Core;
using Termwise.Rules;

namespace Termwise;

/// <summary>The variables and parameters of some expressions, one for each name, in the order of first use.</summary>
internal sealed class Inputs
{
    private readonly OrderedDictionary<string, Node> leaves = [];

    public Inputs(Node[] roots)
    {
        foreach (var leaf in Graph.inputs(roots))
        {
            if (!Holds(leaf))
            {
                leaves.Add(NameOf(leaf), leaf);
            }
        }

        Variables = [.. leaves.Values.Where(leaf => leaf.Op.IsVariable)];
        Parameters = [.. leaves.Values.Where(leaf => leaf.Op.IsParameter)];
    }

    public Node[] Variables { get; }

    public Node[] Parameters { get; }

    public Node this[string name] =>
        leaves.TryGetValue(name, out var leaf)
            ? leaf
            : throw new TermwiseException(
                $"there is no variable or parameter '{name}'{Suggestion.hint(name, leaves.Keys)}");

    public static string NameOf(Node leaf) => OpModule.name(leaf.Op);

    public static string Describe(Node leaf) => $"{KindOf(leaf)} '{NameOf(leaf)}'";

    /// <summary>The node of an expression that has to be a variable or a parameter.</summary>
    public static Node LeafOf(Expr input) =>
        Expr.NodeOf(input).Op is not (Op.Variable or Op.Parameter)
            ? throw new TermwiseException(
                $"a variable or a parameter is needed here, not {Printer.brief(input.Node, 60)}")
            : input.Node;

    /// <summary>The data in the leaf's own shape and element type. A scalar fills the shape.</summary>
    public static NdArray Fit(Node leaf, NdArray data) =>
        (data ?? throw new ArgumentNullException(nameof(data))).Conform([.. leaf.Shape], !leaf.IsReal, Describe(leaf));

    /// <summary>The node of an expression that has to be one of these inputs.</summary>
    public Node Find(Expr input) =>
        Holds(LeafOf(input)) ? input.Node : throw new TermwiseException($"{Describe(input.Node)} is not used here");

    /// <summary>Whether this is one of the inputs. Another input of its name is an error.</summary>
    public bool Holds(Node leaf)
    {
        if (!leaves.TryGetValue(NameOf(leaf), out var known))
        {
            return false;
        }

        return NodeModule.sameContent(known, leaf)
            ? true
            : throw new TermwiseException($"'{NameOf(leaf)}' names both {Declare(known)} and {Declare(leaf)}");
    }

    private static string KindOf(Node leaf) => leaf.Op.IsVariable ? "variable" : "parameter";

    private static string Declare(Node leaf) =>
        $"a {(leaf.IsReal ? "real" : "complex")} {KindOf(leaf)} that is {ShapeModule.describe(leaf.Shape)}";
}
