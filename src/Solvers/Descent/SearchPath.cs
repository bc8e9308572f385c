namespace Termwise.Solvers;

/// <summary>
/// What a move from the current point to the trial point did. s is the move and y the gradient's change.
/// </summary>
/// <param name="SlopeBefore">The old gradient times s.</param>
/// <param name="Curvature">s·y.</param>
/// <param name="PathSlope">The objective's slope along the path, at the trial point.</param>
/// <param name="StepSquared">s·s.</param>
/// <param name="ChangeSquared">y·y over the elements that moved.</param>
/// <param name="PointSquared">The trial point times itself.</param>
/// <param name="Steepest">The largest slope at the trial point that no bound blocks.</param>
/// <param name="Extent">The trial point's largest magnitude.</param>
internal readonly record struct Move(
    double SlopeBefore,
    double Curvature,
    double PathSlope,
    double StepSquared,
    double ChangeSquared,
    double PointSquared,
    double Steepest,
    double Extent)
{
    /// <summary>
    /// The change in the objective by the trapezoid rule, which is not lost in the objective's rounding.
    /// </summary>
    public double Estimate => SlopeBefore + Curvature / 2;
}

/// <summary>The current point of a descent, and the path from it: a ray projected into the box.</summary>
internal sealed unsafe class SearchPath : IDisposable
{
    public const int OwnVectors = 9;

    private readonly BlockKernel aim, place, compare;
    private double length;

    public SearchPath(Box box, int moreVectors, int mostTotals, Workers? workers)
    {
        Box = box;
        Blocks = new Blocks(box.Size, OwnVectors + moreVectors, Math.Max(mostTotals, 8), workers);
        X = Blocks.Take();
        G = Blocks.Take();
        TrialX = Blocks.Take();
        TrialG = Blocks.Take();
        D = Blocks.Take();
        S = Blocks.Take();
        Y = Blocks.Take();
        Lower = Blocks.Take();
        Upper = Blocks.Take();
        box.Lower.CopyTo(Span(Lower));
        box.Upper.CopyTo(Span(Upper));
        (aim, place, compare) = (AimBlock, PlaceBlock, CompareBlock);
    }

    public Box Box { get; }

    public Blocks Blocks { get; }

    public Vector<double>* Lower { get; }

    public Vector<double>* Upper { get; }

    /// <summary>The point, and below, the gradient there.</summary>
    public Vector<double>* X { get; private set; }

    public Vector<double>* G { get; private set; }

    public Vector<double>* TrialX { get; private set; }

    public Vector<double>* TrialG { get; private set; }

    /// <summary>The ray's direction.</summary>
    public Vector<double>* D { get; }

    /// <summary>The last move, and below, the gradient's change. A memory may swap them for spare vectors.</summary>
    public Vector<double>* S { get; set; }

    public Vector<double>* Y { get; set; }

    public Span<double> Span(Vector<double>* vector) => new(vector, Box.Size);

    /// <summary>
    /// Puts the trial point one whole direction away, and returns the slope with which the path sets out.
    /// </summary>
    public double Aim() => Blocks.Run(aim, 1)[0];

    /// <summary>
    /// One block of <see cref="Aim"/>, for a memory to call while the direction is still in the cache.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public void AimBlock(int first, int end, double* totals)
    {
        Vector<double>* x = X, g = G, d = D, lower = Lower, upper = Upper, trial = TrialX;
        var slope = Vector<double>.Zero;
        for (nint i = first; i < end; i++)
        {
            trial[i] = Clamp(x[i] + d[i], lower[i], upper[i]);
            slope += Vector.AndNot(g[i] * d[i], Leaves(x[i], d[i], lower[i], upper[i]));
        }

        totals[0] = Vector.Sum(slope);
    }

    /// <summary>Puts the trial point this many directions along the path.</summary>
    public void Place(double multiple)
    {
        length = multiple;
        Blocks.Run(place, 0);
    }

    /// <summary>Measures the move to the trial point, whose gradient must be in place.</summary>
    public Move Compare()
    {
        var t = Blocks.Run(compare, 6, 2);
        return new Move(t[0], t[1], t[2], t[3], t[4], t[5], t[6], t[7]);
    }

    /// <summary>Makes the trial point the current one.</summary>
    public void Accept()
    {
        Vector<double>* x = X, g = G;
        X = TrialX;
        G = TrialG;
        TrialX = x;
        TrialG = g;
    }

    /// <summary>
    /// An infinite slope against a bound, as a root has at 0, is no fault: it only says that the bound holds.
    /// Gives such slopes a finite size, and returns whether the trial gradient is then finite.
    /// </summary>
    public bool TameTrialGradient(double size)
    {
        Span<double> x = Span(TrialX), g = Span(TrialG);
        for (var i = 0; i < g.Length; i++)
        {
            if (!double.IsFinite(g[i]))
            {
                if (!Box.Blocks(i, x[i], g[i]))
                {
                    return false;
                }

                g[i] = Math.CopySign(size, g[i]);
            }
        }

        return true;
    }

    public void Dispose() => Blocks.Dispose();

    /// <summary>All bits set in the lanes that are on a bound and head out of the box.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Vector<double> Leaves(
        Vector<double> x, Vector<double> heading, Vector<double> lower, Vector<double> upper)
    {
        var ahead = Vector.ConditionalSelect(Vector.LessThan<double>(heading, Vector<double>.Zero), lower, upper);
        return Vector.Equals<double>(x, ahead);
    }

    [MethodImpl(AggressiveInlining)]
    private static Vector<double> Clamp(Vector<double> x, Vector<double> lower, Vector<double> upper) =>
        Vector.MinNative(Vector.MaxNative(x, lower), upper);

    [MethodImpl(AggressiveOptimization)]
    private void PlaceBlock(int first, int end, double* totals)
    {
        Vector<double>* x = X, d = D, lower = Lower, upper = Upper, trial = TrialX;
        var multiple = new Vector<double>(length);
        for (nint i = first; i < end; i++)
        {
            trial[i] = Clamp(x[i] + multiple * d[i], lower[i], upper[i]);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void CompareBlock(int first, int end, double* totals)
    {
        Vector<double>* x0 = X, g0 = G, x1 = TrialX, g1 = TrialG, d = D, lower = Lower, upper = Upper, ss = S, ys = Y;
        Vector<double> before = default, curvature = default, along = default, step = default;
        Vector<double> change = default, point = default, steepest = default, extent = default;
        for (nint i = first; i < end; i++)
        {
            Vector<double> x = x1[i], g = g1[i], s = x - x0[i], y = g - g0[i];
            var moved = Vector.AndNot(y, Vector.Equals<double>(s, Vector<double>.Zero));
            before += g0[i] * s;
            curvature += s * y;
            along += Vector.AndNot(g * d[i], Leaves(x, d[i], lower[i], upper[i]));
            step += s * s;
            change += moved * moved;
            point += x * x;
            steepest = Vector.MaxNative(steepest, Vector.AndNot(Vector.Abs(g), Leaves(x, -g, lower[i], upper[i])));
            extent = Vector.MaxNative(extent, Vector.Abs(x));
            ss[i] = s;
            ys[i] = y;
        }

        totals[0] = Vector.Sum(before);
        totals[1] = Vector.Sum(curvature);
        totals[2] = Vector.Sum(along);
        totals[3] = Vector.Sum(step);
        totals[4] = Vector.Sum(change);
        totals[5] = Vector.Sum(point);
        totals[6] = Blocks.Largest(steepest);
        totals[7] = Blocks.Largest(extent);
    }
}
