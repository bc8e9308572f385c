using Termwise.Core;
using Termwise.Rules;

namespace Termwise;

/// <summary>What checking one rule found.</summary>
public sealed class RuleResult
{
    private readonly Rule rule;

    internal RuleResult(Finding finding, int seed)
    {
        (rule, Verdict, Cases) = (finding.Rule, (Verdict)finding.Verdict, finding.Cases);
        Counterexample = finding.Counterexample is { } found ? new(found.Value, seed) : null;
        (Suggestions, Notes) = (finding.Suggestions, finding.Notes);
    }

    /// <summary>The rule's name.</summary>
    public string Name => rule.Name;

    /// <summary>How far the rule is known to be sound.</summary>
    public Verdict Verdict { get; }

    /// <summary>Whether the rule is proved or tested.</summary>
    public bool Passed => Verdict is Verdict.Proved or Verdict.Tested;

    /// <summary>How many random cases it passed; for a rule of two directions, in the one that had fewer.</summary>
    public int Cases { get; }

    /// <summary>A small case in which the rule is wrong, or null unless it is refuted.</summary>
    public Counterexample? Counterexample { get; }

    /// <summary>Guards such as <c>is_real(x)</c>, each of which makes a refuted rule pass its tests.</summary>
    public IReadOnlyList<string> Suggestions { get; }

    /// <summary>Remarks, such as that the rule widens the domain.</summary>
    public IReadOnlyList<string> Notes { get; }

    /// <summary>The rule's place and verdict, and all that was found, for a person to read.</summary>
    public override string ToString()
    {
        List<string> details = Passed ? [] : [RulePrinter.rule(rule)];
        details.AddRange(Counterexample?.ToString().Split('\n') ?? []);
        details.AddRange(Suggestions.Select(guard => $"it passes with the guard: {guard}"));
        details.AddRange(Notes.Select(note => $"note: {note}"));
        var head = $"{rule.Origin.File}:{rule.Origin.Line}:{rule.Origin.Column}: rule '{Name}' is {Word(Verdict)}";
        return string.Join("\n  ", details.Prepend(head));
    }

    internal static string Word(Verdict verdict) => verdict.ToString().ToLowerInvariant();
}
