using Termwise.Core;

namespace Termwise;

// The operators that make, multiply, transform or rearrange whole arrays.
public sealed partial class Expr
{
    /// <summary>
    /// A slice, such as <c>x[1..^1, ..]</c> or <c>x[3]</c>. A single index drops its axis, and axes left out are taken
    /// whole. An index or an end past its axis is an error, as is an empty result. An expression, as in
    /// <c>u[site]</c>, picks elements as NumPy's arrays of indices do.
    /// </summary>
    public Expr this[params Subscript[] subscripts] =>
        Make(() => IndexingModule.pick(Blame.Nowhere, Subscript.Picks(subscripts, Node), Node));

    /// <summary>The sum of many terms, which is 0 if there are none.</summary>
    public static Expr Total(IEnumerable<Expr> terms) => Make(() => Draft.sum([.. terms.Select(term => NodeOf(term))]));

    /// <summary>Arrays of one shape along a new axis, as NumPy's <c>stack</c>. A scalar fills its place.</summary>
    /// <param name="parts">One for each position on the new axis.</param>
    /// <param name="axis">Where the new axis goes, from 0 to the number of axes of a part.</param>
    public static Expr Stack(IReadOnlyList<Expr> parts, int axis = 0)
    {
        var shape = parts.Select(part => NodeOf(part).Shape).FirstOrDefault(lengths => !lengths.IsEmpty) ?? [];
        Node Filling(Expr part) => part.Node.IsScalar ? Draft.widen(Element.Real, shape, part.Node) : part.Node;
        return Call("stack", Listed([axis]), [.. parts.Select(Filling)]);
    }

    /// <summary>Arrays one after another along an axis that they have, as NumPy's <c>concatenate</c>.</summary>
    public static Expr Concat(IReadOnlyList<Expr> parts, int axis = 0) =>
        Call("concat", Listed([axis]), [.. parts.Select(part => NodeOf(part))]);

    /// <summary>The vector 0, 1, …, <paramref name="count"/> − 1.</summary>
    public static Expr Range(int count) => ((Expr)count).Unary("range");

    /// <summary>The identity matrix with so many rows.</summary>
    public static Expr Eye(int rows) => ((Expr)rows).Unary("eye");

    /// <summary>The diagonal matrix of a vector, or the diagonal of a matrix, as NumPy's <c>diag</c>.</summary>
    public Expr Diag() => Unary("diag");

    /// <summary>The sum of a matrix's diagonal.</summary>
    public Expr Trace() => Unary("trace");

    /// <summary>The matrix of the products this[i]·other[j], as NumPy's <c>outer</c>.</summary>
    public Expr Outer(Expr other) => Binary("outer", this, other);

    /// <summary>The convolution with a kernel of as many axes, as SciPy's <c>convolve</c> with mode "same".</summary>
    public Expr Convolve(Expr kernel) => Binary("convolve", this, kernel);

    /// <summary>Σ conj(this)·other over equal shapes, as NumPy's <c>vdot</c>.</summary>
    public Expr Dot(Expr other) => Binary("dot", this, other);

    /// <summary>The Fourier transform over some axes, or all if none is given, as NumPy's <c>fftn</c>.</summary>
    public Expr Ft(params int[] axes) => Unary("ft", AllIfNone(axes));

    /// <summary>The inverse of <see cref="Ft"/>, as NumPy's <c>ifftn</c>.</summary>
    public Expr Ift(params int[] axes) => Unary("ift", AllIfNone(axes));

    /// <summary>result[i] = x[i − k], wrapping round, as <c>numpy.roll</c>.</summary>
    /// <param name="amounts">One k for each axis.</param>
    public Expr Rotate(params int[] amounts) => Unary("rotate", Listed(amounts));

    /// <summary>result[i] = x[i − k], with zeros moving in.</summary>
    /// <param name="amounts">One k for each axis.</param>
    public Expr Shift(params int[] amounts) => Unary("shift", Listed(amounts));

    /// <summary>This array with a slice replaced.</summary>
    /// <param name="part">An array of the slice's shape, or a scalar that fills it.</param>
    /// <param name="subscripts">The slice, as in the indexer.</param>
    public Expr Inject(Expr part, params Subscript[] subscripts) =>
        Call("inject", Attr.NewCuts(Boundary.Guard(() => Subscript.Resolve(subscripts, Node))), NodeOf(part), Node);

    /// <summary>
    /// The product matrix·matrix, matrix·vector or vector·matrix. Axes before the last two count matrices: they are
    /// the same on both sides, or on one side only.
    /// </summary>
    public Expr MatMul(Expr other) => Binary("@", this, other);

    /// <summary>The array whose axis k is this one's <c>axes[k]</c>. With none given, the axes are reversed.</summary>
    public Expr Transpose(params int[] axes) => Unary("transpose", AllIfNone(axes));

    /// <summary>The same elements, row-major, in another shape. One length may be −1, and takes what is left.</summary>
    public Expr Reshape(params IEnumerable<int> shape) => Unary("reshape", Listed(shape));

    /// <summary>This array repeated to fill a shape, as NumPy's <c>broadcast_to</c>.</summary>
    public Expr Broadcast(params IEnumerable<int> shape) => Unary("broadcast", Listed(shape));

    private static Attr Listed(IEnumerable<int> numbers) => AttrModule.ofInts(numbers.ToFSharpList());

    private static Attr AllIfNone(int[] axes) => axes.Length == 0 ? Attr.Absent : Listed(axes);
}
