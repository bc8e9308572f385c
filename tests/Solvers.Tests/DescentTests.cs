using Termwise.Runtime;

namespace Termwise.Solvers.Tests;

public sealed class DescentTests
{
    // Ten variables keep the whole BFGS matrix, and three hundred keep pairs.
    public static TheoryData<int> Sizes => [10, 300];

    [Theory]
    [MemberData(nameof(Sizes))]
    public void The_box_is_never_left_and_the_minimum_is_found(int size)
    {
        var valley = new Valley(size);
        var outcome = Minimize(
            (x, gradient) =>
            {
                Assert.DoesNotContain(
                    x.ToArray().Select((value, i) => valley.Box.Excess(i, value)), excess => excess != 0);
                return valley.Evaluate(x, gradient);
            },
            valley.Box,
            tolerance: 1e-9);
        Assert.Equal(Ending.Converged, outcome.Ending);
        Assert.InRange(valley.Error(outcome.Point), 0, 1e-7);
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void Scaling_the_objective_changes_no_step(int size)
    {
        var valley = new Valley(size);
        var points = new[] { -40, 0, 40 }.Select(
            power => Minimize(Changed(valley.Evaluate, Math.ScaleB(1, power), 0), valley.Box).Point).ToArray();
        Assert.Equal(points[1], points[0], (a, b) => Math.Abs(a - b) < 1e-12);
        Assert.Equal(points[1], points[2], (a, b) => Math.Abs(a - b) < 1e-12);
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void An_offset_that_hides_every_change_does_not_stop_it_early(int size)
    {
        var valley = new Valley(size);
        var outcome = Minimize(Changed(valley.Evaluate, 1, 1e18), valley.Box);
        Assert.Equal(Ending.Converged, outcome.Ending);
        Assert.InRange(valley.Error(outcome.Point), 0, 1e-4);
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void A_tolerance_of_zero_ends_where_rounding_does(int size)
    {
        var valley = new Valley(size);
        var outcome = Minimize(valley.Evaluate, valley.Box, tolerance: 0);
        Assert.True(outcome.HasConverged, $"{outcome.Ending}");
        Assert.InRange(valley.Error(outcome.Point), 0, 1e-11);
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void It_backs_off_from_NaN(int size)
    {
        var met = 0;
        var outcome = Minimize(
            (x, gradient) =>
            {
                var value = 0.0;
                for (var i = 0; i < x.Length; i++)
                {
                    (value, gradient[i]) =
                        (value + (40 + i) * (x[i] + 30) - Math.Log(x[i] + 30), 40 + i - 1 / (x[i] + 30));
                }

                met += double.IsNaN(value) ? 1 : 0;
                return value;
            },
            Box.Open(size));
        Assert.Equal((Ending.Converged, true), (outcome.Ending, met > 0));
        Assert.Equal(1.0 / 40 - 30, outcome.Point[0], 1e-4);
    }

    [Fact]
    public void The_number_of_threads_changes_no_bit()
    {
        var valley = new Valley(70_001);
        var points = new[] { 1, 2, 5 }.Select(threads =>
        {
            using var workers = new Workers(threads);
            using var descent = new Descent(valley.Box, new Watch(25), workers);
            return descent.Minimize(valley.Evaluate, new double[valley.Box.Size], new Goal(1e-9)).Point;
        }).ToArray();
        Assert.InRange(valley.Error(points[0]), 0, 0.1);
        Assert.True(points[0].SequenceEqual(points[1]) && points[0].SequenceEqual(points[2]));
    }

    [Fact]
    public void Gradient_descent_keeps_to_the_box_too()
    {
        var valley = new Valley(50);
        using var descent = new Descent(valley.Box, new Watch(100_000), recall: Recall.None);
        var outcome = descent.Minimize(valley.Evaluate, new double[50], new Goal(1e-6));
        Assert.Equal(Ending.Converged, outcome.Ending);
        Assert.InRange(valley.Error(outcome.Point), 0, 1e-4);
    }

    [Fact]
    public void Many_variables_of_different_scales_are_learnt()
    {
        var weights = Enumerable.Range(0, 500).Select(i => Math.Pow(10, i / 60.0)).ToArray();
        using var descent = new Descent(Box.Open(500), new Watch(1000));
        var outcome = descent.Minimize(
            (x, gradient) =>
            {
                var value = 0.0;
                for (var i = 0; i < x.Length; i++)
                {
                    (value, gradient[i]) = (value + weights[i] * Math.Pow(x[i] - 1, 2), 2 * weights[i] * (x[i] - 1));
                }

                return value;
            },
            new double[500],
            new Goal(1e-6));
        Assert.Equal(Ending.Converged, outcome.Ending);
        Assert.All(outcome.Point, value => Assert.Equal(1, value, 1e-5));
    }

    [Fact]
    public void A_jump_is_not_a_minimum()
    {
        var outcome = Minimize(
            (x, gradient) =>
            {
                gradient[0] = -1;
                return x[0] < 2 ? -x[0] : 5 - x[0];
            },
            new Box([-1], [3]));
        Assert.True(outcome.Ending == Ending.Stalled || outcome.Point[0] == 3, $"{outcome}");
    }

    private static Outcome Minimize(Objective objective, Box box, double tolerance = 1e-6)
    {
        using var descent = new Descent(box, new Watch(20_000));
        return descent.Minimize(objective, new double[box.Size], new Goal(tolerance));
    }

    private static Objective Changed(Objective objective, double factor, double offset) => (x, gradient) =>
    {
        var value = objective(x, gradient);
        Dense.Scale(gradient, factor);
        return factor * value + offset;
    };

    /// <summary>
    /// A coupled convex function, built around a chosen minimum that is on a bound in two variables of five.
    /// </summary>
    private sealed class Valley
    {
        private readonly double[] minimum, tilt;

        public Valley(int size)
        {
            var random = new Random(size);
            (minimum, tilt, Box) = (new double[size], new double[size], Box.Open(size));
            for (var i = 0; i < size; i++)
            {
                (minimum[i], tilt[i], Box.Lower[i], Box.Upper[i]) = (i % 5) switch
                {
                    0 => (-1, 0.1 + random.NextDouble(), -1, 2),
                    3 => (0.5, -0.1 - random.NextDouble(), double.NegativeInfinity, 0.5),
                    _ => (2 * random.NextDouble() - 1, 0, -1.5, double.PositiveInfinity),
                };
            }
        }

        public Box Box { get; }

        public double Error(double[] x) => x.Zip(minimum, (a, b) => Math.Abs(a - b)).Max();

        public double Evaluate(ReadOnlySpan<double> x, Span<double> gradient)
        {
            var value = 0.0;
            for (var i = 0; i < x.Length; i++)
            {
                var offset = x[i] - minimum[i];
                var stretch = i == 0 ? 0 : offset - (x[i - 1] - minimum[i - 1]);
                value += Math.Cosh(offset) + tilt[i] * offset + 5 * stretch * stretch;
                gradient[i] = Math.Sinh(offset) + tilt[i] + 10 * stretch;
                gradient[Math.Max(i - 1, 0)] -= 10 * stretch;
            }

            return value;
        }
    }
}
