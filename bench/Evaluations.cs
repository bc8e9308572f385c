using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Running;

namespace Termwise.Benchmarks;

/// <summary>One evaluation of objective and gradient. A contender is timed only if it agrees with Termwise.</summary>
public class Evaluations
{
    private IContender contender = null!;

    [Params(
        "mri 128x128",
        "mri 300x200",
        "sense 8x256x256",
        "velocity 48x40x36",
        "denoise 1024x1024",
        "rosenbrock 100000",
        "logistic 20000x200",
        "network 5000x400x25x10")]
    public string Model { get; set; } = "";

    [Benchmark(Baseline = true)]
    public double C() => contender.Evaluate();

    [Benchmark(Description = "Termwise")]
    public double OneThread() => contender.Evaluate();

    [Benchmark(Description = "Termwise, all cores")]
    public double AllCores() => contender.Evaluate();

    [Benchmark(Description = "exported C")]
    public double ExportedC() => contender.Evaluate();

    [Benchmark(Description = "NumPy")]
    public double Python() => contender.Evaluate();

    [Benchmark(Description = "Math.NET")]
    public double MathNet() => contender.Evaluate();

    [GlobalSetup(Target = nameof(C))]
    public void SetUpC() => Enter(workload => new HandWrittenC(workload));

    [GlobalSetup(Target = nameof(OneThread))]
    public void SetUpOneThread() => Enter(workload => new Compiled(workload, new() { Threads = 1 }));

    [GlobalSetup(Target = nameof(AllCores))]
    public void SetUpAllCores() => Enter(workload => new Compiled(workload, new()));

    [GlobalSetup(Target = nameof(ExportedC))]
    public void SetUpExportedC() =>
        Enter(workload => new Compiled(workload, new() { Backend = Backend.C, Threads = 1 }));

    [GlobalSetup(Target = nameof(Python))]
    public void SetUpPython() => Enter(workload => new NumPy(workload));

    [GlobalSetup(Target = nameof(MathNet))]
    public void SetUpMathNet() => Enter(workload => new MathNetModels(workload));

    [GlobalCleanup]
    public void CleanUp() => contender.Dispose();

    internal static bool CanRun(BenchmarkCase benchmark) => benchmark.Descriptor.WorkloadMethod.Name switch
    {
        nameof(C) or nameof(ExportedC) => HandWrittenC.Missing is null,
        nameof(Python) => NumPy.Missing is null,
        nameof(MathNet) => MathNetModels.Has((string)benchmark.Parameters[nameof(Model)]),
        _ => true,
    };

    private void Enter(Func<Workload, IContender> make)
    {
        var workload = new Workload(Model);
        contender = make(workload);
        using var reference = new Compiled(workload, new() { Threads = 1 });
        var (objective, gradient) = (reference.Evaluate(), reference.Gradient());
        var tolerance = 1e-9 * gradient.Max(Math.Abs);
        var error = Math.Abs(contender.Evaluate() / objective - 1);
        var close = contender.Gradient().Zip(gradient).Count(pair => Math.Abs(pair.First - pair.Second) <= tolerance);
        if (!(error <= 1e-9 && close == gradient.Length))
        {
            throw new InvalidOperationException($"{contender.GetType().Name} and Termwise disagree on {Model}.");
        }
    }
}
