namespace Termwise.Runtime.Tests;

public class MatrixTests
{
    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(3000, 200, 1)]
    [InlineData(200, 3000, 1)]
    [InlineData(1, 300, 1500)]
    [InlineData(1, 100_000, 1)]
    [InlineData(500, 401, 25)]
    [InlineData(41, 2500, 26)]
    [InlineData(1100, 33, 10)]
    [InlineData(130, 600, 131)]
    [InlineData(5, 70, 2000)]
    [InlineData(64, 1, 64)]
    public void A_product_is_right_with_either_factor_transposed(int rows, int depth, int columns)
    {
        var random = new Random(rows);
        for (var layout = 0; layout < 4; layout++)
        {
            Strides left = layout % 2 == 0 ? new(depth, 1) : new(1, rows);
            Strides right = layout < 2 ? new(columns, 1) : new(1, depth);
            Check(new(rows, depth, columns, left, right), random, accumulate: false);
        }
    }

    [Fact]
    public void Products_of_any_small_shape_and_strides_are_right_at_each_width()
    {
        var random = new Random(3);
        for (var trial = 0; trial < 300; trial++)
        {
            var (rows, depth, columns) = (Size(), Size(), Size());
            var width = random.GetItems(FourierTests.Widths, 1)[0];
            Check(
                new(rows, depth, columns, Layout(rows, depth), Layout(depth, columns)) { Width = width },
                random,
                trial % 2 == 0);
        }

        int Size() => random.Next(1, random.Next(2) == 0 ? 6 : 80);

        Strides Layout(int rows, int columns) => random.Next(7) switch
        {
            < 2 => new(columns + random.Next(3), 1),
            < 4 => new(1, rows + random.Next(3)),
            4 => new(2 * columns, 2),
            5 => new(0, 1),
            _ => new(-columns, -1),
        };
    }

    /// <summary>What the strides step over is NaN, so that reading it shows.</summary>
    private static Fenced Matrix(Random random, int rows, int columns, Strides strides, out int origin)
    {
        var last = (int)((rows - 1) * strides.Row + (columns - 1) * strides.Column);
        var matrix = new Fenced(Math.Abs(last) + 1);
        origin = Math.Max(0, -last);
        for (var i = 0; i < rows * columns; i++)
        {
            matrix.Span[origin + (int)(i / columns * strides.Row + i % columns * strides.Column)] = random.Next(-9, 10);
        }

        return matrix;
    }

    /// <summary>Small whole numbers multiply exactly, in any order.</summary>
    private static void Check(ProductShape shape, Random random, bool accumulate)
    {
        using var left = Matrix(random, shape.Rows, shape.Depth, shape.Left, out var leftOrigin);
        using var right = Matrix(random, shape.Depth, shape.Columns, shape.Right, out var rightOrigin);
        using var result = new Fenced(shape.Rows * shape.Columns);
        var operands = new Operands(left.Address + 8 * leftOrigin, right.Address + 8 * rightOrigin, result.Address, 0);
        if (accumulate)
        {
            var block = new BlockProduct(shape);
            using var packed = new Fenced(block.PackedLength);
            result.Span.Fill(7);
            block.Pack(operands.Second, packed.Address);
            block.Run(operands.First, operands.Second, packed.Address, result.Address, accumulate);
        }
        else
        {
            Fenced.RunBackwards(Matrices.Plan(shape), operands);
        }

        double[] a = left.Span.ToArray(), b = right.Span.ToArray();
        for (var i = 0; i < result.Span.Length; i++)
        {
            double sum = accumulate ? 7 : 0;
            for (var k = 0; k < shape.Depth; k++)
            {
                sum += a[leftOrigin + i / shape.Columns * shape.Left.Row + k * shape.Left.Column]
                    * b[rightOrigin + k * shape.Right.Row + i % shape.Columns * shape.Right.Column];
            }

            if (sum != result.Span[i])
            {
                Assert.Fail($"{shape}: element {i} is {result.Span[i]}, not {sum}");
            }
        }
    }
}
