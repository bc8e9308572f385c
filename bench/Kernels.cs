using System.Numerics;
using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Running;
using MathNet.Numerics;
using MathNet.Numerics.IntegralTransforms;
using MathNet.Numerics.LinearAlgebra;
using Termwise.Runtime;

namespace Termwise.Benchmarks;

/// <summary>
/// The runtime's whole complex transforms and real products, beside the libraries that they stand in for.
/// </summary>
public class Kernels
{
    private readonly List<IDisposable> owned = [];
    private Action run = () => { };

    [Params(
        "fft 128x128",
        "fft 512x512",
        "fft 300x200",
        "fft 48x40x36",
        "fft 100000",
        "fft 10007",
        "product 5000x400x25",
        "product 512x512x512")]
    public string Kernel { get; set; } = "";

    private bool IsTransform => Kernel.StartsWith("fft", StringComparison.Ordinal);

    private int[] Sizes => [.. Kernel.Split(' ')[1].Split('x').Select(int.Parse)];

    /// <summary>Enough doubles for any operand.</summary>
    private int Length => IsTransform ? 2 * Sizes.Aggregate((a, b) => a * b) : Sizes.Max() * Sizes.Order().ElementAt(1);

    [Benchmark(Baseline = true, Description = "FFTW, OpenBLAS")]
    public void Native() => run();

    [Benchmark(Description = "Termwise")]
    public void Own() => run();

    [Benchmark(Description = "Math.NET")]
    public void Managed() => run();

    [GlobalSetup(Target = nameof(Native))]
    public void SetUpNative()
    {
        var (model, data) = (Kernel.Split(' ')[0], Generate.Uniform(Length));
        var peer = new HandWrittenC(model, Sizes, data, data);
        owned.Add(peer);
        run = () => peer.Evaluate();
    }

    [GlobalSetup(Target = nameof(Own))]
    public void SetUpOwn()
    {
        var (sizes, half) = (Sizes, sizeof(double) * Length / 2);
        var plan = IsTransform
            ? Runtime.Fourier.Plan(new(sizes, [.. Enumerable.Range(0, sizes.Length)], false, 1, false, false))
            : Matrices.Plan(new(sizes[0], sizes[1], sizes[2], new(sizes[1], 1), new(sizes[2], 1)));
        nint first = Buffer(Length), result = Buffer(Length);
        nint shared = Buffer(plan.SharedLength), scratch = Buffer(plan.ScratchLength);
        var operands = new Operands(first, IsTransform ? first + half : Buffer(Length), result, result + half);
        run = () => plan.RunAll(operands, shared, scratch);
    }

    [GlobalSetup(Target = nameof(Managed))]
    public void SetUpManaged()
    {
        Control.UseSingleThread();
        var sizes = Sizes;
        if (IsTransform)
        {
            var values = Generate.UniformMap2(Length / 2, (re, im) => new Complex(re, im));
            run = () => MathNetModels.Transform(values, sizes, FourierOptions.Default);
        }
        else
        {
            var build = Matrix<double>.Build;
            var (left, right) = (build.Random(sizes[0], sizes[1]), build.Random(sizes[1], sizes[2]));
            var result = build.Dense(sizes[0], sizes[2]);
            run = () => left.Multiply(right, result);
        }
    }

    [GlobalCleanup]
    public void CleanUp()
    {
        owned.ForEach(one => one.Dispose());
        owned.Clear();
    }

    internal static bool CanRun(BenchmarkCase benchmark) =>
        benchmark.Descriptor.WorkloadMethod.Name != nameof(Native) || HandWrittenC.Missing is null;

    private nint Buffer(long length)
    {
        var buffer = new NativeBuffer(length);
        owned.Add(buffer);
        Generate.Uniform((int)length).CopyTo(buffer.Span);
        return buffer.Address;
    }
}
