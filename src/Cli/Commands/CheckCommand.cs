using System.Text.Json;

namespace Termwise.Cli;

internal static class CheckCommand
{
    /// <summary>Overlaps fail nothing, so only the first few are put into words.</summary>
    private const int MostOverlapsShown = 10;

    public static Command Create()
    {
        var paths = new Argument<string[]>("PATH")
        {
            Description = "Rule files, or folders of them; the shipped rules if there is none",
            Arity = ArgumentArity.ZeroOrMore,
        };
        var defaults = new CheckOptions();
        var (seed, json) = (CommonOptions.Seed(), CommonOptions.Json());
        var cases = CommonOptions.Whole("--cases", $"Cases for each rule ({defaults.Cases} by default)", least: 1);
        var alone = new Option<bool>("--alone") { Description = "Seek loops without the shipped rules" };
        var command = new Command("check", "Test and prove rules, and seek loops") { paths, seed, cases, alone, json };
        command.SetAction(parsed =>
        {
            var rules = parsed.GetValue(paths) is { Length: > 0 } given ? RuleSet.Load(given) : RuleSet.Default;
            var report = rules.Check(new()
            {
                Seed = parsed.GetValue(seed) ?? defaults.Seed,
                Cases = parsed.GetValue(cases) ?? defaults.Cases,
                Alone = parsed.GetValue(alone),
            });
            if (parsed.GetValue(json))
            {
                Output.Json(writer => Write(writer, report));
            }
            else
            {
                Output.Lines(Words(report));
            }

            return report.Passed ? ExitStatus.Done : ExitStatus.No;
        });
        return command;
    }

    private static string Word(Verdict verdict) => verdict.ToString().ToLowerInvariant();

    private static string Headline(RuleResult result) => $"{Word(result.Verdict),-9}{result.Name}"
        + string.Concat(result.Passed ? result.Notes.Select(note => $" ({note})") : []);

    /// <summary>Failures come last, where they stay in sight.</summary>
    private static IEnumerable<string> Words(CheckReport report) =>
    [
        .. report.Results.Select(Headline),
        .. report.Overlaps.Take(1).Select(_ => "\nOverlaps do not fail the check. Two rules fit one term, and their order decides:"),
        .. report.Overlaps.Take(MostOverlapsShown).Select(overlap => $"overlap: {overlap}"),
        .. report.Overlaps.Skip(MostOverlapsShown).Take(1).Select(_ => "--json lists the other overlaps"),
        .. report.Results.Where(result => !result.Passed).Select(result => $"\n{result}"),
        .. report.Loops.Select(loop => $"\nloop: {loop}"),
        $"\n{report}",
    ];

    private static void Write(Utf8JsonWriter json, CheckReport report)
    {
        json.WriteStartObject("rules");
        foreach (var result in report.Results)
        {
            json.WriteStartObject(result.Name);
            json.WriteString("verdict", Word(result.Verdict));
            json.WriteNumber("cases", result.Cases);
            json.WritePropertyName("counterexample");
            Write(json, result.Counterexample);
            json.WriteStrings("suggestions", result.Suggestions);
            json.WriteStrings("notes", result.Notes);
            json.WriteEndObject();
        }

        json.WriteEndObject();
        json.WriteStartArray("loops");
        foreach (var loop in report.Loops)
        {
            json.WriteStartArray();
            loop.Names.ToList().ForEach(json.WriteStringValue);
            json.WriteEndArray();
        }

        json.WriteEndArray();
        json.WriteStrings("loopExamples", report.Loops.Select(loop => loop.Example));
        json.WriteStartArray("overlaps");
        foreach (var overlap in report.Overlaps)
        {
            json.WriteStartObject();
            json.WriteStrings("rules", overlap.Names);
            json.WriteString("example", overlap.Example);
            json.WriteStrings("results", overlap.Results);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static void Write(Utf8JsonWriter json, Counterexample? found)
    {
        if (found is null)
        {
            json.WriteNullValue();
            return;
        }

        json.WriteStartObject();
        json.WriteString("reason", found.Reason);
        json.WriteStartObject("values");
        foreach (var (name, value) in found.Values)
        {
            json.WriteString(name, value);
        }

        json.WriteEndObject();
        json.WriteString("left", found.Left);
        json.WriteString("right", found.Right);
        json.WriteString("model", found.Model);
        json.WriteNumber("seed", found.Seed);
        json.WriteEndObject();
    }
}
