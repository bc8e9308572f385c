using Termwise.Core;
using Termwise.Models;
using Termwise.Solvers;

namespace Termwise.Report;

/// <summary>A solution as one HTML page, with no script and no other file.</summary>
internal sealed class ReportPage(Answer answer, IReadOnlyList<string> dataWarnings, PngEncoder png)
{
    private const int MostDrawn = 24;
    private const int MostRows = 200;
    private const int MostFormulaLetters = 240;

    private const string Style = """
        :root { color-scheme: light dark; --line: #8884; }
        :root { --faint: light-dark(#5b6470, #a5adb8); --ink: light-dark(#1f63b8, #78b2f7); }
        body { font: 15px/1.5 system-ui, sans-serif; max-width: 62rem; margin: 2rem auto; padding: 0 1rem; }
        h1 { font-size: 1.6rem; margin-bottom: .2rem; }
        h2 { font-size: 1.15rem; margin-top: 2rem; border-bottom: 1px solid var(--line); }
        h3 { font-size: 1rem; margin-bottom: .5rem; }
        code, h1 { overflow-wrap: anywhere; }
        table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
        th, td { text-align: left; vertical-align: top; padding: .2rem 1.6rem .2rem 0; }
        th, figcaption, .note { color: var(--faint); font-weight: normal; }
        .status { color: white; background: #b3261e; padding: .15rem .6rem; border-radius: 1rem; font-weight: 600; }
        .status.converged { background: #1b7a3d; }
        .figures { display: flex; flex-wrap: wrap; gap: 1rem 1.5rem; }
        figure { margin: 0; max-width: 100%; text-align: center; font-size: .85rem; }
        img { display: block; margin: 0 auto .3rem; max-width: 100%; image-rendering: pixelated; }
        img, .greys { outline: 1px solid var(--line); }
        .greys { display: inline-block; width: 5rem; height: .6rem; background: linear-gradient(90deg, #000, #fff); }
        svg { width: 440px; max-width: 100%; font-size: 11px; fill: var(--faint); }
        polyline { fill: none; stroke: var(--ink); stroke-width: 1.5; stroke-linejoin: round; }
        circle { fill: var(--ink); }
        .grid { stroke: var(--line); }
        """;

    private readonly ArrayFigures figures = new(png);

    public string Render(string title) => $"""
        <!doctype html>
        <html lang="en">
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <title>{Html.Text(title)}: {Spelling.Of(answer.Status)}</title>
        <style>
        {Style}
        </style>
        <h1>{Html.Text(title)}</h1>
        <p><span class="status {Spelling.Of(answer.Status)}">{Spelling.Of(answer.Status)}</span>
        {Html.Text(answer.Message)}</p>
        {Warnings(dataWarnings)}{Summary()}
        {Section("Convergence", Convergence())}
        {Section("Variables", Variables())}
        {Section("Constraints", Constraints())}
        {Section("Rules fired", RulesFired())}
        {Section("Timings", Timings())}
        </html>

        """;

    private static string Section(string heading, string content) =>
        $"<h2>{heading}</h2>\n{(content == "" ? "<p class=\"note\">none</p>" : content)}";

    private static string Warnings(IEnumerable<string> warnings) =>
        string.Concat(warnings.Select(warning => $"<p>Warning: {Html.Text(warning)}</p>\n"));

    private static string Formula(Node node) => Rules.Printer.brief(node, MostFormulaLetters);

    private static string Formula(Condition condition)
    {
        var sign = !condition.LimitsBelow ? "≤" : !condition.LimitsAbove ? "≥" : "=";
        return Html.Code($"{Formula(condition.Left)} {sign} {Formula(condition.Right)}");
    }

    private static string Time(TimeSpan time) =>
        time.TotalSeconds < 1
            ? $"{Html.Number(time.TotalMilliseconds, 3)} ms"
            : $"{Html.Number(time.TotalSeconds, 5)} s";

    private string Drawings(IEnumerable<KeyValuePair<string, Tensor>> arrays, string prefix)
    {
        var large = arrays.Where(array => !ArrayFigures.IsFew(array.Value)).ToList();
        var drawn = large.Take(MostDrawn)
            .Select(array => $"<h3>{prefix}{Html.Code(array.Key)}</h3>\n{figures.Draw(array.Value)}");
        return string.Concat(drawn) + Html.More(large.Count - MostDrawn);
    }

    private string Summary() => Html.Table(
        ["objective", "solver", "iterations", "evaluations", "optimality", "worst violation"],
        [
            [
                Html.Number(answer.Objective, 12) + (answer.Model.IsMaximized ? " (maximised)" : ""),
                Spelling.Of(answer.Method),
                $"{answer.Iterations}",
                $"{answer.Evaluations}",
                double.IsNaN(answer.Optimality) ? "not measured" : Html.Number(answer.Optimality, 3),
                Html.Number(answer.Violation, 3),
            ],
        ]);

    private string Convergence()
    {
        string Figure(string what, Func<Progress, double> measure)
        {
            var values = answer.History.Select(measure).ToArray();
            var positive = values.Where(value => value > 0).ToArray();
            var isLogarithmic = positive.Length > 0 && !values.Any(value => value < 0)
                && positive.Max() > 20 * positive.Min();
            return positive.Length == 0 && what != "objective"
                ? ""
                : Html.Figure(
                    Plot.Curve(values, isLogarithmic), $"{what} by iteration{(isLogarithmic ? ", log scale" : "")}");
        }

        return Html.Figures(
        [
            Figure("objective", state => state.Objective),
            Figure("optimality", state => state.Optimality),
            Figure("worst violation", state => state.Violation),
        ]);
    }

    private string Variables()
    {
        var errors = answer.StandardErrors;
        string[] RowOf(KeyValuePair<string, Tensor> variable) =>
        [
            Html.Code(variable.Key),
            ArrayFigures.Declaration(variable.Value),
            ArrayFigures.Numbers(variable.Value),
            errors.TryGetValue(variable.Key, out var error) ? ArrayFigures.Numbers(error, digits: 3) : "",
        ];

        return Html.Table(
            ["name", "type", "value", errors.Count > 0 ? "standard error" : ""],
            [.. answer.Variables.Take(MostRows).Select(RowOf)])
            + Html.More(answer.Variables.Count - MostRows)
            + string.Concat(answer.Model.Variables.Select(Labelled).Where(table => table != "").Take(MostDrawn))
            + Drawings(answer.Variables, "");
    }

    /// <summary>A variable with a row for each label along the first of its axes that has labels, if any has.</summary>
    private string Labelled(Node variable)
    {
        var (name, labels) = (Symbol.name(variable), answer.Model.Labels.Along(variable));
        var axis = Array.FindIndex(labels, along => along.Length > 0);
        if (axis < 0)
        {
            return "";
        }

        var error = answer.StandardErrors.GetValueOrDefault(name);
        string[] RowOf(string label, int position) =>
        [
            Html.Text(label),
            ArrayFigures.Numbers(ArrayFigures.At(answer.Variables[name], axis, position)),
            error is null ? "" : ArrayFigures.Numbers(ArrayFigures.At(error, axis, position), digits: 3),
        ];

        return $"<h3>{Html.Code(name)} by label</h3>\n"
            + Html.Table(
                ["label", "value", error is null ? "" : "standard error"],
                [.. labels[axis].Take(MostRows).Select(RowOf)])
            + Html.More(labels[axis].Length - MostRows);
    }

    private string Constraints()
    {
        var groups = answer.Model.Constraints.Concat(answer.Model.Bounds)
            .GroupBy(condition => condition.Name?.Value ?? (object)condition)
            .ToList();
        string[] RowOf(IGrouping<object, Condition> group) =>
        [
            group.Key is string name ? Html.Code(name) : "<span class=\"note\">bound</span>",
            string.Join("<br>", group.Select(Formula)),
            group.Key is string key && answer.Multipliers.TryGetValue(key, out var slopes)
                ? ArrayFigures.Numbers(slopes, digits: 6)
                : "",
        ];

        return Html.Table(
            ["name", "constraint", answer.Multipliers.Count > 0 ? "multiplier" : ""],
            [.. groups.Take(MostRows).Select(RowOf)])
            + Html.More(groups.Count - MostRows)
            + Drawings(answer.Multipliers, "multipliers of ");
    }

    private string RulesFired()
    {
        var fired = answer.Rewrites.Fired.OrderByDescending(rule => rule.Item2);
        string[][] rows = [.. fired.Select(rule => new[] { Html.Code(rule.Item1), $"{rule.Item2}" })];
        return Html.Table(["rule", "times"], rows) + Warnings(answer.Rewrites.Warnings);
    }

    private string Timings() => Html.Table(
        ["rewriting and compiling", "solving", "in all"],
        [[Time(answer.CompileTime), Time(answer.Elapsed - answer.CompileTime), Time(answer.Elapsed)]]);
}
