namespace Termwise.Data;

/// <summary>Shapes: the lengths of the axes, outermost first.</summary>
internal static class Shapes
{
    /// <summary>In a shape that is wanted, a length that the data decides.</summary>
    public const int Open = -1;

    public static int Count(ReadOnlySpan<int> shape)
    {
        var count = 1;
        foreach (var length in shape)
        {
            count *= length;
        }

        return count;
    }

    public static string Describe<T>(T[] shape) => shape.Length == 0 ? "a scalar" : $"[{string.Join(", ", shape)}]";

    /// <summary>The shape that a header claims, if an array may have it.</summary>
    public static int[] Admit(long[] claimed)
    {
        if (claimed.Length > Limits.Axes)
        {
            throw new InvalidDataException($"the array has {claimed.Length} axes, and the limit is {Limits.Axes}");
        }

        var shape = new int[claimed.Length];
        var count = 1.0;
        for (var axis = 0; axis < shape.Length; axis++)
        {
            if (claimed[axis] < 1)
            {
                throw new InvalidDataException($"the array is {Describe(claimed)}, and every axis needs an element");
            }

            count *= claimed[axis];
            shape[axis] = (int)claimed[axis];
        }

        return count <= Limits.Elements
            ? shape
            : throw new InvalidDataException(
                $"the array is {Describe(claimed)}, and the limit is {Limits.Elements} elements");
    }

    /// <summary>The same for a matrix that is held as its entries, whose zeros count against no limit.</summary>
    public static int[] AdmitSparse(long[] claimed) => Array.ConvertAll(claimed, length => Admit([length])[0]);

    /// <summary>Whether data of one shape serves for another.</summary>
    public static bool Fits(int[] found, int[] wanted) => Match(found, wanted) is not null;

    /// <summary>The shape that is wanted, with the lengths of the data in place of open ones.</summary>
    public static int[] Require(int[] found, int[] wanted) =>
        Match(found, wanted) ?? throw new InvalidDataException(Mismatch(found, wanted));

    public static string Mismatch(int[] found, int[] wanted)
    {
        var hint = Fits(Reverse(found), wanted) ? "; it is transposed" : "";
        var lengths = Array.ConvertAll(wanted, length => length == Open ? "any" : $"{length}");
        return $"the data is {Describe(found)}, but {Describe(lengths)} is needed{hint}";
    }

    public static int[] Squeeze(int[] shape) => Array.FindAll(shape, length => length != 1);

    public static T[] Reverse<T>(T[] shape)
    {
        var reversed = (T[])shape.Clone();
        Array.Reverse(reversed);
        return reversed;
    }

    /// <summary>The subscripts of the element at a row-major offset.</summary>
    public static int[] Subscripts(int[] shape, int offset)
    {
        var subscripts = new int[shape.Length];
        for (var axis = shape.Length - 1; axis >= 0; axis--)
        {
            (offset, subscripts[axis]) = Math.DivRem(offset, shape[axis]);
        }

        return subscripts;
    }

    /// <summary>
    /// MATLAB and tables store vectors and scalars as matrices, so if the ranks differ, axes of length 1 may come and
    /// go. An open length is then 1 where that is the only way to fit.
    /// </summary>
    private static int[]? Match(int[] found, int[] wanted)
    {
        if (found.Length != wanted.Length)
        {
            return Spreads(Squeeze(found), wanted).Take(2).ToList() is [var only] ? only : null;
        }

        return found.Zip(wanted).All(axis => axis.Second == Open || axis.Second == axis.First) ? found : null;
    }

    /// <summary>Each way to put axes of length 1 among some longer ones that gives the shape wanted.</summary>
    private static IEnumerable<int[]> Spreads(int[] longer, int[] wanted)
    {
        if (wanted is not [var length, .. var rest])
        {
            return longer is [] ? [[]] : [];
        }

        IEnumerable<int[]> Then(int first, int[] left) => Spreads(left, rest).Select(int[] (tail) => [first, .. tail]);
        return (longer is [var next, ..] && (length == Open || length == next) ? Then(next, longer[1..]) : [])
            .Concat(length is Open or 1 ? Then(1, longer) : []);
    }
}
