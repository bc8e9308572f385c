namespace Termwise.Solvers;

/// <summary>
/// Notices that an iteration has come close and gets no closer. With slopes that are noisy, as finite differences are,
/// Ipopt's own test may never pass, and it would circle round the answer for ever.
/// </summary>
internal sealed class Standstill
{
    private const double Close = 1e-4;
    private const int Patience = 30;

    private double least = double.PositiveInfinity;
    private int lastGain;

    /// <summary>Takes each iteration's distance from optimality, and says whether to stop at this one.</summary>
    public bool IsReached(int iteration, double error)
    {
        if (error < 0.9 * least)
        {
            (least, lastGain) = (error, iteration);
        }

        return error <= Math.Min(Close, 10 * least) && iteration - lastGain > Patience + lastGain;
    }
}
