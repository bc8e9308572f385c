namespace Termwise.Data;

/// <summary>Shapes: the lengths of the axes, outermost first.</summary>
internal static class Shapes
{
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

    /// <summary>
    /// Whether data of one shape serves for another. MATLAB and tables store vectors and scalars as matrices, so axes
    /// of length 1 may come and go.
    /// </summary>
    public static bool Fits(int[] found, int[] wanted) =>
        found.Length == wanted.Length
            ? found.AsSpan().SequenceEqual(wanted)
            : Squeeze(found).AsSpan().SequenceEqual(Squeeze(wanted));

    public static string Mismatch(int[] found, int[] wanted)
    {
        var hint = Fits(Reverse(found), wanted) ? "; it is transposed" : "";
        return $"the data is {Describe(found)}, but {Describe(wanted)} is needed{hint}";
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
}
