namespace Termwise;

/// <summary>The work in an objective and its gradient that depends on a variable.</summary>
public sealed class Cost
{
    private readonly Core.Cost counts;

    internal Cost(Core.Cost counts) => this.counts = counts;

    /// <summary>The distinct nodes that are not leaves.</summary>
    public int Operators => counts.Operators;

    /// <summary>The Fourier transforms, forward or inverse.</summary>
    public int Ffts => counts.Ffts;

    /// <summary>
    /// Real multiplications and divisions: one an element, four for a complex product, m·k·n for a matrix product,
    /// and 2·N·log₂N for a transform.
    /// </summary>
    public double Multiplications => counts.Multiplications;
}
