namespace Termwise.Solvers;

/// <summary>
/// The whole BFGS matrix, which for a few variables is smaller than the pairs that made it. It forgets no direction,
/// so it learns the variables' scales, and its model is minimised from bound to bound.
/// </summary>
internal sealed unsafe class FullMemory(SearchPath path) : IMemory
{
    public const int MostVariables = 64;

    private readonly int size = path.Box.Size;
    private readonly double[] matrix = new double[path.Box.Size * path.Box.Size];
    private readonly double[] system = new double[path.Box.Size * (path.Box.Size + 1)];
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

        while (free.Count > 0 && Advance(x, g, d) is { } blocked)
        {
            free.Remove(blocked);
        }

        return path.Aim();
    }

    private Span<double> Row(int index) => matrix.AsSpan(index * size, size);

    /// <summary>Moves towards the model's minimum over the free variables. Returns the one that meets a bound.</summary>
    private int? Advance(Span<double> x, Span<double> g, Span<double> d)
    {
        int count = free.Count, width = count + 1;
        for (var k = 0; k < count; k++)
        {
            // Rows are scaled as a unit diagonal would have them, so that units do not decide the pivots.
            var row = Row(free[k]);
            var scale = 1 / Math.Sqrt(row[free[k]]);
            for (var j = 0; j < count; j++)
            {
                system[k * width + j] = row[free[j]] * scale;
            }

            system[k * width + count] = -(g[free[k]] + Dense.Dot(row, d)) * scale;
        }

        Dense.Solve(system, count);
        var (share, blocked, landing) = (1.0, (int?)null, 0.0);
        for (var k = 0; k < count; k++)
        {
            var (i, step) = (free[k], system[k * width + count]);
            var room = (step < 0 ? path.Box.Lower[i] : path.Box.Upper[i]) - x[i];
            if (step != 0 && (room - d[i]) / step < share)
            {
                (share, blocked, landing) = (Math.Max(0, (room - d[i]) / step), i, room);
            }
        }

        for (var k = 0; k < count; k++)
        {
            d[free[k]] += share * system[k * width + count];
        }

        if (blocked is { } index)
        {
            // A hair too far, so that the projection lands on the bound exactly.
            d[index] = landing * (1 + 2 * Dense.Epsilon);
        }

        return blocked;
    }
}
