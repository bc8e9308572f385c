namespace Termwise.Data;

/// <summary>A part of a stored array: where it starts on each axis, and how far it goes.</summary>
internal sealed record Box(long[] Start, int[] Shape)
{
    public int Count => Shapes.Count(Shape);

    public Box Reverse() => new(Shapes.Reverse(Start), Shapes.Reverse(Shape));

    /// <summary>Whether an element of a stored matrix lies in the part.</summary>
    public bool Holds(long row, long column) =>
        (ulong)(row - Start[0]) < (ulong)Shape[0] && (ulong)(column - Start[1]) < (ulong)Shape[1];

    /// <summary>Where an element of a stored matrix lies in the part, or -1 if it is outside.</summary>
    public int OffsetOf(long row, long column) =>
        Holds(row, column) ? (int)((row - Start[0]) * Shape[1] + column - Start[1]) : -1;

    /// <summary>Whether a block of the stored array has an element in the part.</summary>
    public bool Meets(long[] corner, int[] shape) =>
        Enumerable.Range(0, Shape.Length).All(
            axis => corner[axis] < Start[axis] + Shape[axis] && Start[axis] - shape[axis] < corner[axis]);

    /// <summary>Names an element of the part by its subscripts in the stored array.</summary>
    public string Describe(int offset) =>
        Shape.Length == 0
            ? "the value"
            : $"element [{string.Join(", ", Shapes.Subscripts(Shape, offset).Zip(Start, (at, start) => at + start))}]";
}
