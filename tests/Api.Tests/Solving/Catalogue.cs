using System.Globalization;

namespace Termwise.Api.Tests;

/// <summary>A test problem with known local optima, from one of the text files in Catalogues.</summary>
internal sealed record Catalogue(string Name, double[] Optima, string Model)
{
    public static IEnumerable<Catalogue> Read(string file) =>
        File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Solving", "Catalogues", file))
            .ReplaceLineEndings("\n")
            .Split("\n\n")
            .Where(block => !block.StartsWith('#'))
            .Select(block => Parse(block.Split('\n')));

    /// <summary>Within 1e-5 of an optimum, or within 1e-6 of one that is 0.</summary>
    public bool IsOptimum(double value) =>
        Optima.Any(optimum => Math.Abs(value - optimum) <= (optimum == 0 ? 1e-6 : 1e-5 * Math.Abs(optimum)));

    private static Catalogue Parse(string[] lines)
    {
        var head = lines[0].Split([':', ' '], StringSplitOptions.RemoveEmptyEntries);
        var size = lines[1].Split(' ').Length - 1;
        var model = lines[1..].SelectMany(line => line.Split(' ') switch
        {
            ["start", .. var values] => Each(values, (name, value) => $"variable {name}: real = {value}"),
            ["lower", .. var values] => Each(values, (name, value) => $"subject to {name} >= {value}"),
            ["upper", .. var values] => Each(values, (name, value) => $"subject to {name} <= {value}"),
            _ => [line],
        });
        return new(
            head[0],
            [.. head[1..].Select(text => double.Parse(text, CultureInfo.InvariantCulture))],
            string.Join('\n', model));

        // One value stands for all.
        IEnumerable<string> Each(string[] values, Func<string, string, string> line) =>
            Enumerable.Range(0, size).Select(k => line($"x{k + 1}", values[values.Length == 1 ? 0 : k]));
    }
}
