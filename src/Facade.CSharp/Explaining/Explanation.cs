using Termwise.Models;

namespace Termwise;

/// <summary>What the rules make of a problem: the simplified model, the rules that fired, and the cost.</summary>
public sealed class Explanation
{
    private readonly Account account;

    internal Explanation(Account account) => this.account = account;

    /// <summary>The simplified objective.</summary>
    public Expr Objective => new(account.Objective);

    /// <summary>The simplified problem as a model's text, without data, and with <c>let</c> for shared parts.</summary>
    public string Model => account.Text;

    /// <summary>How often each rule fired, by name, in the order of first firing.</summary>
    public IReadOnlyDictionary<string, int> Fired =>
        field ??= account.Rewrites.Fired.ToDictionary(each => each.Item1, each => each.Item2);

    /// <summary>The user's rules that never fired.</summary>
    public IReadOnlyList<string> NeverFired => account.NeverFired;

    /// <summary>Those of <see cref="NeverFired"/> that matched where their guard was not known to hold.</summary>
    public IReadOnlyList<string> GuardFailed => account.GuardFailed;

    /// <summary>Each application of a rule, in order.</summary>
    public IReadOnlyList<RewriteStep> Steps => [.. account.Rewrites.Steps.Select(step => new RewriteStep(step))];

    /// <summary>The cost of the objective and its gradient as written.</summary>
    public Cost CostBefore => field ??= new(Boundary.Guard(() => account.CostBefore));

    /// <summary>The cost of the objective and its gradient as they run.</summary>
    public Cost CostAfter => field ??= new(account.CostAfter);

    /// <summary>What went wrong in rewriting, such as rules that loop. Results are still right.</summary>
    public IReadOnlyList<string> Warnings => [.. account.Rewrites.Warnings];

    /// <summary>The graph of the objective and its gradient, in Graphviz's DOT language.</summary>
    public string ToDot() => account.ToDot();
}
