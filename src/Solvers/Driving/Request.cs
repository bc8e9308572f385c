using System.Collections.ObjectModel;
using Termwise.Core;

namespace Termwise.Solvers;

/// <summary>What one solve is asked to do.</summary>
/// <param name="Method">The solver, or the wish to have one picked.</param>
/// <param name="Tolerance">How closely the optimality conditions must hold.</param>
/// <param name="MaxIterations">The most steps.</param>
/// <param name="Threads">The most threads for the solver's own work on vectors.</param>
internal sealed record Request(Method Method, double Tolerance, int MaxIterations, int Threads)
{
    public TimeSpan? TimeLimit { get; init; }

    public WarmStart? WarmStart { get; init; }

    public IReadOnlyDictionary<string, string> IpoptOptions { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    public CustomSolver? CustomSolver { get; init; }

    /// <summary>The processes whose objectives are summed.</summary>
    public Ranks? Ranks { get; init; }

    /// <summary>Told of the start and of every iteration.</summary>
    public Action<Progress>? Observer { get; init; }

    public CancellationToken Cancellation { get; init; }
}

/// <summary>What an earlier solution gives a solve.</summary>
/// <param name="Variables">Some of the model's variables, each with a value that fits it.</param>
/// <param name="Multipliers">Slopes by name, which count where name and shape still match.</param>
internal sealed record WarmStart(
    IReadOnlyDictionary<Node, Tensor> Variables, IReadOnlyDictionary<string, Tensor> Multipliers);
