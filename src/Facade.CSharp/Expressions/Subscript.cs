using Microsoft.FSharp.Collections;
using Termwise.Core;

namespace Termwise;

/// <summary>
/// One axis of a slice. An <see cref="int"/>, an <see cref="Index"/> or a <see cref="Range"/> converts to it, and
/// <see cref="Slice"/> gives a step. The default takes the whole axis.
/// </summary>
public readonly struct Subscript
{
    /// <summary>From the axis's length to the subscript as NumPy would write it.</summary>
    private readonly Func<int, Core.Subscript>? written;

    private Subscript(Func<int, Core.Subscript> written) => this.written = written;

    /// <summary>One position, which drops the axis. A negative one counts from the end.</summary>
    public static implicit operator Subscript(int index) => new(_ => Core.Subscript.NewIndex(index));

    /// <summary>One position, which drops the axis.</summary>
    public static implicit operator Subscript(Index index) =>
        new(length => Core.Subscript.NewIndex(Signed(index, length)));

    /// <summary>The positions from the range's start up to, but without, its end.</summary>
    public static implicit operator Subscript(Range range) =>
        new(length => Core.Subscript.NewRange(Signed(range.Start, length), Signed(range.End, length), null));

    /// <summary>NumPy's <c>start:stop:step</c>. <c>Slice(step: -1)</c> reverses an axis.</summary>
    /// <param name="start">The first position; negative from the end; null for the end where the walk begins.</param>
    /// <param name="stop">The position at which to stop, which is left out; null to go as far as possible.</param>
    /// <param name="step">The distance between positions; negative to walk backwards.</param>
    public static Subscript Slice(int? start = null, int? stop = null, int step = 1) =>
        new(_ => Core.Subscript.NewRange(start.ToOption(), stop.ToOption(), step));

    internal static FSharpList<Cut> Resolve(Subscript[] subscripts, Node array) =>
        CutModule.resolve(
            array.Shape,
            subscripts.Select((each, axis) => each.Along(array.Shape.ElementAtOrDefault(axis))).ToFSharpList());

    private Core.Subscript Along(int length) => written?.Invoke(length) ?? Core.Subscript.NewRange(null, null, null);

    private static int Signed(Index index, int length) =>
        !index.IsFromEnd ? index.Value : index.Value == 0 ? length : -index.Value;
}
