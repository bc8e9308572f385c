using System.Text.Json;

namespace Termwise.Cli;

internal static class ExplainCommand
{
    public static Command Create()
    {
        var trace = new Option<bool>("--trace") { Description = "Also show each application of a rule" };
        var dot = new Option<bool>("--dot") { Description = "Print the graph in Graphviz's DOT language instead" };
        var command = new Command("explain", "Show the simplified model, the rules fired and the cost") { trace, dot };
        var model = new ModelArguments(command);
        command.SetAction(parsed =>
        {
            var (traces, draws) = (parsed.GetValue(trace), parsed.GetValue(dot));
            var explanation = model.Load(parsed).Explain(model.Options(parsed));
            Output.Warnings(explanation.Warnings);
            if (model.WantsJson(parsed))
            {
                Output.Json(json => Write(json, explanation, traces, draws));
            }
            else
            {
                Output.Lines(draws ? [explanation.ToDot().TrimEnd()] : Words(explanation, traces));
            }

            return ExitStatus.Done;
        });
        return command;
    }

    private static List<string> Words(Explanation explanation, bool trace)
    {
        List<string> lines = [explanation.Model.TrimEnd()];
        void Section(string heading, IEnumerable<string> items)
        {
            string[] indented = [.. items.Select(item => "  " + item)];
            lines.AddRange(indented.Length > 0 ? ["", heading, .. indented] : []);
        }

        var (before, after) = (explanation.CostBefore, explanation.CostAfter);
        Section("Steps", trace ? explanation.Steps.Select(step => step.ToString()) : []);
        Section("Rules fired", explanation.Fired.Select(each => $"{each.Value,4} × {each.Key}").DefaultIfEmpty("none"));
        Section("Your rules that never fired",
        [
            .. explanation.NeverFired.Except(explanation.GuardFailed),
            .. explanation.GuardFailed.Select(name => $"{name}: it matched, but its guard failed"),
        ]);
        Section($"{"Objective and gradient",-22}{"as written",16}{"simplified",16}",
        [
            $"{"operators",-20}{before.Operators,16:N0}{after.Operators,16:N0}",
            $"{"transforms",-20}{before.Ffts,16:N0}{after.Ffts,16:N0}",
            $"{"multiplications",-20}{before.Multiplications,16:N0}{after.Multiplications,16:N0}",
        ]);
        return lines;
    }

    private static void Write(Utf8JsonWriter json, Explanation explanation, bool trace, bool dot)
    {
        json.WriteString("objective", explanation.Objective.ToString());
        json.WriteString("model", explanation.Model);
        json.WriteStartObject("rules");
        foreach (var (name, times) in explanation.Fired)
        {
            json.WriteNumber(name, times);
        }

        json.WriteEndObject();
        WriteCost(json, explanation.CostAfter);
        json.WriteStartObject("before");
        WriteCost(json, explanation.CostBefore);
        json.WriteEndObject();
        json.WriteStrings("neverFired", explanation.NeverFired);
        json.WriteStrings("guardFailed", explanation.GuardFailed);
        json.WriteStrings("warnings", explanation.Warnings);
        if (trace)
        {
            json.WriteStrings("trace", explanation.Steps.Select(step => step.ToString()));
        }

        if (dot)
        {
            json.WriteString("dot", explanation.ToDot());
        }
    }

    private static void WriteCost(Utf8JsonWriter json, Cost cost)
    {
        json.WriteNumber("operators", cost.Operators);
        json.WriteNumber("ffts", cost.Ffts);
        json.WriteDouble("multiplications", Math.Round(cost.Multiplications));
    }
}
