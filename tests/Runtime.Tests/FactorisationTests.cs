namespace Termwise.Runtime.Tests;

public unsafe class FactorisationTests
{
    public static TheoryData<int> Orders => [1, 2, 3, 7, 8, 9, 12, 16, 21, 47, 48, 49, 100, 147, 250];

    [Theory]
    [MemberData(nameof(Orders))]
    public void A_solution_leaves_a_residual_of_rounding(int n)
    {
        var random = new Random(n);
        foreach (var width in FourierTests.Widths)
        {
            var a = Fenced.Noise(random, n * n);
            var factors = Lu(a, width);
            foreach (var columns in new[] { 1, 5, 24, 61 })
            {
                var b = Fenced.Noise(random, n * columns);
                AssertSolves(a, Run(new LuSolvePlan(n, columns, false, width), b.Length, factors, b), b);
                AssertSolves(Transpose(a), Run(new LuSolvePlan(n, columns, true, width), b.Length, factors, b), b);
            }

            var identity = Matrix(n, (i, j) => i == j ? 1 : 0);
            AssertSolves(Transpose(a), Run(new LuSolvePlan(n, n, true, width), n * n, factors, identity), identity);
        }
    }

    [Theory]
    [MemberData(nameof(Orders))]
    public void A_Cholesky_factor_is_a_triangle_whose_square_is_the_symmetric_part(int n)
    {
        var random = new Random(n);
        foreach (var width in FourierTests.Widths)
        {
            var a = Matrix(n, (i, j) => random.NextDouble() + (i == j ? n : 0));
            var lower = Run(new CholeskyPlan(n, width), n * n, a);
            Assert.Equal(Matrix(n, (i, j) => j > i ? 0 : lower[i * n + j]), lower);
            Assert.All(Enumerable.Range(0, n), i => Assert.True(lower[i * n + i] > 0));
            AssertSolves(lower, Transpose(lower), Matrix(n, (i, j) => (a[i * n + j] + a[j * n + i]) / 2));

            var columns = random.Next(1, 40);
            var b = Fenced.Noise(random, n * columns);
            foreach (var transposed in new[] { false, true })
            {
                var x = Run(new TriangularSolvePlan(n, columns, transposed, width), b.Length, lower, b);
                AssertSolves(transposed ? Transpose(lower) : lower, x, b);
            }
        }
    }

    [Theory]
    [InlineData(1.0)]
    [InlineData(1.7e308)]
    [InlineData(1e-310)]
    public void The_logarithm_of_a_determinant_stays_in_range(double scale)
    {
        // A Hadamard matrix of order n has the determinant ±n^(n/2).
        const int n = 128;
        var a = Matrix(n, (i, j) => int.PopCount(i & j) % 2 == 0 ? scale : -scale);
        var expected = n * (Math.Log(n) / 2 + Math.Log(scale));
        Assert.Equal(expected, Lu(a)[0], 1e-14 * Math.Abs(expected));
    }

    [Theory]
    [InlineData(0.0)]
    [InlineData(1.0, 2.0, 2.0, 4.0)]
    [InlineData(0.1, 0.3, 0.3, 0.9)]
    [InlineData(1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0)]
    [InlineData(0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9)]
    [InlineData(1e-100, 2.0, 3e100, 4e-100, 5.0, 6e100, 7e-100, 8.0, 9e100)]
    public void A_singular_matrix_gives_NaN_throughout(params double[] a) => AssertRefused(a);

    [Fact]
    public void A_matrix_of_lower_rank_gives_NaN_in_any_units()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 1500; trial++)
        {
            var n = random.Next(2, trial % 10 == 0 ? 120 : 12);
            var rank = trial % 2 == 0 ? n - 1 : random.Next(1, n);
            double[] left = Thin(n, rank), right = Thin(n, rank), rows = Units(random, n), columns = Units(random, n);
            double[] general = Product(left, Transpose(right)), square = Product(left, Transpose(left));
            AssertRefused(Matrix(n, (i, j) => rows[i] * general[i * n + j] * columns[j]));
            AssertRefused(Matrix(n, (i, j) => rows[i] * square[i * n + j] * rows[j]));
        }

        double[] Thin(int n, int rank) =>
            Matrix(n, (_, j) => j >= rank || random.Next(3) == 0 ? 0 : random.Next(-9, 10));
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    [InlineData(double.NegativeInfinity)]
    public void One_element_that_is_not_finite_gives_NaN_throughout(double value)
    {
        const int n = 19;
        for (var place = 0; place < n * n; place++)
        {
            AssertRefused(Matrix(n, (i, j) => i * n + j == place ? value : i == j ? 1 : 0));
        }
    }

    [Fact]
    public void An_indefinite_matrix_has_no_Cholesky_factor()
    {
        const int n = 60;
        for (var negative = 0; negative < n; negative++)
        {
            var a = Matrix(n, (i, j) => i != j ? 0.01 : i == negative ? -1 : 1);
            Assert.All(Run(new CholeskyPlan(n, Lanes.Width), n * n, a), value => Assert.Equal(double.NaN, value));
        }
    }

    [Theory]
    [InlineData(1e100, 1.0, 0.0)]
    [InlineData(1.0, 1e100, 0.0)]
    [InlineData(1e250, 1.0, 0.0)]
    [InlineData(1.0, 1e200, 0.0)]
    [InlineData(1e100, 1.0, 0.7)]
    [InlineData(1.0, 1e100, 0.7)]
    [InlineData(1e100, 1e100, 0.0)]
    [InlineData(1e6, 1e6, 0.7)]
    public void Units_do_not_spoil_a_regular_matrix(double rowRange, double columnRange, double shareOfZeros)
    {
        var random = new Random(2);
        for (var trial = 0; trial < 500; trial++)
        {
            var n = random.Next(1, 30);
            var plain = Matrix(n, (i, j) => i == j ? n : random.NextDouble() < shareOfZeros ? 0 : random.NextDouble());
            double[] rows = Units(random, n, rowRange), columns = Units(random, n, columnRange);
            var x = Fenced.Noise(random, n);
            var factors = Lu(Matrix(n, (i, j) => rows[i] * plain[i * n + j] * columns[j]));
            double[] b = [.. Product(plain, x).Zip(rows, (side, unit) => side * unit)];
            var found = Run(new LuSolvePlan(n, 1, false, Lanes.Width), n, factors, b);
            Assert.All(Enumerable.Range(0, n), j => Assert.Equal(x[j], found[j] * columns[j], 1e-9));
            Assert.Equal(Lu(plain)[0] + rows.Sum(Math.Log) + columns.Sum(Math.Log), factors[0], 1e-8);
        }
    }

    [Fact]
    public void An_ill_conditioned_matrix_is_factored_while_some_digits_are_left()
    {
        var hilbert = Matrix(10, (i, j) => 1.0 / (i + j + 1));
        Assert.Equal(Math.Log(2.164179226431492e-53), Lu(hilbert)[0], 1e-3);

        const int n = 300;
        var kernel = Matrix(n, (i, j) => Math.Exp(-Math.Pow((i - j) / 100.0, 2)) + (i == j ? 1e-11 : 0));
        var lower = Run(new CholeskyPlan(n, Lanes.Width), n * n, kernel);
        var expected = Enumerable.Range(0, n).Sum(i => 2 * Math.Log(lower[i * n + i]));
        Assert.InRange(Lu(kernel)[0] - expected, -0.01, 0.01);
    }

    [Fact]
    public void The_order_of_tasks_changes_no_bit_and_a_run_allocates_nothing()
    {
        const int n = 203;
        var random = new Random(3);
        var a = Matrix(n, (i, j) => random.NextDouble() + (i == j ? n : 0));
        var factors = Lu(Fenced.Noise(random, n * n));
        Check(new LuPlan(n, Lanes.Width), factors.Length, Fenced.Noise(random, n * n));
        Check(new CholeskyPlan(n, Lanes.Width), n * n, a);
        Check(new LuSolvePlan(n, n, true, Lanes.Width), n * n, factors, a);

        void Check(StagedPlan<Arrays> plan, int length, double[] matrix, double[]? sides = null)
        {
            using Fenced first = new(matrix), second = new(sides ?? []), result = new(length);
            using Fenced shared = new(plan.SharedLength), scratch = new(plan.ScratchLength);
            var table = stackalloc[] { first.Address, (sides is null ? result : second).Address, result.Address };
            var operands = new Arrays((nint)table);
            plan.RunAll(operands, shared.Address, scratch.Address);
            var before = GC.GetAllocatedBytesForCurrentThread();
            plan.RunAll(operands, shared.Address, scratch.Address);
            Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
            Assert.Equal(Run(plan, length, matrix, sides), result.Span.ToArray());
        }
    }

    private static void AssertRefused(double[] a)
    {
        var (n, factors) = (Order(a), Lu(a));
        var symmetric = Transpose(a).SequenceEqual(a) || !a.All(double.IsFinite);
        double[] results =
        [
            factors[0],
            .. Run(new LuSolvePlan(n, 1, false, Lanes.Width), n, factors, new double[n]),
            .. Run(new LuSolvePlan(n, 1, true, Lanes.Width), n, factors, new double[n]),
            .. symmetric ? Run(new CholeskyPlan(n, Lanes.Width), n * n, a) : [],
        ];
        Assert.True(results.All(double.IsNaN), $"order {n}, symmetric {symmetric}, log |det| {factors[0]}");
    }

    private static void AssertSolves(double[] a, double[] x, double[] b)
    {
        var bound = 2e-15 * Order(a) * a.Max(Math.Abs) * x.Max(Math.Abs);
        Assert.All(Product(a, x).Zip(b), pair => Assert.InRange(pair.First - pair.Second, -bound, bound));
    }

    private static double[] Lu(double[] a, int? width = null) =>
        Run(new LuPlan(Order(a), width ?? Lanes.Width), (int)LuFactors.Length(Order(a)), a);

    private static double[] Run(StagedPlan<Arrays> plan, int length, double[] matrix, double[]? sides = null)
    {
        using Fenced first = new(matrix), second = new(sides ?? []), result = new(length);
        var table = stackalloc[] { first.Address, (sides is null ? result : second).Address, result.Address };
        Fenced.RunBackwards(plan, new Arrays((nint)table));
        return result.Span.ToArray();
    }

    private static int Order(double[] a) => (int)Math.Sqrt(a.Length);

    private static double[] Units(Random random, int n, double range = 1e30) =>
        [.. Fenced.Noise(random, n).Select(exponent => Math.Pow(range, exponent))];

    private static double[] Matrix(int n, Func<int, int, double> element) =>
        [.. Enumerable.Range(0, n * n).Select(place => element(place / n, place % n))];

    private static double[] Transpose(double[] a) => Matrix(Order(a), (i, j) => a[j * Order(a) + i]);

    private static double[] Product(double[] a, double[] x)
    {
        var (n, columns, product) = (Order(a), x.Length / Order(a), new double[x.Length]);
        for (var place = 0; place < product.Length; place++)
        {
            for (var k = 0; k < n; k++)
            {
                product[place] += a[place / columns * n + k] * x[k * columns + place % columns];
            }
        }

        return product;
    }
}
