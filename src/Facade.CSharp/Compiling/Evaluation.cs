namespace Termwise;

/// <summary>An objective and its gradient at one point.</summary>
public sealed class Evaluation
{
    internal Evaluation(double objective, IReadOnlyDictionary<string, NdArray> gradient) =>
        (Objective, Gradient) = (objective, gradient);

    /// <summary>The objective's value.</summary>
    public double Objective { get; }

    /// <summary>The gradient, by variable's name. For a complex variable it is ∂f/∂re + i·∂f/∂im.</summary>
    public IReadOnlyDictionary<string, NdArray> Gradient { get; }
}
