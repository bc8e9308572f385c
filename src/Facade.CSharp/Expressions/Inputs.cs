using Termwise.Core;
using Termwise.Models;
using Termwise.Rules;

namespace Termwise;

/// <summary>Checks of the arguments that name a variable or a parameter, or give it a value.</summary>
internal static class Inputs
{
    /// <summary>The node of an expression that has to be a variable or a parameter.</summary>
    public static Node LeafOf(Expr input) =>
        Expr.NodeOf(input).Op is not (Op.Variable or Op.Parameter)
            ? throw new TermwiseException(
                $"a variable or a parameter is needed here, not {Printer.brief(input.Node, 60)}")
            : input.Node;

    /// <summary>The same, or the three parameters that a sparse one is.</summary>
    public static Node[] LeavesOf(Expr input) =>
        Sparse.isParameter(Expr.NodeOf(input)) ? input.Node.Operands : [LeafOf(input)];

    /// <summary>Each of those leaves with its share of the data.</summary>
    public static (Node Leaf, NdArray Value)[] Assign(Expr input, NdArray data)
    {
        ArgumentNullException.ThrowIfNull(data);
        var (leaves, node) = (LeavesOf(input), input.Node);
        var values = leaves is [var leaf]
            ? [Fit(leaf, data)]
            : data.ConformSparse([.. node.Shape], !node.IsReal, leaves[0].Count, $"parameter '{input.Name}'");
        return [.. leaves.Zip(values)];
    }

    /// <summary>The data in the leaf's own shape and element type. A scalar stays one, and stands for all.</summary>
    public static NdArray Fit(Node leaf, NdArray data) => (data ?? throw new ArgumentNullException(nameof(data)))
        .Conform([.. leaf.Shape], !leaf.IsReal, Symbol.describe(leaf));
}
