namespace Termwise.Solvers;

/// <summary>Limits on each element of a vector, infinite where there is none.</summary>
internal sealed record Box(double[] Lower, double[] Upper)
{
    public int Size => Lower.Length;

    public bool IsOpen =>
        !Lower.AsSpan().ContainsAnyExcept(double.NegativeInfinity)
        && !Upper.AsSpan().ContainsAnyExcept(double.PositiveInfinity);

    public static Box Open(int size) =>
        new(Dense.Filled(size, double.NegativeInfinity), Dense.Filled(size, double.PositiveInfinity));

    public double Clamp(int index, double value) =>
        value < Lower[index] ? Lower[index] : value > Upper[index] ? Upper[index] : value;

    public void Project(Span<double> x)
    {
        for (var i = 0; i < x.Length; i++)
        {
            x[i] = Clamp(i, x[i]);
        }
    }

    /// <summary>Whether descent would push an element through a limit that is at most a margin away.</summary>
    public bool Blocks(int index, double value, double slope, double margin = 0) =>
        (slope >= 0 && value - Lower[index] <= margin) || (slope <= 0 && Upper[index] - value <= margin);

    /// <summary>How far an element is outside its limits.</summary>
    public double Excess(int index, double value) => Math.Abs(value - Clamp(index, value));
}
