namespace Termwise.Typed.Checks;

/// <summary>The axes that an operation gives, held against those of the shape that its caller names.</summary>
internal static class Rearrangement
{
    /// <param name="operation">The name of the method.</param>
    /// <param name="own">The axes of its operand.</param>
    /// <param name="listed">The axes that it is given. None mean all, and negative ones count from the end.</param>
    /// <param name="stated">The axes of the shape named.</param>
    /// <param name="bySampling">Whether steps and units count, or only sizes.</param>
    public static string? Mistake(string operation, Sampling[] own, int[] listed, Sampling[] stated, bool bySampling)
    {
        if (Array.FindIndex(listed, axis => axis < -own.Length || axis >= own.Length) is >= 0 and var absent)
        {
            return $"{Mistakes.Describe(own, bySampling: false)} has no axis {listed[absent]}";
        }

        int[] axes = listed.Length == 0
            ? [.. Enumerable.Range(0, own.Length).Reverse()]
            : [.. listed.Select(axis => (axis + own.Length) % own.Length)];
        string? Differs(string what, IEnumerable<Sampling> found) =>
            Mistakes.Misshapen(what, [.. found], stated, bySampling);

        return operation switch
        {
            "On" => Differs("the signal", own),
            "Sum" or "Mean" or "Prod" or "Amax" or "Amin" or "LogSumExp" or "Norm2Sq" or "Norm" or "Norm1" =>
                Differs($"the {operation.ToLowerInvariant()}", own.Where((_, axis) => !axes.Contains(axis))),
            "Transpose" => Differs("the transpose", axes.Select(axis => own[axis])),
            "Ft" or "Ift" =>
                Differs("the transform", own.Select((each, axis) => axes.Contains(axis) ? each.Transformed() : each)),
            "Broadcast" => Differs("the broadcast", Broadcast(own, stated)),
            "Reshape" when Count(own) != Count(stated) =>
                $"{Count(own)} elements do not fill {Mistakes.Describe(stated, bySampling: false)}",
            _ => null,
        };
    }

    private static long Count(Sampling[] axes) => axes.Aggregate(1L, (count, axis) => count * axis.Size);

    /// <summary>The operand's axes are the last ones, and only an axis of one element may change.</summary>
    private static IEnumerable<Sampling> Broadcast(Sampling[] own, Sampling[] stated) =>
        stated.Length < own.Length
            ? own
            : stated.Select((each, axis) =>
                own.ElementAtOrDefault(axis + own.Length - stated.Length) is { Size: > 1 } kept ? kept : each);
}
