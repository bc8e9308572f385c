using Termwise.Solvers;

namespace Termwise;

/// <summary>
/// An evaluator as a user's solver sees it. What is compiled at its first call may fail then, with the public
/// exception.
/// </summary>
internal sealed class PublicEvaluator(Evaluator inner) : IEvaluator
{
    public ReadOnlySpan<double> Lower => inner.Lower;

    public ReadOnlySpan<double> Upper => inner.Upper;

    public ReadOnlySpan<double> ConstraintLower => inner.ConstraintLower;

    public ReadOnlySpan<double> ConstraintUpper => inner.ConstraintUpper;

    public double Tolerance => inner.Tolerance;

    public static CustomSolver Serving(ISolver solver) =>
        (evaluator, point, multipliers) => (Status)solver.Minimize(new PublicEvaluator(evaluator), point, multipliers);

    public double Evaluate(ReadOnlySpan<double> point, Span<double> gradient) => inner.Evaluate(point, gradient);

    public void EvaluateConstraints(ReadOnlySpan<double> point, Span<double> values)
    {
        try
        {
            inner.EvaluateConstraints(point, values);
        }
        catch (Exception error) when (Boundary.Translate(error) is { } complaint)
        {
            throw complaint;
        }
    }

    public void MultiplyJacobian(ReadOnlySpan<double> point, ReadOnlySpan<double> direction, Span<double> result)
    {
        try
        {
            inner.MultiplyJacobian(point, direction, result);
        }
        catch (Exception error) when (Boundary.Translate(error) is { } complaint)
        {
            throw complaint;
        }
    }

    public void MultiplyJacobianTranspose(ReadOnlySpan<double> point, ReadOnlySpan<double> weights, Span<double> result)
    {
        try
        {
            inner.MultiplyJacobianTranspose(point, weights, result);
        }
        catch (Exception error) when (Boundary.Translate(error) is { } complaint)
        {
            throw complaint;
        }
    }

    public void MultiplyHessian(
        ReadOnlySpan<double> point, ReadOnlySpan<double> multipliers, ReadOnlySpan<double> direction,
        Span<double> result)
    {
        try
        {
            inner.MultiplyHessian(point, multipliers, direction, result);
        }
        catch (Exception error) when (Boundary.Translate(error) is { } complaint)
        {
            throw complaint;
        }
    }

    public bool Report(double objective, double optimality, double violation) =>
        inner.Report(objective, optimality, violation);
}
