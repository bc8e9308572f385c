namespace Termwise;

/// <summary>
/// Penalties that say what a likely answer looks like. Each is a real scalar, to be weighted and added to an objective.
/// Differences are between neighbours inside the array: nothing wraps round, and nothing is assumed beyond an edge.
/// </summary>
public static class Regularizers
{
    /// <summary>Σ|x[i+1] − x[i]|² along each axis. It removes noise, and blurs edges.</summary>
    /// <param name="x">A real or complex array.</param>
    /// <param name="axes">The axes along which neighbours are compared; all if none is given.</param>
    public static Expr Smoothness(Expr x, params int[] axes) => Along("smoothness", axes, x);

    /// <summary>Σ√(|∇x|² + ε²), the isotropic total variation. It removes noise, and keeps edges.</summary>
    /// <param name="x">A real or complex array.</param>
    /// <param name="epsilon">Rounds the kink at 0, so that solvers converge: a small part of an edge's height.</param>
    /// <param name="axes">The axes along which neighbours are compared; all if none is given.</param>
    public static Expr TotalVariation(Expr x, double epsilon, params int[] axes) =>
        Along("total_variation", axes, x, Positive(epsilon, nameof(epsilon)));

    /// <summary>The sum of |x|²/2 up to a threshold t, and of t·(|x| − t/2) beyond it. Outliers weigh little.</summary>
    /// <param name="x">Real or complex residuals or differences.</param>
    /// <param name="threshold">The size beyond which an element counts as an outlier.</param>
    public static Expr Huber(Expr x, double threshold) =>
        RuleSet.Default.Call("huber", x, Positive(threshold, nameof(threshold)));

    /// <summary>Σ(div v)² by forward differences: 0 where all that flows into a cell flows out of it.</summary>
    /// <param name="components">One array for each axis, all of one shape: the flow along that axis.</param>
    public static Expr Divergence(params Expr[] components)
    {
        if (components.Length == 0 || components.Any(component => component.Shape.Count != components.Length))
        {
            throw new TermwiseException("a divergence takes one component for each axis of its components");
        }

        Subscript[] Cells(int ahead) => [.. components.Select((_, axis) => (Subscript)(axis == ahead ? 1.. : ..^1))];
        return Expr.Total(components.Select((flow, axis) => flow[Cells(axis)] - flow[Cells(-1)])).Norm2Sq();
    }

    /// <summary>An axis that is named twice counts once.</summary>
    private static Expr Along(string name, int[] axes, params Expr[] operands) => axes.Length == 0
        ? RuleSet.Default.Call(name, operands)
        : RuleSet.Default.Call(name, operands, axes.DistinctBy(axis => axis < 0 ? axis + operands[0].Shape.Count : axis));

    private static double Positive(double value, string name) =>
        value > 0 && double.IsFinite(value) ? value : throw new TermwiseException($"{name} must be a positive number");
}
