namespace Termwise;

/// <summary>A case in which a rule is wrong, made as small and as round as it would go. Values are text.</summary>
public sealed class Counterexample
{
    private readonly Rules.Counterexample found;

    internal Counterexample(Rules.Counterexample found, int seed) => (this.found, Seed) = (found, seed);

    /// <summary>In what way the sides disagree.</summary>
    public string Reason => found.Reason;

    /// <summary>What each of the rule's names stands for.</summary>
    public IReadOnlyDictionary<string, string> Values =>
        found.Values.DistinctBy(value => value.Item1).ToDictionary(value => value.Item1, value => value.Item2);

    /// <summary>The value of the side that is rewritten. For a derivative it is the numerical slope.</summary>
    public string Left => found.Left;

    /// <summary>The value of what it is rewritten to. For an integral it is the slope of that.</summary>
    public string Right => found.Right;

    /// <summary>A model whose objective, evaluated with no simplifying, is the distance between the sides.</summary>
    public string Model => found.Model;

    /// <summary>The seed with which it was found.</summary>
    public int Seed { get; }

    /// <summary>All of it, on several lines.</summary>
    public override string ToString() => string.Join(
        '\n',
        [
            $"{Reason} (seed {Seed})",
            .. Values.Select(value => $"  {value.Key} = {value.Value}"),
            $"left:  {Left}",
            $"right: {Right}",
            "to see it, run 'termwise eval --no-simplify' on:",
            .. Model.Split('\n').Select(line => "  " + line),
        ]);
}
