namespace Termwise;

/// <summary>What checking a set of rules found.</summary>
public sealed class CheckReport
{
    internal CheckReport(RuleResult[] results, RuleLoop[] loops, RuleOverlap[] overlaps) =>
        (Results, Loops, Overlaps) = (results, loops, overlaps);

    /// <summary>One result for each rule, in the set's order.</summary>
    public IReadOnlyList<RuleResult> Results { get; }

    /// <summary>The cycles and endless growths. Any one fails the check.</summary>
    public IReadOnlyList<RuleLoop> Loops { get; }

    /// <summary>Pairs of rules whose order matters. They do not fail the check.</summary>
    public IReadOnlyList<RuleOverlap> Overlaps { get; }

    /// <summary>Whether every rule is proved or tested, and none loops.</summary>
    public bool Passed => Loops.Count == 0 && Results.All(result => result.Passed);

    /// <summary>One line with the count of each verdict, of loops and of overlaps.</summary>
    public override string ToString()
    {
        var verdicts = Enum.GetValues<Verdict>()
            .Select(verdict => $"{Results.Count(result => result.Verdict == verdict)} {RuleResult.Word(verdict)}");
        return $"{string.Join(", ", verdicts)}; loops: {Loops.Count}; overlaps: {Overlaps.Count}";
    }
}
