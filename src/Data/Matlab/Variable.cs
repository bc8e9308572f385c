using System.Text;
using Termwise.Data.Binary;

namespace Termwise.Data.Matlab;

/// <summary>A variable or a field in a MAT-file of versions 5 to 7. It can be read once, from front to back.</summary>
internal sealed class Variable
{
    private const int Struct = 2, Sparse = 5, Opaque = 17;

    private readonly Elements elements;
    private readonly bool isBigEndian;
    private readonly long flags;
    private readonly long[] shape = [0, 0];

    public Variable((int Type, Window Content) element, bool isBigEndian)
    {
        elements = element.Type == Elements.Matrix ? new(element.Content, isBigEndian) : throw MatlabFile.Damaged();
        this.isBigEndian = isBigEndian;
        if (element.Content.Length > 0)
        {
            flags = elements.NextNumbers() is [var first, _] ? (long)first : throw MatlabFile.Damaged();
            shape = Class == Opaque ? shape : Array.ConvertAll(elements.NextNumbers(), length => (long)length);
            Name = Encoding.UTF8.GetString(elements.NextBytes());
        }
    }

    public string Name { get; } = "";

    /// <summary>Whether it is one struct, and not an array of them.</summary>
    public bool HasFields => Class == Struct && shape.All(length => length == 1);

    private long Class => flags & 0xFF;

    private bool IsComplex => (flags & 0x800) != 0;

    private bool IsLogical => (flags & 0x200) != 0;

    public IEnumerable<(string Name, Variable Value)> Fields()
    {
        var (widths, names) = (elements.NextNumbers(), elements.NextBytes());
        var width = widths is [>= 1 and <= int.MaxValue and var one] ? (int)one : names.Length == 0 ? 1 : 0;
        foreach (var name in width > 0 ? names.Chunk(width) : throw MatlabFile.Damaged())
        {
            yield return (Encoding.UTF8.GetString(name).Split('\0')[0], new(elements.Next(), isBigEndian));
        }
    }

    public StoredArray Open(Request request)
    {
        if (Class == Sparse)
        {
            var (rows, starts) = (elements.NextNumbers(), elements.NextNumbers());
            var re = SparseValues(starts.LastOrDefault());
            var im = IsComplex ? SparseValues(re.Length) : [];
            return !IsComplex || im.Length == re.Length
                ? SparseMatrix.FromLines(shape, axis: 1, starts, rows, new([re.Length], re, im), request)
                : throw SparseMatrix.Damaged();
        }

        var name = Class == Struct ? "struct array" : MatlabClass.NameOf(Class);
        return MatlabClass.IsNumeric(name)
            ? new StoredArray(Shapes.Reverse(shape), box => new(box.Shape, Plane(box), IsComplex ? Plane(box) : []))
                .ReverseAxes()
            : throw MatlabClass.NoNumbers(name);
    }

    private double[] Plane(Box box)
    {
        var (element, content) = elements.NextPlane();
        return element.BytesOf(shape) == content.Length
            ? element.Read(content, Shapes.Reverse(shape), box).Re
            : throw MatlabFile.Damaged();
    }

    /// <summary>MATLAB tags the bytes of a logical matrix as doubles.</summary>
    private double[] SparseValues(double count)
    {
        var (element, content) = elements.NextPlane();
        var areBytes = IsLogical && content.Length < count * element.Size;
        return Elements.All(areBytes ? ElementType.Of('u', 1, isBigEndian) : element, content);
    }
}
