using static System.FormattableString;

namespace Termwise.Report;

/// <summary>A curve as inline SVG.</summary>
internal static class Plot
{
    private const int Width = 440, Height = 220, Left = 76, Right = 20, Top = 10, Bottom = 26;
    private const int MostPoints = 1000, MostDots = 60, Ticks = 4;

    /// <summary>
    /// Values against their positions. What is not finite, or not positive on a log scale, is left out.
    /// </summary>
    public static string Curve(IReadOnlyList<double> values, bool isLogarithmic = false)
    {
        var points = values.Select((value, x) => (X: x, Y: isLogarithmic ? Math.Log10(value) : value))
            .Where(point => double.IsFinite(point.Y))
            .ToList();
        if (points.Count == 0)
        {
            return "<p class=\"note\">nothing to draw</p>";
        }

        // Each stretch keeps its extremes, so that thinning hides no spike.
        points = points.Count <= MostPoints
            ? points
            : [.. points.Chunk(2 * points.Count / MostPoints)
                .SelectMany(
                    stretch => new[] { stretch.MinBy(point => point.Y), stretch.MaxBy(point => point.Y) }.Order())];
        var across = new Scale(0, Math.Max(1, values.Count - 1), Left, Width - Right, IsWhole: true);
        var up = Scale.Round(points.Min(point => point.Y), points.Max(point => point.Y), isLogarithmic);
        var grid = up.Marks().Select(y => Invariant($"""
            <path class="grid" d="M{Left} {up[y]:f1}H{Width - Right}"/>
            <text x="{Left - 6}" y="{up[y] + 4:f1}" text-anchor="end">{Label(y, up, isLogarithmic)}</text>
            """));
        var labels = across.Marks()
            .Select(x => Invariant($"""<text x="{across[x]:f1}" y="{Height - 8}" text-anchor="middle">{x}</text>"""));
        var line = string.Join(' ', points.Select(point => Invariant($"{across[point.X]:f1},{up[point.Y]:f1}")));
        var dots = points.Take(points.Count <= MostDots ? MostDots : 0)
            .Select(point => Invariant($"""<circle cx="{across[point.X]:f1}" cy="{up[point.Y]:f1}" r="2.5"/>"""));
        return $"""
            <svg viewBox="0 0 {Width} {Height}" role="img">{string.Concat(grid.Concat(labels))}
            <polyline points="{line}"/>{string.Concat(dots)}</svg>
            """;
    }

    private static string Label(double y, Scale scale, bool isLogarithmic) =>
        isLogarithmic
            ? Html.Number(Math.Pow(10, y), 4)
            : Html.Number(y, Math.Clamp(2 + (int)Math.Log10(Math.Max(1, Math.Abs(y) / scale.Step)), 4, 9));

    /// <summary>Maps values from <paramref name="Low"/> to <paramref name="High"/> onto pixels.</summary>
    private sealed record Scale(double Low, double High, double From, double To, bool IsWhole)
    {
        /// <summary>1, 2 or 5 times a power of ten.</summary>
        public double Step { get; } = Nice(Math.Max(High / Ticks - Low / Ticks, IsWhole ? 1 : double.Epsilon));

        public double this[double value] => From + (To - From) * ((value / 2 - Low / 2) / (High / 2 - Low / 2));

        /// <summary>The upright scale, widened to marks. Differences of rounding alone are drawn flat.</summary>
        public static Scale Round(double low, double high, bool isWhole)
        {
            var size = Math.Max(Math.Max(Math.Abs(low), Math.Abs(high)), 1e-300);
            var margin = high - low > 1e-7 * size ? 0 : low == 0 ? 1 : size / 10;
            var scale = new Scale(low - margin, high + margin, Height - Bottom, Top, isWhole);
            return scale with
            {
                Low = Math.Max(Math.Floor(scale.Low / scale.Step) * scale.Step, double.MinValue),
                High = Math.Min(Math.Ceiling(scale.High / scale.Step) * scale.Step, double.MaxValue),
            };
        }

        public IEnumerable<double> Marks() =>
            Enumerable.Range(0, 2 * Ticks)
                .Select(index => (Math.Round(Low / Step) + index) * Step)
                .TakeWhile(mark => mark - High <= Step * 1e-6);

        private static double Nice(double least)
        {
            var power = Math.Pow(10, Math.Floor(Math.Log10(least)));
            return power * (least / power) switch { <= 1 => 1, <= 2 => 2, <= 5 => 5, _ => 10 };
        }
    }
}
