using BenchmarkDotNet.Attributes;
using MathNet.Numerics;
using Termwise.Runtime;

namespace Termwise.Benchmarks;

/// <summary>The runtime's solution of a dense real system, from the matrix on, beside LAPACK's.</summary>
public unsafe class Systems
{
    private readonly List<IDisposable> owned = [];
    private Action run = () => { };

    [Params("solve 500x500 for 1", "solve 500x500 for 500", "solve 100x100 for 1", "solve 8x8 for 1")]
    public string Kernel { get; set; } = "";

    private int Order => int.Parse(Kernel.Split(' ', 'x')[1], null);

    private int Sides => int.Parse(Kernel.Split(' ')[^1], null);

    [Benchmark(Baseline = true, Description = "OpenBLAS")]
    public void Native() => run();

    [Benchmark(Description = "Termwise")]
    public void Own() => run();

    [GlobalSetup(Target = nameof(Native))]
    public void SetUpNative()
    {
        var peer = new HandWrittenC("solve", [Order, Sides], Noise(Order * Order), Noise(Order * Sides));
        owned.Add(peer);
        run = () => peer.Evaluate();
    }

    [GlobalSetup(Target = nameof(Own))]
    public void SetUpOwn()
    {
        var factors = Buffer(LuFactors.Length(Order));
        var factor = Call(new LuPlan(Order, Lanes.Width), Buffer(Order * Order), factors);
        var solve = new LuSolvePlan(Order, Sides, transposed: false, Lanes.Width);
        run = factor + Call(solve, factors, Buffer(Order * Sides), Buffer(Order * Sides));
    }

    [GlobalCleanup]
    public void CleanUp()
    {
        owned.ForEach(one => one.Dispose());
        owned.Clear();
    }

    private static double[] Noise(long length) => Generate.Normal((int)length, 0, 1);

    private Action Call(StagedPlan<Arrays> plan, params nint[] arrays)
    {
        nint table = Buffer(arrays.Length), shared = Buffer(plan.SharedLength), scratch = Buffer(plan.ScratchLength);
        arrays.CopyTo(new Span<nint>((void*)table, arrays.Length));
        return () => plan.RunAll(new(table), shared, scratch);
    }

    private nint Buffer(long length)
    {
        var buffer = new NativeBuffer(length);
        owned.Add(buffer);
        Noise(length).CopyTo(buffer.Span);
        return buffer.Address;
    }
}
