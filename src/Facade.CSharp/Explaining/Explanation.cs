using Termwise.Core;
using Termwise.Rules;

namespace Termwise;

/// <summary>What the rules make of a problem: the simplified model, the rules that fired, and the cost.</summary>
public sealed class Explanation
{
    private readonly Formulation written;
    private readonly Settings settings;
    private readonly Optimised objective;

    /// <summary>The left and then the right side of each general constraint.</summary>
    private readonly Optimised sides;

    internal Explanation(Formulation written, RuleSet rules, CompileOptions options)
    {
        (this.written, settings) = (written, rules.SettingsFor(options, trace: true));
        objective = Differentiate(settings);
        sides = Boundary.Guard(() =>
            Pipeline.simplify(settings, [.. written.Constraints.SelectMany(each => new[] { each.Left, each.Right })]));
    }

    /// <summary>The simplified objective.</summary>
    public Expr Objective => new(objective.Simplified[0]);

    /// <summary>The simplified problem as a model's text, without data, and with <c>let</c> for shared parts.</summary>
    public string Model => Printer.model(
        Objective.Node,
        written.IsMaximized,
        [
            .. written.Bounds.Select(each => new Relationship(each.Name, each.Left, each.Relation, each.Right)),
            .. written.Constraints.Zip(
                sides.Simplified.Chunk(2),
                (each, side) => new Relationship(each.Name, side[0], each.Relation, side[1])),
        ]);

    /// <summary>How often each rule fired, by name, in the order of first firing.</summary>
    public IReadOnlyDictionary<string, int> Fired => field ??= Journals
        .SelectMany(journal => journal.Fired)
        .AggregateBy(each => each.Item1, 0, (times, each) => times + each.Item2)
        .ToDictionary();

    /// <summary>The user's rules that never fired.</summary>
    public IReadOnlyList<string> NeverFired =>
        [.. settings.Rules.Rules.Where(rule => !rule.Origin.IsShipped).Select(rule => rule.Name).Except(Fired.Keys)];

    /// <summary>Those of <see cref="NeverFired"/> that matched where their guard was not known to hold.</summary>
    public IReadOnlyList<string> GuardFailed =>
        [.. NeverFired.Intersect(Journals.SelectMany(journal => journal.GuardFailed))];

    /// <summary>Each application of a rule, in order.</summary>
    public IReadOnlyList<RewriteStep> Steps =>
        [.. Journals.SelectMany(journal => journal.Steps).Select(step => new RewriteStep(step))];

    /// <summary>The cost of the objective and its gradient as written.</summary>
    public Cost CostBefore => field ??= Cost.Of(Differentiate(new(settings.Rules, simplify: false, trace: false)));

    /// <summary>The cost of the objective and its gradient as they run.</summary>
    public Cost CostAfter => field ??= Cost.Of(objective);

    /// <summary>What went wrong in rewriting, such as rules that loop. Results are still right.</summary>
    public IReadOnlyList<string> Warnings => Boundary.WarningsOf(Journals);

    private Journal[] Journals => [objective.Journal, sides.Journal];

    /// <summary>The graph of the objective and its gradient, in Graphviz's DOT language.</summary>
    public string ToDot() => Dot.graph(
        ["objective", .. written.Variables.Select(variable => $"gradient of {Inputs.NameOf(variable)}")],
        [.. objective.Roots, .. objective.Derived]);

    private Optimised Differentiate(Settings by) =>
        Boundary.Guard(() => Pipeline.withGradient(by, written.Objective, written.Variables));
}
