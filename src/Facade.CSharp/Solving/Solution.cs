using Termwise.Core;
using Termwise.Rules;

namespace Termwise;

/// <summary>What a solve found. Whatever the status, it holds the best point, which is within the bounds.</summary>
public sealed partial class Solution
{
    internal Solution()
    {
    }

    /// <summary>How the solve ended.</summary>
    public SolveStatus Status { get; internal init; }

    /// <summary>Why it ended, in words.</summary>
    public string Message { get; internal init; } = "";

    /// <summary>The solver that ran; never <see cref="Solver.Auto"/>.</summary>
    public Solver Solver { get; internal init; }

    /// <summary>The objective at the point, as it was written.</summary>
    public double Objective { get; internal init; }

    /// <summary>
    /// The relative size of the slopes that no constraint accounts for; NaN where it was not measured.
    /// </summary>
    public double Optimality { get; internal init; }

    /// <summary>The largest amount by which a constraint is broken, in that constraint's own units.</summary>
    public double Violation { get; internal init; }

    /// <summary>The steps taken.</summary>
    public int Iterations { get; internal init; }

    /// <summary>How often the model was evaluated.</summary>
    public int Evaluations { get; internal init; }

    /// <summary>The time that the solve took, with any compilation that it needed.</summary>
    public TimeSpan Elapsed { get; internal init; }

    /// <summary>The point, by variable.</summary>
    public IReadOnlyDictionary<string, NdArray> Variables { get; internal init; } = null!;

    /// <summary>
    /// For each general constraint and each named bound, the slope of the optimal objective with respect to each
    /// element of its right side. Where only one side is data, that side counts as the right one.
    /// </summary>
    public IReadOnlyDictionary<string, NdArray> Multipliers { get; internal init; } = null!;

    /// <summary>
    /// By variable, for a small least-squares fit that converged with more residuals than variables; otherwise empty.
    /// An element is NaN on a bound, and infinite where the data do not determine it.
    /// </summary>
    public IReadOnlyDictionary<string, NdArray> StandardErrors { get; internal init; } = null!;

    /// <summary>The start and every iteration.</summary>
    public IReadOnlyList<SolveProgress> History { get; internal init; } = [];

    /// <summary>What went wrong in rewriting, such as rules that loop. The solution is still right.</summary>
    public IReadOnlyList<string> Warnings => Boundary.WarningsOf(Journals);

    /// <summary>The part of <see cref="Elapsed"/> that went into rewriting and compiling.</summary>
    internal TimeSpan CompileTime { get; init; }

    internal Formulation Formulation { get; init; } = null!;

    /// <summary>The rewriting behind the programs that the problem had by the end of the solve.</summary>
    internal IReadOnlyList<Journal> Journals { get; init; } = [];

    /// <summary>A variable's value.</summary>
    public NdArray this[Expr variable] => this[Inputs.NameOf(Formulation.Inputs.Find(variable))];

    /// <summary>The value of the variable of this name.</summary>
    public NdArray this[string name] =>
        Variables.GetValueOrDefault(name)
        ?? throw new TermwiseException($"there is no variable '{name}'{Suggestion.hint(name, Variables.Keys)}");

    /// <summary>The status, the objective and the message.</summary>
    public override string ToString() => FormattableString.Invariant($"{Status}, objective {Objective}: {Message}");
}
