namespace Termwise.Solvers;

/// <summary>
/// The last few pairs of a move s and the gradient's change y, as the compact BFGS matrix of L-BFGS-B. A variable that
/// the scaled gradient step carries to a bound is held there, and the quadratic model is minimised over the free ones.
/// That takes two passes over the pairs: one for all inner products, and one for the direction.
/// With no room for pairs, it is gradient descent with Barzilai and Borwein's step length.
/// </summary>
internal sealed unsafe class LimitedMemory : IMemory
{
    // The inner products of one pair with the free part of the gradient, the free part of the newest y,
    // and the held part of the newest s.
    private const int YG = 0, SG = 1, YY = 2, SY = 3, YS = 4, SS = 5, Products = 6;

    private readonly SearchPath path;
    private readonly Metric metric;
    private readonly int capacity;
    private readonly Vector<double>* free;
    private readonly Vector<double>*[] s, y;
    private readonly BlockKernel multiply, combine;

    // By pair, oldest first: s·y; Y'Y over the free variables; S'S over the held ones; and a mixed matrix that is
    // S'Y over the held ones below its diagonal, and -S'Y over the free ones elsewhere.
    private readonly double[] curvatures;
    private readonly double[,] freeYY, heldSS, mixed;
    private readonly double[] system, scales, weights;
    private int count;
    private double stepLength;

    public LimitedMemory(SearchPath path, int capacity)
    {
        (this.path, this.capacity, metric) = (path, capacity, new Metric(path));
        free = path.Blocks.Take();
        s = new Vector<double>*[capacity];
        y = new Vector<double>*[capacity];
        for (var j = 0; j < capacity; j++)
        {
            s[j] = path.Blocks.Take();
            y[j] = path.Blocks.Take();
        }

        curvatures = new double[capacity];
        freeYY = new double[capacity, capacity];
        heldSS = new double[capacity, capacity];
        mixed = new double[capacity, capacity];
        system = new double[2 * capacity * (2 * capacity + 1)];
        scales = new double[capacity];
        weights = new double[2 * capacity];
        (multiply, combine) = (MultiplyBlock, CombineBlock);
    }

    /// <summary>As many pairs as stay in the cache, within the range in which more pairs save iterations.</summary>
    public static int Capacity(int size) => Math.Clamp(100_000 / Math.Max(size, 1), 6, 16);

    public static int Vectors(int pairs) => 2 * pairs + 1 + Metric.Vectors;

    public static int Totals(int pairs) => Products * pairs + 3 * pairs * pairs;

    public void Forget(double stepLength)
    {
        (count, this.stepLength) = (0, stepLength);
        metric.Reset();
    }

    public void Learn(in Move move)
    {
        if (capacity == 0)
        {
            stepLength = move.Curvature / move.ChangeSquared;
            return;
        }

        count = metric.Review() ? 0 : count;
        stepLength = move.Curvature / metric.Weigh(move);
        if (count == capacity)
        {
            DropOldest();
        }

        Vector<double>* spareS = s[count], spareY = y[count];
        s[count] = path.S;
        y[count] = path.Y;
        path.S = spareS;
        path.Y = spareY;
        curvatures[count++] = move.Curvature;
    }

    public double Aim()
    {
        if (count > 0)
        {
            var totals = path.Blocks.Run(multiply, Totals(count));
            Update(totals);
            SolveForWeights(totals);
        }

        return path.Blocks.Run(combine, 1)[0];
    }

    private void DropOldest()
    {
        Vector<double>* oldestS = s[0], oldestY = y[0];
        count--;
        for (var i = 0; i < count; i++)
        {
            s[i] = s[i + 1];
            y[i] = y[i + 1];
            curvatures[i] = curvatures[i + 1];
            for (var j = 0; j < count; j++)
            {
                freeYY[i, j] = freeYY[i + 1, j + 1];
                heldSS[i, j] = heldSS[i + 1, j + 1];
                mixed[i, j] = mixed[i + 1, j + 1];
            }
        }

        s[count] = oldestS;
        y[count] = oldestY;
    }

    /// <summary>
    /// Corrects the matrices for the variables that changed sides, and writes the newest pair's entries.
    /// </summary>
    private void Update(ReadOnlySpan<double> totals)
    {
        var corrections = totals[(Products * count)..];
        for (var i = 0; i < count; i++)
        {
            for (var j = 0; j < count; j++)
            {
                var at = 3 * (i * count + j);
                freeYY[i, j] -= corrections[at];
                heldSS[i, j] += corrections[at + 1];
                mixed[i, j] += corrections[at + 2];
            }
        }

        var newest = count - 1;
        for (var j = 0; j < count; j++)
        {
            var products = totals[(Products * j)..];
            freeYY[newest, j] = freeYY[j, newest] = products[YY];
            heldSS[newest, j] = heldSS[j, newest] = products[SS];
            mixed[newest, j] = products[YS];
            mixed[j, newest] = -products[SY];
        }
    }

    /// <summary>The Sherman-Morrison-Woodbury system, with each pair scaled to s·y = 1.</summary>
    private void SolveForWeights(ReadOnlySpan<double> totals)
    {
        int size = 2 * count, width = size + 1;
        for (var i = 0; i < count; i++)
        {
            scales[i] = 1 / Math.Sqrt(curvatures[i]);
        }

        for (var i = 0; i < count; i++)
        {
            int upper = i * width, lower = (count + i) * width;
            for (var j = 0; j < count; j++)
            {
                var scale = scales[i] * scales[j];
                system[upper + j] = -stepLength * freeYY[i, j] * scale - (i == j ? 1 : 0);
                system[upper + count + j] = mixed[j, i] * scale;
                system[lower + j] = mixed[i, j] * scale;
                system[lower + count + j] = heldSS[i, j] / stepLength * scale;
            }

            system[upper + size] = totals[Products * i + YG] * stepLength * scales[i];
            system[lower + size] = totals[Products * i + SG] * scales[i];
        }

        Dense.Solve(system, size);
        for (var i = 0; i < count; i++)
        {
            weights[2 * i] = -stepLength * scales[i] * system[i * width + size];
            weights[2 * i + 1] = -scales[i] * system[(count + i) * width + size];
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void MultiplyBlock(int first, int end, double* totals)
    {
        // Three temporaries, and room to align them.
        var room = stackalloc double[3 * Blocks.Length + Lanes.Line];
        var parts = (Vector<double>*)(((nint)room + 63) & ~63);
        var corrections = totals + Products * count;
        new Span<double>(corrections, 3 * count * count).Clear();

        Vector<double>* x = path.X, g = path.G, lower = path.Lower, upper = path.Upper, mask = free;
        Vector<double>* newS = s[count - 1], newY = y[count - 1], scale = metric.Scales, part = parts;
        var length = new Vector<double>(stepLength);
        for (nint i = first; i < end; i++, part += 3)
        {
            // Distances are compared, not places, lest a step too short to change x look like one to a bound.
            Vector<double> slope = g[i] * scale[i], pull = length * slope * scale[i];
            var isFree =
                Vector.LessThan<double>(pull, x[i] - lower[i]) & Vector.GreaterThan<double>(pull, x[i] - upper[i]);
            part[0] = slope & isFree;
            part[1] = newY[i] & isFree;
            part[2] = Vector.AndNot(newS[i], isFree);
            if (Vector.AsVectorInt64(isFree) != Vector.AsVectorInt64(mask[i]))
            {
                ChangeSides(i, isFree, corrections);
            }
        }

        for (var j = 0; j < count; j++, totals += Products)
        {
            Vector<double>* sj = s[j], yj = y[j];
            Vector<double> yg = default, sg = default, yy = default, sy = default, ys = default, ss = default;
            part = parts;
            for (nint i = first; i < end; i++, part += 3)
            {
                Vector<double> move = sj[i], change = yj[i], freeG = part[0], freeY = part[1], heldS = part[2];
                yg = Vector.MultiplyAddEstimate(change, freeG, yg);
                sg = Vector.MultiplyAddEstimate(move, freeG, sg);
                yy = Vector.MultiplyAddEstimate(change, freeY, yy);
                sy = Vector.MultiplyAddEstimate(move, freeY, sy);
                ys = Vector.MultiplyAddEstimate(change, heldS, ys);
                ss = Vector.MultiplyAddEstimate(move, heldS, ss);
            }

            totals[YG] = Vector.Sum(yg);
            totals[SG] = Vector.Sum(sg);
            totals[YY] = Vector.Sum(yy);
            totals[SY] = Vector.Sum(sy);
            totals[YS] = Vector.Sum(ys);
            totals[SS] = Vector.Sum(ss);
        }
    }

    /// <summary>
    /// Adds the older pairs' products at each variable that is newly held, and subtracts them at each freed.
    /// </summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void ChangeSides(nint index, Vector<double> isFree, double* corrections)
    {
        var was = Vector.AsVectorInt64(free[index]);
        free[index] = isFree;
        for (var lane = 0; lane < Vector<double>.Count; lane++)
        {
            double sign = Vector.AsVectorInt64(isFree)[lane] - was[lane];
            for (var i = 0; sign != 0 && i < count - 1; i++)
            {
                double si = sign * ((double*)(s[i] + index))[lane], yi = sign * ((double*)(y[i] + index))[lane];
                var row = corrections + 3 * i * count;
                for (var j = 0; j < count - 1; j++, row += 3)
                {
                    double sj = ((double*)(s[j] + index))[lane], yj = ((double*)(y[j] + index))[lane];
                    row[0] += yi * yj;
                    row[1] += si * sj;
                    row[2] += si * yj;
                }
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void CombineBlock(int first, int end, double* totals)
    {
        Vector<double>* d = path.D, g = path.G, mask = free, scale = metric.Scales;
        var length = new Vector<double>(-stepLength);
        for (nint i = first; i < end; i++)
        {
            d[i] = length * g[i] * scale[i];
        }

        for (var j = 0; j < count; j++)
        {
            Vector<double>* sj = s[j], yj = y[j];
            Vector<double> ofY = new(weights[2 * j]), ofS = new(weights[2 * j + 1]);
            for (nint i = first; i < end; i++)
            {
                d[i] += Vector.MultiplyAddEstimate(ofY, yj[i], ofS * sj[i]) & mask[i];
            }
        }

        for (nint i = first; i < end; i++)
        {
            d[i] *= scale[i];
        }

        path.AimBlock(first, end, totals);
    }
}
