namespace Termwise.Examples;

/// <summary>A regression with one slope and a level for each site, from a CSV file that names the sites.</summary>
internal static class Groups
{
    private const int Rows = 3000, Sites = 40;
    private const double Slope = 0.8, Mean = 10, Spread = 1, Noise = 2;

    public static void Run()
    {
        var random = new Random(1);
        var truth = Enumerable.Range(1, Sites).ToDictionary(k => $"Site {k}", _ => Mean + Spread * random.Normal());
        var table = Picture.PathOf("groups.csv");
        File.WriteAllLines(table, ["site,dose,response", .. Enumerable.Range(0, Rows).Select(_ => Row(truth, random))]);

        var model = Path.Combine(AppContext.BaseDirectory, "groups.model");
        var problem = Problem.Load(model, new() { Inputs = table });
        var sites = problem.Labels["sites"];
        double[] levels = [.. sites.Select(site => truth[site])];
        Console.WriteLine($"sites: {sites.Count}");

        var chart = new Chart("The level of each site: found, against true", (7, 13), (7, 13))
            .Line("truth", [(7, 7), (13, 13)]);
        foreach (var (name, pull) in new[] { ("apart", 1e-6), ("pooled", Math.Pow(Noise / Spread, 2)) })
        {
            var fit = problem.With("pull", pull).Solve();
            var found = fit["level"].ToArray();
            var error = Math.Sqrt(found.Zip(levels, (a, b) => (a - b) * (a - b)).Average());
            var (slope, doubt) = (fit["slope"].ToScalar(), fit.StandardErrors["slope"].ToScalar());
            Console.WriteLine($"slope {name}: {slope:F3} ± {doubt:F3}");
            Console.WriteLine($"error of a level {name}: {error:F3}");
            chart.Dots(name, levels.Zip(found));
        }

        chart.Save("groups.svg");
    }

    /// <summary>A few sites have hundreds of rows, and many have a handful.</summary>
    private static string Row(Dictionary<string, double> levels, Random random)
    {
        var site = $"Site {1 + (int)(Sites * Math.Pow(random.NextDouble(), 12))}";
        var dose = 5 * random.NextDouble();
        return $"{site},{dose:F2},{levels[site] + Slope * dose + Noise * random.Normal():F2}";
    }
}
