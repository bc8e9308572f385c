namespace Termwise.Models.Tests;

/// <summary>Several columns of a Jacobian in one evaluation.</summary>
public sealed class FanTests
{
    [Theory]
    [InlineData("variable p: real[5]\ndef f(z, k) = [z[1] * p[0], sin(z[0]) + p[2]]\nlet s = scan(f, p[3:], 6)", 5)]
    [InlineData("variable p: real[21]\ndef f(z, k) = sin(z) * p[k]\nlet s = scan(f, p[20], 20)", 11)]
    [InlineData("variable p: complex[2]\nvariable q: real\ndef f(z, k) = z * p[0] + q\nlet s = scan(f, p[1], 4)", 5)]
    [InlineData("variable p: real[40]\ndef f(z, k) = sin(z)\nlet s = scan(f, p, 3)", 14)]
    [InlineData("variable p: real[4]\nlet s = sin(p)", 1)]
    public void Each_direction_of_a_fan_gives_what_it_gives_alone(string definitions, int breadth)
    {
        using var posed = new Posed(definitions + "\nminimize norm2sq(s - 1) + norm2sq(p)");
        var (map, size, random) = (posed.Flat.Residuals, posed.Model.Layout.Length, new Random(1));
        double[] Sample(int count) => [.. Enumerable.Range(0, count).Select(_ => random.NextDouble())];
        double[] x = Sample(size), directions = Sample(breadth * size), alone = new double[map.Count];
        var together = new double[breadth * map.Count];

        Assert.Equal(breadth, map.Breadth);
        map.PushAllForward(x, directions, together);
        for (var k = 0; k < breadth; k++)
        {
            map.PushForward(x, directions.AsSpan(k * size, size), alone);
            Assert.Equal(alone, together[(k * map.Count)..][..map.Count], (a, b) => Math.Abs(a - b) < 1e-12);
        }
    }

    [Fact]
    public void A_scan_whose_states_fill_memory_takes_one_direction()
    {
        using var posed = new Posed("variable p: real[100]\ndef f(z, k) = sin(z)\nminimize norm2sq(scan(f, p, 30000))");
        Assert.Equal(1, posed.Flat.Residuals.Breadth);
    }

    [Fact]
    public void A_fit_whose_fans_overlap_finds_its_rates()
    {
        using var posed = new Posed("""
            variable p: real[17] = 1
            def f(z, k) = z * p[k]
            minimize norm2sq(scan(f, 1, 17) - [k + 1 for k in 0:18])
            """);
        Assert.Equal(9, posed.Flat.Residuals.Breadth);
        Assert.Equal(0, posed.Solve(Solvers.Method.LeastSquares).Objective, 1e-16);
    }
}
