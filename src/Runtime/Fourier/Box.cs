namespace Termwise.Runtime;

/// <summary>A box is a set of indices on each axis, with null for all of them.</summary>
internal static class Box
{
    /// <summary>
    /// Whether the line along an axis through an element, which is given by its flat index, meets a box.
    /// </summary>
    public static bool Meets(bool[]?[] box, int[] shape, long element, int along)
    {
        for (var axis = shape.Length - 1; axis >= 0; element /= shape[axis--])
        {
            if (axis != along && box[axis]?[element % shape[axis]] == false)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The box with some axes left whole.</summary>
    public static bool[]?[]? Opened(bool[]?[]? box, ReadOnlySpan<int> axes)
    {
        if (box is null)
        {
            return null;
        }

        bool[]?[] opened = [.. box];
        foreach (var axis in axes)
        {
            opened[axis] = null;
        }

        return opened;
    }

    /// <summary>The frequencies of a set and their opposites.</summary>
    public static bool[]? WithMirrors(bool[]? indices) =>
        indices?.Select((inside, k) => inside || indices[(indices.Length - k) % indices.Length]).ToArray();
}
