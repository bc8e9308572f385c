using System.Runtime.CompilerServices;
using Termwise.Core;
using Termwise.Rules;

namespace Termwise;

public sealed partial class RuleSet
{
    /// <summary>The users' rules that have passed, so that none is tested twice however its set is combined.</summary>
    private static readonly ConditionalWeakTable<Rule, object> Vetted = [];

    /// <summary>Tests every rule, proves those that it can, and looks for loops and overlaps among them.</summary>
    /// <exception cref="TermwiseException">The options ask for no cases.</exception>
    public CheckReport Check(CheckOptions? options = null)
    {
        options = CheckOptions.OrDefault(options);
        var rules = Rules;

        // A set that holds shipped rules already has all those of them that it is used with.
        var others = options.Alone || rules.Any(rule => rule.Origin.IsShipped) ? [] : Shipped.rules();
        var findings = Checker.checkAll(options.Seed, options.Cases, rules);
        var (loops, overlaps) = Interplay.search(options.Seed, rules, others);
        return new(
            [.. findings.Select(finding => new RuleResult(finding, options.Seed))],
            [.. loops.Select(loop => new RuleLoop(loop))],
            [.. overlaps.Select(overlap => new RuleOverlap(overlap))]);
    }

    /// <summary>Tests one rule, and proves it if it can. A test project can give each rule a test this way.</summary>
    /// <exception cref="TermwiseException">The set has no rule of this name.</exception>
    public RuleResult CheckRule(string name, CheckOptions? options = null)
    {
        options = CheckOptions.OrDefault(options);
        var rule = Rules.FirstOrDefault(rule => rule.Name == name) ?? throw NoSuchRule(name);
        return new(Checker.check(options.Seed, options.Cases, rule), options.Seed);
    }

    /// <summary>Throws if a test refutes one of the rules.</summary>
    private static void Vet(Rule[] rules, int seed)
    {
        Rule[] fresh = [.. rules.Where(rule => !Vetted.TryGetValue(rule, out _))];
        var refuted = fresh.Length == 0 ? [] : Checker.refutations(seed, fresh);
        if (refuted.Length > 0)
        {
            var reports = refuted.Select(finding => new RuleResult(finding, seed).ToString());
            const string Advice = "A refuted rule is refused unless it is trusted (--trust-rules, or RuleSet.Trusted).";
            throw new TermwiseException(string.Join('\n', reports.Append(Advice)));
        }

        foreach (var rule in fresh)
        {
            Vetted.TryAdd(rule, Vetted);
        }
    }
}
