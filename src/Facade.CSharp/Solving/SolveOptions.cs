using System.Collections.ObjectModel;

namespace Termwise;

/// <summary>Which solver runs, from where, and when it stops.</summary>
public sealed record SolveOptions
{
    /// <summary>The method. By default it is chosen from the problem's structure.</summary>
    public Solver Solver { get; init; }

    /// <summary>How closely the optimality conditions must hold, relative to the problem's own scales.</summary>
    public double Tolerance
    {
        get;
        init =>
            field = value is >= 0 and < 1
                ? value
                : throw new TermwiseException("the tolerance must be at least 0 and below 1");
    } = 1e-6;

    /// <summary>The most steps. The augmented Lagrangian counts those of all its inner solves.</summary>
    public int MaxIterations
    {
        get;
        init => field = value >= 0 ? value : throw new TermwiseException("the most iterations cannot be negative");
    } = 100_000;

    /// <summary>The time after which the best point so far is returned. By default there is no limit.</summary>
    public TimeSpan? TimeLimit
    {
        get;
        init =>
            field = value < TimeSpan.Zero ? throw new TermwiseException("the time limit cannot be negative") : value;
    }

    /// <summary>
    /// An earlier solution, whose variables and multipliers replace the start wherever their names match.
    /// </summary>
    public Solution? WarmStart { get; init; }

    /// <summary>Options for Ipopt, by the names and in the form that its manual gives.</summary>
    public IReadOnlyDictionary<string, string> IpoptOptions { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <summary>A solver of your own, which runs in place of the built-in ones.</summary>
    public ISolver? CustomSolver { get; init; }

    /// <summary>The processes whose objectives are summed over shared variables. All of them must call Solve.</summary>
    public MpiWorld? Mpi { get; init; }
}
