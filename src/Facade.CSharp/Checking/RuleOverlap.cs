using Termwise.Rules;

namespace Termwise;

/// <summary>Two rules that rewrite one term to results which no further rewriting brings together.</summary>
public sealed class RuleOverlap
{
    private readonly Overlap overlap;

    internal RuleOverlap(Overlap overlap) => this.overlap = overlap;

    /// <summary>The names of the two rules. The first rewrites the whole term.</summary>
    public IReadOnlyList<string> Names => [overlap.First, overlap.Second];

    /// <summary>A term that both rewrite.</summary>
    public string Example => overlap.Term;

    /// <summary>What the term ends as if each rule goes first.</summary>
    public IReadOnlyList<string> Results => [overlap.ByFirst, overlap.BySecond];

    /// <summary>The term, the rules and their results.</summary>
    public override string ToString() =>
        $"{Example} ends as {overlap.ByFirst} after '{overlap.First}', "
        + $"but as {overlap.BySecond} after '{overlap.Second}'";
}
