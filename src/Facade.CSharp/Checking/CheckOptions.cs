using Termwise.Rules;

namespace Termwise;

/// <summary>How rules are checked.</summary>
public sealed record CheckOptions
{
    /// <summary>The seed of the random tests. One seed gives one report.</summary>
    public int Seed { get; init; }

    /// <summary>How many random cases each direction of a rule must pass; 1000 by default.</summary>
    public int Cases { get; init; } = Checker.DefaultCases;

    /// <summary>Whether to seek loops and overlaps without the shipped rules.</summary>
    public bool Alone { get; init; }

    internal static CheckOptions OrDefault(CheckOptions? options) => options is { Cases: < 1 }
        ? throw new TermwiseException($"a check needs at least one case, not {options.Cases}")
        : options ?? new();
}
