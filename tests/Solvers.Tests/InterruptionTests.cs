namespace Termwise.Solvers.Tests;

public sealed class InterruptionTests
{
    private const int Size = 12;

    /// <summary>The kink test and the measuring of curvature each take many evaluations with no step between.</summary>
    [Fact]
    public void A_descent_to_a_kink_stops_within_a_few_evaluations_wherever_it_is_cancelled()
    {
        var all = Evaluations(cancelAt: int.MaxValue);
        Assert.InRange(all, 10 * Size, 20_000);
        for (var at = 1; at < all; at += 7)
        {
            // The slope's probe may take three more.
            Assert.InRange(Evaluations(at), at, at + 3);
        }
    }

    private static int Evaluations(int cancelAt)
    {
        using var source = new CancellationTokenSource();
        var watch = new Watch(100_000, cancellation: source.Token);
        var box = new Box(Dense.Filled(Size, double.NegativeInfinity), Dense.Filled(Size, double.PositiveInfinity));
        Descent.Solve(Kinked, box, new double[Size], new Goal(1e-6), watch, null, Recall.BySize);
        return watch.Evaluations;

        double Kinked(ReadOnlySpan<double> x, Span<double> gradient)
        {
            if (watch.Evaluations == cancelAt)
            {
                source.Cancel();
            }

            var sum = 0.0;
            for (var i = 0; i < Size; i++)
            {
                var offset = x[i] - Math.Sin(i + 1);
                (sum, gradient[i]) = (sum + (i + 1) * Math.Abs(offset), (i + 1) * Math.Sign(offset));
            }

            return sum;
        }
    }
}
