namespace Termwise.Examples;

/// <summary>The lightest steel cantilever that carries an even load, and what each limit costs in steel.</summary>
internal static class Beam
{
    private const int Segments = 40;

    // Millimetres, newtons and kilograms.
    private const double Length = 2000, Width = 50, Load = 10, Modulus = 200e3, Density = 7.85e-6, MostStress = 120;
    private const double Step = Length / Segments;

    public static void Run()
    {
        double[] positions = [.. Enumerable.Range(0, Segments).Select(k => (k + 0.5) * Step)];
        var height = Expr.Variable("height", Segments);
        var mostSag = Expr.Parameter("mostSag");
        var toTip = Length - Expr.Constant(positions);
        var moment = Load * toTip.Pow(2) / 2;
        var stress = 6 * moment / (Width * height.Pow(2));
        var sag = (Step * moment * toTip / (Modulus * Width * height.Pow(3) / 12)).Sum();

        using var compiled = Problem
            .Minimize(Density * Width * Step * height.Sum())
            .SubjectTo(height >= 20, (stress <= MostStress).Named("stress"), (sag <= mostSag).Named("sag"))
            .With(height, 150)
            .With(mostSag, 26)
            .Compile();
        var design = compiled.Solve();
        compiled.Set(mostSag, 26.1);
        var looser = compiled.Solve();

        // A multiplier is the slope of the optimum in its constraint's right side, so it foretells the second solve.
        Console.WriteLine($"status: {design.Status} after {design.Iterations} iterations of {design.Solver}");
        Console.WriteLine($"mass: {design.Objective:F3} kg");
        Console.WriteLine($"sag: {sag.Evaluate((height, design[height])).ToScalar():F3} mm");
        Console.WriteLine($"highest stress: {stress.Evaluate((height, design[height])).ToArray().Max():F3} MPa");
        Console.WriteLine($"multiplier of the sag: {design.Multipliers["sag"].ToScalar():F4} kg/mm");
        Console.WriteLine($"slope by solving again: {(looser.Objective - design.Objective) / 0.1:F4} kg/mm");

        var profile = positions.Zip(design[height].ToArray()).ToArray();
        new Chart("Height along the beam, in mm", (0, Length), (0, 160))
            .Line("lightest design", profile)
            .Dots("stress at its limit", profile.Where((_, k) => design.Multipliers["stress"][k] < -1e-7))
            .Save("beam.svg");
    }
}
