using Termwise.Models;

namespace Termwise.Solvers;

/// <summary>A user's solver, which leaves its answer in the point and the multipliers.</summary>
internal delegate Status CustomSolver(Evaluator evaluator, double[] point, double[] multipliers);

/// <summary>Runs a user's solver, and holds its answer to the conditions that the built-in ones meet.</summary>
internal sealed class Evaluator(Objective objective, StandardForm form, double tolerance, Watch watch, Gate gate)
{
    // The objective's entry, and then the constraints'.
    private readonly double[] rows = new double[form.Map.Count];

    public ReadOnlySpan<double> Lower => form.Box.Lower;

    public ReadOnlySpan<double> Upper => form.Box.Upper;

    public ReadOnlySpan<double> ConstraintLower => form.Limits.Lower;

    public ReadOnlySpan<double> ConstraintUpper => form.Limits.Upper;

    public double Tolerance => tolerance;

    public Outcome Run(CustomSolver solver, double[] point, double[]? multipliers)
    {
        multipliers ??= new double[form.Limits.Size];
        var status = solver(this, point, multipliers);
        form.Box.Project(point);
        var scales = new Scales(form, point, new Watch(0));
        var optimality = form.Optimality(point, multipliers, scales);
        var error = Math.Max(optimality, form.Violation(form.Values(point), scales));
        var ending = status switch
        {
            Status.Converged when error <= tolerance => Ending.Converged,
            Status.Converged when error <= Goal.Attainable => Ending.ConvergedToRounding,
            Status.Infeasible => Ending.Infeasible,
            Status.Unbounded => Ending.Unbounded,
            Status.Cancelled => watch.Interruption ?? Ending.Cancelled,
            Status.IterationLimit => watch.Interruption ?? Ending.IterationLimit,
            _ => Ending.Stalled,
        };
        return form.Conclude(ending, point, multipliers, optimality) with
        {
            Remark = ending != Ending.Stalled ? null
                : status == Status.Converged
                    ? "the custom solver stopped where the optimality conditions do not hold"
                : "the custom solver failed",
        };
    }

    public double Evaluate(ReadOnlySpan<double> point, Span<double> gradient)
    {
        using var turn = gate.Resume();
        watch.Evaluations++;
        return objective(point, gradient);
    }

    public void EvaluateConstraints(ReadOnlySpan<double> point, Span<double> values)
    {
        using var turn = gate.Resume();
        form.Map.Evaluate(point, rows);
        rows.AsSpan(1).CopyTo(Checked(values));
    }

    public void MultiplyJacobian(ReadOnlySpan<double> point, ReadOnlySpan<double> direction, Span<double> result)
    {
        using var turn = gate.Resume();
        form.Map.PushForward(point, direction, rows);
        rows.AsSpan(1).CopyTo(Checked(result));
    }

    public void MultiplyJacobianTranspose(
        ReadOnlySpan<double> point, ReadOnlySpan<double> weights, Span<double> result)
    {
        using var turn = gate.Resume();
        form.Map.PullBack(point, Weigh(0, weights), result);
    }

    public void MultiplyHessian(
        ReadOnlySpan<double> point, ReadOnlySpan<double> multipliers, ReadOnlySpan<double> direction,
        Span<double> result)
    {
        using var turn = gate.Resume();
        form.Map.HessianProduct(point, Weigh(1, multipliers), direction, result);
    }

    public bool Report(double objective, double optimality, double violation)
    {
        using var turn = gate.Resume();
        watch.Step(objective, optimality, violation);
        return watch.Interruption is null;
    }

    private double[] Weigh(double ofObjective, ReadOnlySpan<double> ofConstraints)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(ofConstraints.Length, form.Limits.Size);
        rows[0] = ofObjective;
        ofConstraints.CopyTo(rows.AsSpan(1));
        return rows;
    }

    private Span<double> Checked(Span<double> byConstraint)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(byConstraint.Length, form.Limits.Size);
        return byConstraint;
    }
}
