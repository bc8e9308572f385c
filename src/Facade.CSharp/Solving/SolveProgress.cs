namespace Termwise;

/// <summary>A solver's state at its start or after an iteration.</summary>
/// <param name="Iteration">The iterations so far; 0 at the start.</param>
/// <param name="Evaluations">The evaluations so far.</param>
/// <param name="Objective">The objective as it was written.</param>
/// <param name="Optimality">The relative size of the slopes that no constraint accounts for.</param>
/// <param name="Violation">The largest amount by which a constraint is broken.</param>
/// <param name="Elapsed">The time since the solve began.</param>
public readonly record struct SolveProgress(
    int Iteration, int Evaluations, double Objective, double Optimality, double Violation, TimeSpan Elapsed)
{
    internal static SolveProgress From(Solvers.Progress state) =>
        new(state.Iteration, state.Evaluations, state.Objective, state.Optimality, state.Violation, state.Elapsed);
}
