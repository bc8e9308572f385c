namespace Termwise.Solvers;

/// <summary>
/// A scale for each variable, learnt from how much its slope changes beside how much it moves. A few pairs cannot hold
/// thousands of different curvatures, and one diagonal can. A solve that ends early never pays for it.
/// </summary>
internal sealed unsafe class Metric
{
    public const int Vectors = 4;

    private const int Patience = 64, ShortestPeriod = 32;

    private readonly SearchPath path;
    private readonly Vector<double>* moves, changes, products;
    private readonly BlockKernel weigh;
    private double weight;
    private int pairs, nextReview;
    private bool isUniform;

    public Metric(SearchPath path)
    {
        this.path = path;
        Scales = path.Blocks.Take();
        moves = path.Blocks.Take();
        changes = path.Blocks.Take();
        products = path.Blocks.Take();
        weigh = WeighBlock;
        Reset();
    }

    /// <summary>
    /// A move in scaled variables is multiplied by these to give a real one, as is a real slope to give a scaled one.
    /// </summary>
    public Vector<double>* Scales { get; }

    public void Reset()
    {
        if (!isUniform)
        {
            // The padding is filled too, since moves are divided by it.
            new Span<double>(Scales, (int)Lanes.RoundUp(path.Box.Size, Lanes.Line)).Fill(1);
            (isUniform, pairs, nextReview) = (true, 0, Patience + ShortestPeriod);
        }
    }

    /// <summary>
    /// Changes the scales if it is time and they are far off. Pairs that were scaled before are then void.
    /// </summary>
    public bool Review()
    {
        if (pairs < nextReview)
        {
            return false;
        }

        nextReview = pairs + Math.Max(ShortestPeriod, pairs / 10);
        // The sums of s², y² and s·y give way, in place, to the logarithm of each scale's error and the trust in it.
        Span<double> ratios = path.Span(moves), squares = path.Span(changes), trust = path.Span(products);
        var (total, trusted, count) = (0.0, 0.0, 0);
        for (var i = 0; i < ratios.Length; i++)
        {
            // A slope that does not follow its own variable is driven by others, and says nothing of this one's scale.
            var correlation = trust[i] / Math.Sqrt(ratios[i]) / Math.Sqrt(squares[i]);
            var ratio = Math.Log2(ratios[i] / squares[i]) / 4;
            var isKnown = double.IsFinite(ratio) && correlation > 0;
            (ratios[i], trust[i]) = isKnown ? (ratio, Math.Pow(correlation, 4)) : (0, 0);
            total += trust[i] * ratios[i];
            trusted += trust[i];
            count += isKnown ? 1 : 0;
        }

        var outliers = 0;
        for (var i = 0; i < ratios.Length; i++)
        {
            ratios[i] = trust[i] * (ratios[i] - total / trusted);
            outliers += Math.Abs(ratios[i]) > 1 ? 1 : 0;
        }

        // A few odd variables are left to the pairs, which a change of scales would throw away.
        var isOff = outliers > 4 + count / 10;
        var scales = path.Span(Scales);
        for (var i = 0; isOff && i < ratios.Length; i++)
        {
            scales[i] = Math.Clamp(scales[i] * double.Exp2(Math.Clamp(ratios[i], -8, 8)), 1e-12, 1e12);
        }

        ratios.Clear();
        squares.Clear();
        trust.Clear();
        isUniform &= !isOff;
        return isOff;
    }

    /// <summary>
    /// Brings the path's last pair into scaled variables, and returns y·y there over those that moved.
    /// </summary>
    public double Weigh(in Move move)
    {
        weight = 1 / move.Curvature;
        return ++pairs <= Patience ? move.ChangeSquared : path.Blocks.Run(weigh, 1)[0];
    }

    [MethodImpl(AggressiveOptimization)]
    private void WeighBlock(int first, int end, double* totals)
    {
        Vector<double>* s = path.S, y = path.Y, scales = Scales;
        var (squares, share) = (Vector<double>.Zero, new Vector<double>(weight));
        for (nint i = first; i < end; i++)
        {
            Vector<double> move = s[i] /= scales[i], change = y[i] *= scales[i];
            var square = Vector.AndNot(change * change, Vector.Equals<double>(move, Vector<double>.Zero));
            moves[i] += share * move * move;
            changes[i] += share * square;
            products[i] += share * move * change;
            squares += square;
        }

        totals[0] = Vector.Sum(squares);
    }
}
