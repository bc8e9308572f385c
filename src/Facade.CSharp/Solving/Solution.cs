using Termwise.Models;
using Termwise.Rules;
using Termwise.Solvers;

namespace Termwise;

/// <summary>What a solve found. Whatever the status, it holds the best point, which is within the bounds.</summary>
public sealed partial class Solution
{
    private readonly Answer answer;
    private readonly IReadOnlyList<string> dataWarnings;

    internal Solution(Answer answer, IReadOnlyList<string> dataWarnings)
    {
        (this.answer, this.dataWarnings) = (answer, dataWarnings);
        Variables = answer.Variables.ToArrays();
        Multipliers = answer.Multipliers.ToArrays();
        StandardErrors = answer.StandardErrors.ToArrays();
    }

    /// <summary>How the solve ended.</summary>
    public SolveStatus Status => (SolveStatus)answer.Status;

    /// <summary>Why it ended, in words.</summary>
    public string Message => answer.Message;

    /// <summary>The solver that ran; never <see cref="Solver.Auto"/>.</summary>
    public Solver Solver => (Solver)answer.Method;

    /// <summary>The objective at the point, as it was written.</summary>
    public double Objective => answer.Objective;

    /// <summary>
    /// The relative size of the slopes that no constraint accounts for; NaN where it was not measured.
    /// </summary>
    public double Optimality => answer.Optimality;

    /// <summary>The largest amount by which a constraint is broken, in that constraint's own units.</summary>
    public double Violation => answer.Violation;

    /// <summary>The steps taken.</summary>
    public int Iterations => answer.Iterations;

    /// <summary>How often the model was evaluated.</summary>
    public int Evaluations => answer.Evaluations;

    /// <summary>The time that the solve took, with any compilation that it needed.</summary>
    public TimeSpan Elapsed => answer.Elapsed;

    /// <summary>The point, by variable.</summary>
    public IReadOnlyDictionary<string, NdArray> Variables { get; }

    /// <summary>
    /// For each general constraint and each named bound, the slope of the optimal objective with respect to each
    /// element of its right side. Where only one side is data, that side counts as the right one.
    /// </summary>
    public IReadOnlyDictionary<string, NdArray> Multipliers { get; }

    /// <summary>
    /// By variable, for a small least-squares fit that converged with more residuals than variables; otherwise empty.
    /// An element is NaN on a bound, and infinite where the data do not determine it.
    /// </summary>
    public IReadOnlyDictionary<string, NdArray> StandardErrors { get; }

    /// <summary>The start and every iteration.</summary>
    public IReadOnlyList<SolveProgress> History => field ??= [.. answer.History.Select(SolveProgress.From)];

    /// <summary>What went wrong in rewriting, such as rules that loop. The solution is still right.</summary>
    public IReadOnlyList<string> Warnings => [.. answer.Rewrites.Warnings];

    /// <summary>A variable's value.</summary>
    public NdArray this[Expr variable] =>
        this[Symbol.name(Boundary.Guard(() => answer.Model.Symbols.Find(Inputs.LeafOf(variable))))];

    /// <summary>The value of the variable of this name.</summary>
    public NdArray this[string name] =>
        Variables.GetValueOrDefault(name)
        ?? throw new TermwiseException($"there is no variable '{name}'{Suggestion.hint(name, Variables.Keys)}");

    /// <summary>The status, the objective and the message.</summary>
    public override string ToString() => FormattableString.Invariant($"{Status}, objective {Objective}: {Message}");
}
