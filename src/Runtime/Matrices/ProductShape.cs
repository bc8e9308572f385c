namespace Termwise.Runtime;

/// <summary>How many doubles apart a matrix's rows and its columns lie.</summary>
internal readonly record struct Strides(long Row, long Column)
{
    public Strides Transpose() => new(Column, Row);
}

/// <summary>The product of a real Rows × Depth matrix and a Depth × Columns one, both read in place.</summary>
internal sealed record ProductShape(int Rows, int Depth, int Columns, Strides Left, Strides Right)
{
    /// <summary>Dense and row-major, unless this is a part of a larger product.</summary>
    public Strides Result { get; init; } = new(Columns, 1);

    public int Width { get; init; } = Lanes.Width;

    /// <summary>The same product with its factors swapped.</summary>
    public ProductShape Transpose() =>
        new(Columns, Depth, Rows, Right.Transpose(), Left.Transpose()) { Result = Result.Transpose(), Width = Width };
}
