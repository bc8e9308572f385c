using MathNet.Numerics.LinearAlgebra;

namespace Termwise.Solvers.Tests;

public sealed unsafe class LimitedMemoryTests
{
    private const int Size = 21, Pairs = 4;

    /// <summary>
    /// Pairs come and go and variables change sides, while the inner products are only ever corrected.
    /// </summary>
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void The_direction_minimises_the_BFGS_model_over_the_free_variables(int seed)
    {
        var random = new Random(seed);
        var hessian =
            Matrix<double>.Build.RandomPositiveDefinite(Size, seed) / Size + Matrix<double>.Build.DenseIdentity(Size);
        var box = new Box(Dense.Filled(Size, -1), Dense.Filled(Size, 1));
        using var path = new SearchPath(box, LimitedMemory.Vectors(Pairs), LimitedMemory.Totals(Pairs), null);
        var memory = new LimitedMemory(path, Pairs);
        var moves = new List<Vector<double>>();
        for (var step = 0; step < 12; step++)
        {
            var (x, g, s) = (Draw(random).Map(value => Math.Clamp(2 * value, -1, 1)), Draw(random), Draw(random));
            var y = hessian * s;
            x.AsArray().CopyTo(path.Span(path.X));
            g.AsArray().CopyTo(path.Span(path.G));
            s.AsArray().CopyTo(path.Span(path.S));
            y.AsArray().CopyTo(path.Span(path.Y));
            moves.Add(s);
            memory.Learn(new Move { Curvature = s * y, ChangeSquared = y * y });
            memory.Aim();

            var length = s * y / (y * y);
            var model = moves.TakeLast(Pairs).Aggregate(Matrix<double>.Build.DenseIdentity(Size) / length, Update);
            int[] free = [.. Enumerable.Range(0, Size).Where(i => Math.Abs(x[i] - length * g[i]) < 1)];
            var reduced = Matrix<double>.Build.Dense(free.Length, free.Length, (i, j) => model[free[i], free[j]]);
            var newton = reduced.Solve(Vector<double>.Build.Dense(free.Length, i => -g[free[i]]));
            var expected = Enumerable.Range(0, Size).Select(
                i => free.Contains(i) ? newton[Array.IndexOf(free, i)] : -length * g[i]);
            Assert.InRange(free.Length, 3, Size - 2);
            Assert.Equal(expected, path.Span(path.D).ToArray(), (a, b) => Math.Abs(a - b) < 1e-10);
        }

        Matrix<double> Update(Matrix<double> b, Vector<double> s) =>
            b - (b * s).OuterProduct(b * s) / (s * b * s) + (hessian * s).OuterProduct(hessian * s) / (s * hessian * s);
    }

    private static Vector<double> Draw(Random random) =>
        Vector<double>.Build.Dense(Size, _ => 2 * random.NextDouble() - 1);
}
