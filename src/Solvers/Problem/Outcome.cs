namespace Termwise.Solvers;

/// <summary>Why a solver stopped.</summary>
internal enum Ending
{
    Converged,

    /// <summary>The optimality conditions hold as closely as rounding allows, short of the tolerance.</summary>
    ConvergedToRounding,
    IterationLimit,
    TimeLimit,
    Cancelled,
    Infeasible,
    Unbounded,
    StartNotFinite,

    /// <summary>No step makes progress, and the optimality conditions do not hold.</summary>
    Stalled,
}

/// <summary>A solver's answer.</summary>
/// <param name="Ending">Why it stopped.</param>
/// <param name="Point">The best point that it found, inside the box.</param>
/// <param name="Value">The objective there.</param>
/// <param name="Gradient">The Lagrangian's gradient there, which holds the multipliers of the bounds.</param>
/// <param name="Optimality">The largest slope that no bound blocks, relative to the gradient's scale.</param>
internal sealed record Outcome(Ending Ending, double[] Point, double Value, double[] Gradient, double Optimality)
{
    public bool HasConverged => Ending is Ending.Converged or Ending.ConvergedToRounding;

    /// <summary>The constraints' weights in the Lagrangian f + Σ λ·c: positive at an upper limit.</summary>
    public double[] Multipliers { get; init; } = [];

    /// <summary>False if the solve was stopped while it compiled, so that only the point is known.</summary>
    public bool IsEvaluated { get; init; } = true;

    public double Violation { get; init; }

    public double[]? StandardErrors { get; init; }

    /// <summary>What a solver has to say beyond its ending.</summary>
    public string? Remark { get; init; }
}
