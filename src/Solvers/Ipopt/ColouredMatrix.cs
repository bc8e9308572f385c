namespace Termwise.Solvers;

/// <summary>A matrix, or its transpose, times a vector.</summary>
internal delegate void Product(ReadOnlySpan<double> vector, Span<double> result);

/// <summary>
/// Recovers a sparse matrix from a few products. Columns that share no row get one colour and one product (Curtis,
/// Powell and Reid). A few long rows would force a colour on every column, so each takes a transposed product instead.
/// </summary>
internal sealed class ColouredMatrix
{
    private readonly int rowCount, columnCount;

    // For each product: whether it is transposed, where its vector is 1, and which entries it gives.
    private readonly List<(bool IsTransposed, List<int> Ones, List<int> Entries)> products = [];

    /// <summary>
    /// Plans for a matrix with the given columns in each row. A symmetric one keeps its lower triangle.
    /// </summary>
    public ColouredMatrix(int[][] pattern, int columnCount, bool isSymmetric = false)
    {
        (rowCount, this.columnCount) = (pattern.Length, columnCount);
        var isLong = LongRows(pattern);
        HasLongRow = pattern.Any(row => row.Length > 10 * Math.Sqrt(columnCount));
        var colours = Colour(pattern, isLong);
        List<int> rows = [], columns = [];
        for (var row = 0; row < pattern.Length; row++)
        {
            Core.Interruption.Check();
            if (isLong[row])
            {
                products.Add((true, [row], []));
            }

            foreach (var column in pattern[row].Where(column => !isSymmetric || column <= row))
            {
                products[isLong[row] ? products.Count - 1 : colours[column]].Entries.Add(rows.Count);
                rows.Add(row);
                columns.Add(column);
            }
        }

        (Rows, Columns) = ([.. rows], [.. columns]);
    }

    /// <summary>The row of each entry.</summary>
    public int[] Rows { get; }

    public int[] Columns { get; }

    public bool HasLongRow { get; }

    public int Products => products.Count;

    /// <summary>What <see cref="Fill"/> does, for exported code to do the same.</summary>
    public IEnumerable<(bool IsTransposed, List<int> Ones, List<int> Entries)> Recipe => products;

    public void Fill(Product times, Product transposedTimes, Span<double> entries)
    {
        double[] byColumn = new double[columnCount], byRow = new double[rowCount];
        foreach (var (isTransposed, ones, given) in products)
        {
            var (vector, result, places) = isTransposed ? (byRow, byColumn, Columns) : (byColumn, byRow, Rows);
            Array.Clear(vector);
            ones.ForEach(index => vector[index] = 1);
            (isTransposed ? transposedTimes : times)(vector, result);
            foreach (var entry in given)
            {
                entries[entry] = result[places[entry]];
            }
        }
    }

    /// <summary>
    /// Sets apart as many of the longest rows as makes their number plus the next one's length least.
    /// </summary>
    private static bool[] LongRows(int[][] pattern)
    {
        var order = Enumerable.Range(0, pattern.Length).OrderByDescending(row => pattern[row].Length).ToArray();
        var count =
            Enumerable.Range(0, order.Length + 1).MinBy(k => k + (k < order.Length ? pattern[order[k]].Length : 0));
        var isLong = new bool[pattern.Length];
        Array.ForEach(order[..count], row => isLong[row] = true);
        return isLong;
    }

    /// <summary>
    /// Gives each column the first colour that no column in a row of its own has, and lists the colours' products.
    /// </summary>
    private int[] Colour(int[][] pattern, bool[] isLong)
    {
        var rowsOf = new List<int>?[columnCount];
        for (var row = 0; row < pattern.Length; row++)
        {
            foreach (var column in isLong[row] ? [] : pattern[row])
            {
                (rowsOf[column] ??= []).Add(row);
            }
        }

        int[] colours = new int[columnCount], barredFor = new int[columnCount + 1];
        Array.Fill(barredFor, -1);
        for (var column = 0; column < columnCount; column++)
        {
            if (rowsOf[column] is not { } rows)
            {
                continue;
            }

            foreach (var row in rows)
            {
                Core.Interruption.Check();
                for (var k = 0; pattern[row][k] < column; k++)
                {
                    barredFor[colours[pattern[row][k]]] = column;
                }
            }

            colours[column] = barredFor.AsSpan().IndexOfAnyExcept(column);
            if (colours[column] == products.Count)
            {
                products.Add((false, [], []));
            }

            products[colours[column]].Ones.Add(column);
        }

        return colours;
    }
}
