namespace Termwise;

/// <summary>How a model's text is read.</summary>
public sealed record ModelOptions
{
    /// <summary>
    /// Replacements for sizes, parameters and starts, by name, as <c>--set</c> takes them: each a constant in the
    /// model language, or a file's path from the current folder.
    /// </summary>
    public IReadOnlyDictionary<string, string> Overrides { get; init; } = new Dictionary<string, string>();

    /// <summary>
    /// A file, from the current folder, in which each parameter that has no value finds the array or column of its
    /// name. A group or a sheet may follow a colon.
    /// </summary>
    public string? Inputs { get; init; }

    /// <summary>The problem's rules, which also serve the calculus in its text.</summary>
    public RuleSet Rules { get; init; } = RuleSet.Default;

    /// <summary>What <c>{rank}</c> stands for in a data path, where each process reads its own shard.</summary>
    public int? Rank { get; init; }

    /// <summary>The seed of the random tests that users' rules must pass.</summary>
    public int Seed { get; init; }

    /// <summary>Ends the reading of a long model with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken CancellationToken { get; init; }
}
