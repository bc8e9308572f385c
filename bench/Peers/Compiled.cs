using Termwise.Runtime;

namespace Termwise.Benchmarks;

/// <summary>Termwise, from the formula alone, on vectors that are aligned as a solver's are.</summary>
internal sealed class Compiled : IContender
{
    private readonly Workload workload;
    private readonly CompiledProblem problem;
    private readonly NativeBuffer point, gradient;

    public Compiled(Workload workload, CompileOptions options)
    {
        (this.workload, problem) = (workload, workload.Problem.Compile(options));
        (point, gradient) = (new(problem.Start.Length), new(problem.Start.Length));
        problem.Start.CopyTo(point.Span);
    }

    public double Evaluate() => problem.Evaluate(point.Span, gradient.Span);

    public double[] Gradient() => workload.Gradient(problem.Evaluate());

    public void Dispose()
    {
        problem.Dispose();
        point.Dispose();
        gradient.Dispose();
    }
}
