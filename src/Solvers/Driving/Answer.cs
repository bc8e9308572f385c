using Termwise.Core;
using Termwise.Models;

namespace Termwise.Solvers;

/// <summary>A solver's state at its start or after an iteration, with the objective as it was written.</summary>
internal readonly record struct Progress(
    int Iteration, int Evaluations, double Objective, double Optimality, double Violation, TimeSpan Elapsed);

/// <summary>A solver's outcome in the terms of its model. The public <c>Solution</c> describes each member.</summary>
internal sealed class Answer
{
    public required Model Model { get; init; }

    public required Status Status { get; init; }

    public required string Message { get; init; }

    public required Method Method { get; init; }

    public required double Objective { get; init; }

    public required double Optimality { get; init; }

    public required double Violation { get; init; }

    public required int Iterations { get; init; }

    public required int Evaluations { get; init; }

    public required IReadOnlyDictionary<string, Tensor> Variables { get; init; }

    public required IReadOnlyDictionary<string, Tensor> Multipliers { get; init; }

    public required IReadOnlyDictionary<string, Tensor> StandardErrors { get; init; }

    public required IReadOnlyList<Progress> History { get; init; }

    /// <summary>The rewriting behind the programs that the problem had by the end of the solve.</summary>
    public required Rewrites Rewrites { get; init; }

    /// <summary>The part of <see cref="Elapsed"/> that went into rewriting and compiling.</summary>
    public required TimeSpan CompileTime { get; init; }

    public required TimeSpan Elapsed { get; init; }
}
