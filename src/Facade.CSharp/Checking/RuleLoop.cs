using Termwise.Rules;

namespace Termwise;

/// <summary>Rules that go round in a cycle, or grow a term without end.</summary>
public sealed class RuleLoop
{
    private readonly Loop loop;

    internal RuleLoop(Loop loop) => this.loop = loop;

    /// <summary>The names of the rules.</summary>
    public IReadOnlyList<string> Names => loop.Rules;

    /// <summary>A term on which they do so.</summary>
    public string Example => loop.Example;

    /// <summary>The rules, what they do, and the term.</summary>
    public override string ToString() => $"{loop.Description}, starting from {Example}";
}
