using Termwise.Core;

namespace Termwise;

/// <summary>
/// Random well-formed expressions over every operator, for properties of your own. One seed gives one sequence.
/// Operands stay inside their functions' domains, so values and slopes are finite. It is not for several threads.
/// </summary>
/// <param name="seed">Any number.</param>
public sealed class ExprSampler(int seed)
{
    private const int MostDepth = 12;

    private readonly Sampler sampler = new(seed);

    /// <summary>An expression of any shape, real or complex.</summary>
    /// <param name="depth">About how many operators deep it is, from 0 to 12.</param>
    public Expr Expression(int depth = 3) =>
        new(sampler.Expression(sampler.Element(), sampler.Shape(), Checked(depth)));

    /// <summary>A real scalar that depends on every element of a random expression.</summary>
    /// <param name="depth">About how many operators deep it is, from 0 to 12.</param>
    public Expr Objective(int depth = 3) => new(sampler.Objective(Checked(depth)));

    /// <summary>A value for each input of any expression, with parts between 0.2 and 1 in size.</summary>
    public IReadOnlyList<(Expr Input, NdArray Value)> Values(Expr expression) =>
    [
        .. Graph.inputs([expression.Node])
            .DistinctBy(Models.Symbol.name)
            .Select(input => (new Expr(input), NdArray.FromTensor(sampler.Tensor(input.Element, input.Shape)))),
    ];

    private static int Checked(int depth) => depth is >= 0 and <= MostDepth
        ? depth
        : throw new TermwiseException($"the depth of a random expression must be from 0 to {MostDepth}, not {depth}");
}
