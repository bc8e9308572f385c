namespace Termwise.Data;

/// <summary>Subscripts after the name of an array, as in <c>kspace[3]</c> and <c>kspace[:, 10:-10]</c>.</summary>
internal static class Slice
{
    /// <summary>Parts a name from the subscripts in brackets at its end, if it has any.</summary>
    public static (string Name, string? Subscripts) Split(string selector) =>
        selector.EndsWith(']') && selector.LastIndexOf('[') is >= 0 and var opening
            ? (selector[..opening], selector[(opening + 1)..^1])
            : (selector, null);

    /// <summary>What is picked on each axis, and the lengths of the axes that no single index has dropped.</summary>
    public static (long[] Start, long[] Lengths, long[] Kept) Of(long[] shape, string? subscripts)
    {
        var (start, lengths, kept) = (new long[shape.Length], (long[])shape.Clone(), new List<long>());
        var words = subscripts?.Split(',') ?? [];
        if (words.Length > shape.Length)
        {
            throw new InvalidDataException($"the array is {Shapes.Describe(shape)}, so there are too many subscripts");
        }

        for (var axis = 0; axis < shape.Length; axis++)
        {
            var ends = axis < words.Length ? words[axis].Split(':', StringSplitOptions.TrimEntries) : null;
            if (ends is not null)
            {
                (start[axis], var end) = Range(ends, shape[axis]);
                lengths[axis] = start[axis] >= 0 && start[axis] < end && end <= shape[axis]
                    ? end - start[axis]
                    : throw new InvalidDataException(
                        $"'{words[axis].Trim()}' is empty or out of range: the array is {Shapes.Describe(shape)}, "
                        + "and subscripts start at 0");
            }

            if (ends is not [_])
            {
                kept.Add(lengths[axis]);
            }
        }

        return (start, lengths, [.. kept]);
    }

    private static (long Start, long End) Range(string[] ends, long length)
    {
        long Place(string word) =>
            long.TryParse(word, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var index)
                ? index + (index < 0 ? length : 0)
                : throw Malformed(ends);

        return ends switch
        {
            [var index] => (Place(index), Place(index) + 1),
            [var first, var end] => (first == "" ? 0 : Place(first), end == "" ? length : Place(end)),
            _ => throw Malformed(ends),
        };
    }

    private static InvalidDataException Malformed(string[] ends) =>
        new($"'{string.Join(':', ends)}' is no subscript; write a whole number, or a range such as 2:5 or :");
}
