using Termwise.Core;
using Termwise.Rules;

namespace Termwise;

/// <summary>One application of a rule.</summary>
public sealed class RewriteStep
{
    private const int MostCharacters = 200;
    private readonly Step step;

    internal RewriteStep(Step step) => this.step = step;

    /// <summary>The rule's name.</summary>
    public string Rule => step.Rule;

    /// <summary>The part of the graph that it matched.</summary>
    public Expr Before => new(step.Before);

    /// <summary>What took that part's place, or for a <c>derivative</c> rule the slope.</summary>
    public Expr After => new(step.After);

    /// <summary>The step on one line, with long expressions cut short.</summary>
    public override string ToString() =>
        $"{Rule}: {Printer.brief(step.Before, MostCharacters)} => {Printer.brief(step.After, MostCharacters)}";
}
