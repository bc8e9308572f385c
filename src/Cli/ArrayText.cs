namespace Termwise.Cli;

/// <summary>Arrays as every command's text shows them.</summary>
internal static class ArrayText
{
    /// <summary>An array of more elements than this is summed up in words.</summary>
    private const int MostElementsShown = 12;

    private const int MostLabelledLines = 100;

    /// <summary>One indented line for each array.</summary>
    public static IEnumerable<string> Lines(IReadOnlyDictionary<string, NdArray> arrays) =>
        arrays.Select(each => Line(each.Key, each.Value));

    /// <summary>The same for arrays that are shaped as a problem's variables, with a line for each label.</summary>
    public static IEnumerable<string> Lines(IReadOnlyDictionary<string, NdArray> arrays, Problem problem) =>
        arrays.SelectMany(each => Lines(each.Key, each.Value, problem.LabelsOf(each.Key)));

    private static IEnumerable<string> Lines(string name, NdArray array, IReadOnlyList<IReadOnlyList<string>> labels)
    {
        if (labels.All(axis => axis.Count == 0))
        {
            return [Line(name, array)];
        }

        // Each line has one position on the axes that have labels, and all of the others.
        int[] rest = [.. array.Shape.Where((_, axis) => labels[axis].Count == 0)];
        var parts = labels.Index().Aggregate(
            Enumerable.Repeat<(string[] Subscripts, int[] Offsets)>(([], [0]), 1),
            (outer, axis) => outer.SelectMany(part => Divide(part, array.Shape[axis.Index], axis.Item)));
        var hidden = labels.Aggregate(1, (lines, axis) => lines * Math.Max(1, axis.Count)) - MostLabelledLines;
        return parts.Take(MostLabelledLines)
            .Select(part => Line($"{name}[{string.Join(", ", part.Subscripts)}]", Pick(array, part.Offsets, rest)))
            .Concat(hidden > 0 ? [$"  and {hidden} more lines of {name}, which --json gives"] : []);
    }

    private static string Line(string name, NdArray array) => $"  {name} = {Describe(array)}";

    /// <summary>Takes a part of an array one axis further.</summary>
    private static IEnumerable<(string[], int[])> Divide(
        (string[] Subscripts, int[] Offsets) part, int length, IReadOnlyList<string> labels)
    {
        (string[], int[]) Along(string subscript, int first, int count) =>
        (
            [.. part.Subscripts, string.Concat(subscript.Select(letter => char.IsControl(letter) ? ' ' : letter))],
            [.. part.Offsets.SelectMany(offset => Enumerable.Range(offset * length + first, count))]
        );

        return labels.Count == 0 ? [Along(":", 0, length)] : labels.Select((label, at) => Along(label, at, 1));
    }

    private static NdArray Pick(NdArray array, int[] offsets, int[] shape)
    {
        var re = Array.ConvertAll(offsets, offset => array.Real[offset]);
        var picked = array.IsComplex
            ? NdArray.FromPlanes(re, Array.ConvertAll(offsets, offset => array.Imaginary[offset]))
            : NdArray.From(re);
        return picked.Reshape(shape);
    }

    private static string Describe(NdArray array)
    {
        if (array.Count <= MostElementsShown)
        {
            return Nested(array, axis: 0, first: 0, array.Count);
        }

        var (kind, values) = array.IsComplex ? ("complex", array.Abs().ToArray()) : ("real", array.ToArray());
        return $"{kind}[{string.Join(", ", array.Shape)}], {(array.IsComplex ? "moduli " : "")}"
            + $"from {Output.Number(values.Min())} to {Output.Number(values.Max())}";
    }

    private static string Nested(NdArray array, int axis, int first, int count)
    {
        if (axis == array.Shape.Count)
        {
            var (re, im) = (Output.Number(array.Real[first]), array.IsComplex ? array.Imaginary[first] : 0);
            return array.IsComplex ? $"{re} {(im < 0 ? '-' : '+')} {Output.Number(Math.Abs(im))}i" : re;
        }

        var stride = count / array.Shape[axis];
        var items = Enumerable.Range(0, array.Shape[axis])
            .Select(k => Nested(array, axis + 1, first + k * stride, stride));
        return $"[{string.Join(", ", items)}]";
    }
}
