namespace Termwise.Benchmarks;

/// <summary>One way to evaluate a workload at its point.</summary>
internal interface IContender : IDisposable
{
    /// <summary>Computes the objective and the gradient, and returns the objective.</summary>
    double Evaluate();

    /// <summary>The gradient after an evaluation, laid out as the workload's point.</summary>
    double[] Gradient();
}
