namespace Termwise.Solvers;

/// <summary>
/// The whole BFGS matrix, which for a few variables is smaller than the pairs that made it. It forgets no direction,
/// so it learns the variables' scales, and its model is minimised from bound to bound.
/// </summary>
internal sealed unsafe class FullMemory(SearchPath path, Watch watch) : IMemory
{
    /// <summary>The most variables for which this memory is the first choice.</summary>
    public const int MostVariables = 64;

    private const double MostWork = 2e7;

    private readonly int size = path.Box.Size;
    private readonly double[] matrix = new double[path.Box.Size * path.Box.Size];
    private readonly Cholesky cholesky = new(path.Box.Size);
    private readonly double[] product = new double[path.Box.Size];
    private readonly List<int> free = [];
    private bool isFresh;

    public void Forget(double stepLength)
    {
        Array.Clear(matrix);
        for (var i = 0; i < size; i++)
        {
            matrix[i * size + i] = 1 / stepLength;
        }

        isFresh = true;
    }

    public void Learn(in Move move)
    {
        Span<double> s = path.Span(path.S), y = path.Span(path.Y);
        for (var i = 0; i < size; i++)
        {
            product[i] = Dense.Dot(Row(i), s);
        }

        // The update soon corrects too little curvature but hardly too much, so the matrix is first scaled down.
        var expected = Dense.Dot(product, s);
        var scale = isFresh ? move.Curvature / expected : Math.Clamp(move.Curvature / expected, 0.5, 1);
        for (var i = 0; i < size; i++)
        {
            Dense.Add(Row(i), -product[i] / expected, product);
            Dense.Scale(Row(i), scale);
            Dense.Add(Row(i), y[i] / move.Curvature, y);
        }

        isFresh = false;
    }

    /// <summary>
    /// Replaces the matrix with differences of gradients, made positive definite. Updates know nothing of a direction
    /// that no step has taken, and a variable in the wrong units may never have been moved at all.
    /// </summary>
    /// <returns>False if it was interrupted, which leaves the matrix of no use.</returns>
    public bool Measure(LineSearch search, double unit)
    {
        Span<double> x = path.Span(path.X), g = path.Span(path.G), near = path.Span(path.TrialX), y = path.Span(path.Y);
        var roots = new double[size];
        for (var i = 0; i < size; i++)
        {
            if (watch.Interruption is not null)
            {
                return false;
            }

            var step = 1e-6 * (Math.Abs(x[i]) + 1e-3 * unit) * (g[i] > 0 ? -1 : 1);
            x.CopyTo(near);
            near[i] = path.Box.Clamp(i, x[i] + step);
            Row(i).Clear();
            if (near[i] != x[i] && double.IsFinite(search.Evaluate(1, out _)))
            {
                Dense.Add(Row(i), 1 / (near[i] - x[i]), y);
            }

            var diagonal = Math.Max(Math.Abs(Row(i)[i]), 4 * Dense.Epsilon * Math.Abs(g[i] / step));
            roots[i] = diagonal > 0 ? Math.Sqrt(diagonal) : 1;
        }

        // With a unit diagonal, a shift means the same to every variable. A row that was not measured stands alone.
        for (var i = 0; i < size; i++)
        {
            Row(i)[i] = 1;
            for (var j = 0; j < i; j++)
            {
                var (one, other) = (Row(i)[j], Row(j)[i]);
                Row(i)[j] = Row(j)[i] = one == 0 || other == 0
                    ? 0
                    : Math.Clamp((one + other) / 2 / roots[i] / roots[j], -1, 1);
            }
        }

        var (shift, all) = (1e-10, Enumerable.Range(0, size).ToList());
        while (shift < size && !cholesky.Factor(matrix, all, shift))
        {
            if (watch.Interruption is not null)
            {
                return false;
            }

            shift *= 10;
        }

        for (var i = 0; i < size; i++)
        {
            for (var j = 0; j < size; j++)
            {
                Row(i)[j] = (i == j ? 1 + 2 * shift : Row(i)[j]) * roots[i] * roots[j];
            }
        }

        isFresh = false;
        return true;
    }

    public double Aim()
    {
        Span<double> x = path.Span(path.X), g = path.Span(path.G), d = path.Span(path.D);
        d.Clear();
        free.Clear();
        for (var i = 0; i < size; i++)
        {
            if (!path.Box.Blocks(i, x[i], g[i]))
            {
                free.Add(i);
            }
        }

        // Any pass ends at a lower point of the model, so they may stop early. If rounding has spoilt the matrix, none
        // runs.
        var work = MostWork + 3.0 * size * size * size;
        while (work > 0
            && watch.Interruption is null
            && cholesky.Factor(matrix, free)
            && Advance(x, g, d) is { } blocked)
        {
            work -= Math.Pow(free.Count, 3);
            free.Remove(blocked);
        }

        return path.Aim();
    }

    private Span<double> Row(int index) => matrix.AsSpan(index * size, size);

    /// <summary>
    /// Moves towards the model's minimum over the free variables. Returns the one that meets a bound.
    /// </summary>
    private int? Advance(Span<double> x, Span<double> g, Span<double> d)
    {
        var count = free.Count;
        for (var k = 0; k < count; k++)
        {
            product[k] = -(g[free[k]] + Dense.Dot(Row(free[k]), d));
        }

        cholesky.Solve(product.AsSpan(0, count));
        var (share, blocked, landing) = (1.0, (int?)null, 0.0);
        for (var k = 0; k < count; k++)
        {
            var (i, step) = (free[k], product[k]);
            var room = (step < 0 ? path.Box.Lower[i] : path.Box.Upper[i]) - x[i];
            if (step != 0 && (room - d[i]) / step < share)
            {
                (share, blocked, landing) = (Math.Max(0, (room - d[i]) / step), i, room);
            }
        }

        for (var k = 0; k < count; k++)
        {
            d[free[k]] += share * product[k];
        }

        if (blocked is { } index)
        {
            // A hair too far, so that the projection lands on the bound exactly.
            d[index] = landing * (1 + 2 * Dense.Epsilon);
        }

        return blocked;
    }
}
