namespace Termwise.Solvers;

/// <summary>
/// A map with its first value negated, so that an objective to maximise needs no derivatives of its own.
/// </summary>
internal sealed class NegatedObjective(ISparseMap map) : ISparseMap
{
    private readonly double[] negated = new double[map.Count];

    public int Count => map.Count;

    public void Evaluate(ReadOnlySpan<double> x, Span<double> values)
    {
        map.Evaluate(x, values);
        values[0] = -values[0];
    }

    public void PushForward(ReadOnlySpan<double> x, ReadOnlySpan<double> direction, Span<double> change)
    {
        map.PushForward(x, direction, change);
        change[0] = -change[0];
    }

    public void PullBack(ReadOnlySpan<double> x, ReadOnlySpan<double> weights, Span<double> gradient) =>
        map.PullBack(x, Negated(weights), gradient);

    public void HessianProduct(
        ReadOnlySpan<double> x, ReadOnlySpan<double> weights, ReadOnlySpan<double> direction, Span<double> change) =>
        map.HessianProduct(x, Negated(weights), direction, change);

    public int[][]? JacobianPattern(long limit) => map.JacobianPattern(limit);

    public int[][]? HessianPattern(long limit) => map.HessianPattern(limit);

    private double[] Negated(ReadOnlySpan<double> weights)
    {
        weights.CopyTo(negated);
        negated[0] = -negated[0];
        return negated;
    }
}
