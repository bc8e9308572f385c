namespace Termwise.Runtime.Tests;

/// <summary>Doubles between two fences of NaN, which spoil a result if read and show if written. Unaligned.</summary>
internal sealed unsafe class Fenced : IDisposable
{
    private const int Fence = 33;
    private const long Mark = 0x7FF8_0000_0000_1234;

    private readonly NativeBuffer buffer;
    private readonly int length;

    public Fenced(long length)
    {
        this.length = (int)length;
        buffer = new NativeBuffer(length + 2 * Fence);
        buffer.Span.Fill(BitConverter.Int64BitsToDouble(Mark));
    }

    public Fenced(double[] values)
        : this(values.Length) => values.CopyTo(Span);

    public nint Address => buffer.Address + Fence * sizeof(double);

    public Span<double> Span => buffer.Span.Slice(Fence, length);

    public static double[] Noise(Random random, long count) =>
        [.. Enumerable.Range(0, (int)count).Select(_ => 2 * random.NextDouble() - 1)];

    /// <summary>
    /// Runs a plan with each stage's tasks one by one, backwards, on scratch that holds nothing of use.
    /// </summary>
    public static void RunBackwards<TOperands>(StagedPlan<TOperands> plan, TOperands operands)
    {
        using Fenced shared = new(plan.SharedLength), scratch = new(plan.ScratchLength);
        for (var stage = 0; stage < plan.Stages; stage++)
        {
            for (var task = plan.Tasks(stage) - 1; task >= 0; task--)
            {
                scratch.Span.Fill(double.NaN);
                plan.Run(stage, task, task + 1, operands, shared.Address, scratch.Address);
            }
        }
    }

    public void Dispose()
    {
        double[] fences = [.. buffer.Span[..Fence], .. buffer.Span[^Fence..]];
        buffer.Dispose();
        Assert.All(fences, value => Assert.Equal(Mark, BitConverter.DoubleToInt64Bits(value)));
    }
}
