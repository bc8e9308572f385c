namespace Termwise.Data;

/// <summary>An array of which only the header has been read.</summary>
/// <param name="Shape">The shape that the header claims, which may be anything.</param>
/// <param name="Decode">Reads a part that is within the limits of an array.</param>
internal sealed record StoredArray(long[] Shape, Func<Box, DenseArray> Decode)
{
    /// <summary>Reads a part of a matrix that is stored as its entries, however many zeros lie between them.</summary>
    public Func<Box, SparseArray>? DecodeSparse { get; init; }

    /// <summary>Reads a part of an array of text.</summary>
    public Func<Box, string[]>? DecodeText { get; init; }

    /// <summary>The array of a column-major format, from the row-major one that its bytes would make.</summary>
    public StoredArray ReverseAxes() => new(Shapes.Reverse(Shape), box => Decode(box.Reverse()).ReverseAxes());

    /// <summary>The array with a last step after it is decoded, which may work in place.</summary>
    public StoredArray Then(Action<DenseArray, Box> finish) => new(Shape, box =>
    {
        var array = Decode(box);
        finish(array, box);
        return array;
    });

    /// <summary>The array with a check of its file after it is decoded, in whichever form.</summary>
    public StoredArray Verified(Action verify)
    {
        Func<Box, T>? After<T>(Func<Box, T>? decode) => decode is null ? null : box =>
        {
            var decoded = decode(box);
            verify();
            return decoded;
        };

        return new(Shape, After(Decode)!) { DecodeSparse = After(DecodeSparse), DecodeText = After(DecodeText) };
    }

    /// <summary>The part that subscripts such as <c>3, 2:5</c> pick, or without them all.</summary>
    public DenseArray Read(string? subscripts, Request request)
    {
        var (box, shape) = Pick(subscripts, request);
        return Decode(box) with { Shape = shape };
    }

    /// <inheritdoc cref="Read"/>
    public SparseArray ReadSparse(string? subscripts, Request request)
    {
        var (start, lengths, kept) = Slice.Of(Shape, subscripts);
        return DecodeSparse is not null && kept.Length == 2
            ? DecodeSparse(new(start, Shapes.AdmitSparse(lengths)))
            : SparseArray.Of(request.Shaped(Read(subscripts, request)));
    }

    /// <inheritdoc cref="Read"/>
    public LabelArray ReadLabels(string? subscripts, Request request)
    {
        if (DecodeText is null)
        {
            return LabelArray.Of(Read(subscripts, request));
        }

        var (box, shape) = Pick(subscripts, request);
        return new(shape, DecodeText(box));
    }

    private (Box Box, int[] Shape) Pick(string? subscripts, Request request)
    {
        var (start, lengths, kept) = Slice.Of(Shape, subscripts);
        var shape = request.Admit(kept);
        return (new(start, Shapes.Admit(lengths)), shape);
    }
}
