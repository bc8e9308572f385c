using System.Xml.Linq;

namespace Termwise.Examples;

/// <summary>A small SVG plot of dots, lines and shaded cells.</summary>
internal sealed class Chart(string title, (double From, double To) across, (double From, double To) up)
{
    private const int Side = 400, Margin = 50, Far = Margin + Side, Ticks = 4;
    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";
    private static readonly string[] Colours = ["#56b4e9", "#0072b2", "#d55e00"];
    private readonly List<(string Name, XElement Path)> series = [];

    public Chart Dots(string name, IEnumerable<(double X, double Y)> points) =>
        Add(name, points.Select(point => $"M{At(point)}h0"), width: 5, "round");

    public Chart Line(string name, IEnumerable<(double X, double Y)> points) =>
        Add(name, points.Select((point, k) => $"{(k == 0 ? 'M' : 'L')}{At(point)}"), width: 2, "round");

    public Chart Area(string name, IEnumerable<(double X, double Y)> centres, double side) =>
        Add(name, centres.Select(point => $"M{At(point)}h0"), side * Side / (across.To - across.From), "square", 0.3);

    public void Save(string name)
    {
        var ticks = Enumerable.Range(0, Ticks + 1).Select(k => (double)k / Ticks);
        Element(
            "svg",
            [("viewBox", $"0 0 {Side + 220} {Side + 2 * Margin}"), ("style", "background:white;font:13px sans-serif")],
            Element("path", [("d", $"M{Margin},{Margin}v{Side}h{Side}"), ("fill", "none"), ("stroke", "gray")]),
            Text(title, Margin, Margin - 20, "start"),
            ticks.Select(t => Text(Label(across, t), Margin + t * Side, Far + 20, "middle")),
            ticks.Select(t => Text(Label(up, t), Margin - 8, Far - t * Side + 4, "end")),
            series.Select(each => each.Path),
            series.Select((each, k) => Text($"■ {each.Name}", Far + 15, Margin + 20 * k, "start", Colours[k])))
            .Save(Picture.PathOf(name));
        Console.WriteLine($"picture: {Picture.PathOf(name)}");
    }

    private static XElement Element(string name, (string Name, object Value)[] attributes, params object[] content) =>
        new(Svg + name, attributes.Select(each => new XAttribute(each.Name, each.Value)), content);

    private static string Label((double From, double To) axis, double t) => $"{double.Lerp(axis.From, axis.To, t)}";

    private static XElement Text(string text, double x, double y, string anchor, string colour = "black") =>
        Element("text", [("x", x), ("y", y), ("text-anchor", anchor), ("fill", colour)], text);

    private Chart Add(string name, IEnumerable<string> strokes, double width, string cap, double opacity = 1)
    {
        series.Add((name, Element("path",
        [
            ("d", string.Concat(strokes)), ("fill", "none"), ("stroke", Colours[series.Count]),
            ("stroke-width", width), ("stroke-linecap", cap), ("opacity", opacity),
        ])));
        return this;
    }

    private string At((double X, double Y) point) =>
        $"{Margin + Side * (point.X - across.From) / (across.To - across.From):0.#},"
        + $"{Margin + Side * (up.To - point.Y) / (up.To - up.From):0.#}";
}
