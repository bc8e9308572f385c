using System.Numerics;

namespace Termwise.Examples;

/// <summary>SENSE: one image from four coils, each a noisy 54% of the samples (Pavlin 2012, section 8.3).</summary>
internal static class Sense
{
    private const int N = 128;
    private const int Coils = 4;

    public static void Run()
    {
        var random = new Random(1);
        var x = Expr.ComplexVariable("x", N, N);
        var m = Expr.ComplexParameter("m", Coils, N, N);
        var sensitivity = Expr.Constant(Synthetic.FillComplex([Coils, N, N], Dipole));
        var mask = Expr.Constant(random.Lines([N, N], share: 0.54)).Broadcast(Coils, N, N);
        var signal = mask * (sensitivity * x.Broadcast(Coils, N, N)).Ft(1, 2);

        var truth = Synthetic.Head(N);
        var measured = (signal + mask * random.Noise([Coils, N, N], deviation: 0.03 * N)).Evaluate((x, truth));

        var solution = Problem
            .Minimize((signal - m).Norm2Sq() / (N * N) + 0.025 * Regularizers.TotalVariation(x, epsilon: 0.01))
            .With(m, measured)
            .Solve(new() { Tolerance = 1e-5 });

        // Without optimising, the adjoint combines the coils' aliased images.
        var combined = (signal.Adjoint(x, m) / (N * N * sensitivity.Abs2().Sum(0))).Evaluate((m, measured));
        Console.WriteLine($"status: {solution.Status} after {solution.Iterations} iterations");
        Console.WriteLine($"error of the combined coils: {Synthetic.Error(combined, truth):P1}");
        Console.WriteLine($"error of SENSE: {Synthetic.Error(solution[x], truth):P1}");
        Picture.Save("sense.png", (0, 1), truth, combined.Abs(), solution[x].Abs());
    }

    /// <summary>The field Bx − i·By of a magnetic dipole that faces the centre from outside the head.</summary>
    private static Complex Dipole(int[] at)
    {
        var facing = Complex.FromPolarCoordinates(1, Math.Tau * at[0] / Coils);
        var r = new Complex(Synthetic.Centred(at[2], N), Synthetic.Centred(at[1], N)) + 2 * facing;
        var unit = r / r.Magnitude;
        var along = (facing * Complex.Conjugate(unit)).Real;
        return 2 * Complex.Conjugate(3 * along * unit - facing) / Math.Pow(r.Magnitude, 3);
    }
}
