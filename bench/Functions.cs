using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Running;
using MathNet.Numerics.Distributions;
using Termwise.Runtime;

namespace Termwise.Benchmarks;

/// <summary>Pointwise functions of an array in cache, as compiled expressions, beside the C library's.</summary>
public class Functions
{
    private const int Count = 10_000;

    /// <summary>Each function, and the range of its operands.</summary>
    private static readonly Dictionary<string, (Func<Expr, Expr, Expr> Apply, double Low, double High)> Table = new()
    {
        ["erf"] = ((x, _) => x.Erf(), -4, 4),
        ["erfc"] = ((x, _) => x.Erfc(), -4, 8),
        ["lgamma"] = ((x, _) => x.Lgamma(), 0, 20),
        ["digamma"] = ((x, _) => x.Digamma(), 0, 20),
        ["cbrt"] = ((x, _) => x.Cbrt(), -100, 100),
        ["log10"] = ((x, _) => x.Log10(), 0, 100),
        ["log2"] = ((x, _) => x.Log2(), 0, 100),
        ["floor"] = ((x, _) => x.Floor(), -100, 100),
        ["atan2"] = (Expr.Atan2, -100, 100),
        ["hypot"] = (Expr.Hypot, -100, 100),
    };

    private IDisposable[] owned = [];
    private Action run = () => { };

    public static IEnumerable<string> Names => Table.Keys;

    [ParamsSource(nameof(Names))]
    public string Function { get; set; } = "";

    [Benchmark(Baseline = true, Description = "C library")]
    public void Scalar() => run();

    [Benchmark(Description = "Termwise")]
    public void Own() => run();

    [Benchmark(Description = "C, vectorised")]
    public void Vectorised() => run();

    [GlobalSetup(Target = nameof(Scalar))]
    public void SetUpScalar() => SetUpC("scalar");

    [GlobalSetup(Target = nameof(Vectorised))]
    public void SetUpVectorised() => SetUpC("vectorised");

    [GlobalSetup(Target = nameof(Own))]
    public void SetUpOwn()
    {
        var formula = Table[Function].Apply(Expr.Variable("x", Count), Expr.Variable("y", Count));
        var compiled = Expr.Compile([formula], new() { Threads = 1 });
        NativeBuffer operands = new(compiled.Variables.Count * Count), results = new(Count);
        Operands().AsSpan(0, operands.Span.Length).CopyTo(operands.Span);
        owned = [compiled, operands, results];
        run = () => compiled.Evaluate(operands.Span, results.Span);
    }

    [GlobalCleanup]
    public void CleanUp() => Array.ForEach(owned, one => one.Dispose());

    internal static bool CanRun(BenchmarkCase benchmark) =>
        benchmark.Descriptor.WorkloadMethod.Name is not (nameof(Scalar) or nameof(Vectorised))
        || HandWrittenC.Missing is null;

    /// <summary>C has no digamma, so that is timed beside its nearest kin.</summary>
    private void SetUpC(string manner)
    {
        var name = Function == "digamma" ? "lgamma" : Function;
        var peer = new HandWrittenC($"{manner}_{name}", [Count], Operands(), [0]);
        owned = [peer];
        run = () => peer.Evaluate();
    }

    private double[] Operands() =>
        [.. ContinuousUniform.Samples(new Random(1), Table[Function].Low, Table[Function].High).Take(2 * Count)];
}
