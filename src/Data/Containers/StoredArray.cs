namespace Termwise.Data;

/// <summary>An array of which only the header has been read.</summary>
/// <param name="Shape">The shape that the header claims, which may be anything.</param>
/// <param name="Decode">Reads a part that is within the limits of an array.</param>
internal sealed record StoredArray(long[] Shape, Func<Box, DenseArray> Decode)
{
    /// <summary>The array of a column-major format, from the row-major one that its bytes would make.</summary>
    public StoredArray ReverseAxes() => new(Shapes.Reverse(Shape), box => Decode(box.Reverse()).ReverseAxes());

    /// <summary>The array with a last step after it is decoded, which may work in place.</summary>
    public StoredArray Then(Action<DenseArray, Box> finish) => new(Shape, box =>
    {
        var array = Decode(box);
        finish(array, box);
        return array;
    });

    /// <summary>The part that subscripts such as <c>3, 2:5</c> pick, or without them all.</summary>
    public DenseArray Read(string? subscripts, Request request)
    {
        var (start, lengths, kept) = Slice.Of(Shape, subscripts);
        var shape = request.Admit(kept);
        return Decode(new(start, Shapes.Admit(lengths))) with { Shape = shape };
    }
}
