using Termwise.Core;

namespace Termwise;

// Sparse matrices of data.
public sealed partial class Expr
{
    /// <summary>
    /// A matrix of data that is held as its entries. It stays sparse in <see cref="MatMul"/> and
    /// <see cref="Transpose"/>, and when it is scaled, conjugated or added to another. It takes its data as any
    /// parameter does.
    /// </summary>
    /// <param name="name">Its name in results and messages.</param>
    /// <param name="like">
    /// A matrix of its shape and element type, with as many entries as its data may have: one of Math.NET's sparse
    /// ones, one from <see cref="NdArray.LoadSparse"/>, or a dense one.
    /// </param>
    public static Expr SparseParameter(string name, NdArray like)
    {
        ArgumentNullException.ThrowIfNull(like);
        var element = like.IsComplex ? Element.Complex : Element.Real;
        var room = NdArray.Checked(() => like.Entries.Rows.Length);
        return Make(() => Sparse.parameter(Named(name), element, like.Lengths.ToFSharpList(), room));
    }
}
