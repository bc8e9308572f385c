namespace Termwise.Examples;

/// <summary>The examples' pictures, which go to the folder <c>out</c>.</summary>
internal static class Picture
{
    private const int PanelHeight = 256;

    public static string PathOf(string name) => Path.Combine(Directory.CreateDirectory("out").Name, name);

    /// <summary>Real images of one shape side by side, enlarged, on one scale of grey.</summary>
    public static void Save(string name, (double Black, double White) scale, params NdArray[] panels)
    {
        var zoom = Math.Max(1, PanelHeight / panels[0].Shape[0]);
        var (height, width) = (panels[0].Shape[0] * zoom, panels[0].Shape[1] * zoom);
        double Grey(int[] at) =>
            Math.Clamp(panels[at[1] / width][at[0] / zoom, at[1] % width / zoom], scale.Black, scale.White);
        Synthetic.Fill([height, width * panels.Length], Grey).Save(PathOf(name));
        Console.WriteLine($"picture: {PathOf(name)}");
    }
}
