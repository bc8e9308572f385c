using System.Numerics;

namespace Termwise.Runtime;

/// <summary>
/// Solves for the columns of a dense matrix, which is the second operand. A task takes a strip of columns through its
/// own scratch, where they fill whole vectors.
/// </summary>
internal abstract unsafe class SolvePlan : StagedPlan<Arrays>
{
    private const int Strip = 24;

    private readonly int columns, grain;

    protected SolvePlan(int order, int columns, Strides triangles, int width)
    {
        (Order, this.columns, grain) = (order, columns, Math.Max(width, Vector<double>.Count));
        Pitch = (int)Lanes.RoundUp(Math.Min(columns, Strip), grain);
        Substitution = new(order, triangles, Pitch, width);
        ScratchLength = (long)order * Pitch;
        WorthSharing = columns > Strip && (double)order * order * columns > 1 << 21;
    }

    protected int Order { get; }

    /// <summary>From one row of a strip to the next.</summary>
    protected int Pitch { get; }

    protected Substitution Substitution { get; }

    public override int Tasks(int stage) => (int)Lanes.Cover(columns, Strip);

    [MethodImpl(AggressiveOptimization)]
    public override void Run(int stage, int first, int end, Arrays operands, nint shared, nint scratch)
    {
        var strip = (double*)scratch;
        for (var start = first * Strip; start < Math.Min(columns, end * Strip); start += Strip)
        {
            var count = Math.Min(Strip, columns - start);
            var padded = (int)Lanes.RoundUp(count, grain);
            if (count < Pitch)
            {
                Planes.Clear(strip, ScratchLength);
            }

            for (long row = 0; row < Order; row++)
            {
                Row.Scale(operands[1] + row * columns + start, 1, strip + row * Pitch, count);
            }

            Solve(operands[0], strip, padded);
            for (long row = 0; row < Order; row++)
            {
                Row.Scale(strip + row * Pitch, 1, operands[2] + row * columns + start, count);
            }
        }
    }

    protected abstract void Solve(double* matrix, double* strip, int count);
}

/// <summary>The first operand is a dense lower triangle, such as a Cholesky factor.</summary>
internal sealed unsafe class TriangularSolvePlan(int order, int columns, bool transposed, int width)
    : SolvePlan(order, columns, transposed ? new(1, order) : new(order, 1), width)
{
    protected override void Solve(double* matrix, double* strip, int count)
    {
        if (transposed)
        {
            Substitution.Backward(matrix, hasUnitDiagonal: false, strip, count);
        }
        else
        {
            Substitution.Forward(matrix, hasUnitDiagonal: false, strip, 0, Order, count);
        }
    }
}

/// <summary>The first operand holds <see cref="LuFactors"/>.</summary>
internal sealed unsafe class LuSolvePlan(int order, int columns, bool transposed, int width)
    : SolvePlan(order, columns, transposed ? new(1, Row.Pitch(order)) : new(Row.Pitch(order), 1), width)
{
    [MethodImpl(AggressiveOptimization)]
    protected override void Solve(double* matrix, double* strip, int count)
    {
        var factors = new LuFactors(matrix, Order);
        if (!transposed)
        {
            Scale(factors.Scales, strip, count);
            factors.Swap(0, Order, strip, Pitch, count);
        }

        // Leading zeros stay, which spares a third of the work of an inverse.
        var skipped = 0;
        while (skipped + Update.Leaf < Order && AreZero(strip + (long)skipped * Pitch, Update.Leaf * Pitch))
        {
            skipped += Update.Leaf;
        }

        var rest = strip + (long)skipped * Pitch;
        Substitution.Forward(factors.At(skipped, skipped), !transposed, rest, 0, Order - skipped, count);
        Substitution.Backward(factors.Matrix, transposed, strip, count);
        if (transposed)
        {
            for (var row = Order - 1; row >= 0; row--)
            {
                Row.Swap(strip + (long)row * Pitch, strip + factors.Swaps[row] * Pitch, count);
            }

            Scale(factors.Scales, strip, count);
        }
    }

    private static bool AreZero(double* start, int count) => !new Span<long>(start, count).ContainsAnyExcept(0);

    [MethodImpl(AggressiveInlining)]
    private void Scale(double* scales, double* strip, int count)
    {
        for (var row = 0; row < Order; row++, strip += Pitch)
        {
            Row.Scale(strip, scales[row], strip, count);
        }
    }
}
