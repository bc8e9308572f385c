using System.Numerics;

namespace Termwise.Examples;

/// <summary>Blood flow in 3-D from four undersampled phase-contrast scans (Pavlin 2012, section 1.1).</summary>
internal static class Velocity
{
    private const int N = 28;

    public static void Run()
    {
        var random = new Random(1);
        var rho = Expr.ComplexVariable("rho", N, N, N);
        var v = Expr.Variable("v", 3, N, N, N);
        var (smooth, mass) = (Expr.Parameter("smooth"), Expr.Parameter("mass"));
        var flow = Synthetic.Fill([3, N, N, N], RingFlow);
        var mask = Expr.Constant(random.Lines([N, N, N], share: 0.4));

        // One scan is a reference, and each other turns one component of the velocity into a phase.
        Expr misfit = 0;
        foreach (var phase in new[] { 0, v[0], v[1], v[2] })
        {
            var signal = (rho * (Complex.ImaginaryOne * phase).Exp()).Ft();
            var noise = random.Noise([N, N, N], deviation: 0.04 * Math.Sqrt(v[0].Count));
            var measured = (signal + noise).Evaluate((rho, 1), (v, flow));
            misfit += (mask * (signal - Expr.Constant(measured))).Norm2Sq() / v[0].Count;
        }

        // The samples are fewer than the unknowns. This weak prior leaves one answer even with both weights at 0.
        var prior = 4 * Regularizers.Smoothness(rho) + 0.06 * v.Norm2Sq();
        var roughness = Regularizers.Smoothness(v, 1, 2, 3);
        var leaks = Regularizers.Divergence(v[0], v[1], v[2]);
        using var compiled = Problem
            .Minimize(misfit + prior + smooth * roughness + mass * leaks)
            .With(rho, 1).With(smooth, 0).With(mass, 0)
            .Compile();

        var speed = v.Abs2().Sum(0).Sqrt()[N / 2];
        List<NdArray> panels = [speed.Evaluate((v, flow))];
        (string, double, double)[] runs = [("neither", 0, 0), ("mass", 0, 1), ("smoothness", 0.1, 0), ("both", 0.1, 1)];
        foreach (var (name, a, b) in runs)
        {
            compiled.Set(smooth, a);
            compiled.Set(mass, b);
            var solution = compiled.Solve(new() { Tolerance = 1e-3 });
            Console.WriteLine($"error with {name}: {Synthetic.Error(solution[v], flow):P1} ({solution.Status})");
            panels.Add(speed.Evaluate((v, solution[v])));
        }

        Picture.Save("velocity.png", (0, 1), [.. panels]);
    }

    /// <summary>One component of a smooth flow round a tilted ring, on the face where it enters a cell.</summary>
    private static double RingFlow(int[] at)
    {
        float Coordinate(int axis) => (float)Synthetic.Centred(at[axis + 1] - (axis == at[0] ? 0.5 : 0), N);
        var position = new Vector3(Coordinate(0), Coordinate(1), Coordinate(2));
        var normal = Vector3.Normalize(new(1, 0.2f, 0.1f));
        var round = Vector3.Cross(normal, position);
        var fromCore = double.Hypot(round.Length() - 0.55, Vector3.Dot(normal, position)) / 0.4;
        return fromCore < 1 ? Math.Pow(1 - fromCore * fromCore, 2) * Vector3.Normalize(round)[at[0]] : 0;
    }
}
