using Microsoft.FSharp.Collections;
using Termwise.Core;

namespace Termwise;

/// <summary>
/// One axis of a slice. An <see cref="int"/>, an <see cref="Index"/>, a <see cref="Range"/> or an <see cref="Expr"/>
/// converts to it, and <see cref="Slice"/> gives a step. The default takes the whole axis.
/// </summary>
public readonly struct Subscript
{
    /// <summary>From the axis's length to the subscript as NumPy would write it.</summary>
    private readonly Func<int, Core.Subscript>? written;

    private readonly Node? positions;

    private Subscript(Func<int, Core.Subscript> written) => this.written = written;

    private Subscript(Node positions) => this.positions = positions;

    /// <summary>
    /// The position that a loop's index or other data names, or an array of positions, as in NumPy. They count from 0,
    /// are whole and hold no variable.
    /// </summary>
    public static implicit operator Subscript(Expr index) => new(Expr.NodeOf(index));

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
        IndexingModule.cuts(Picks(subscripts, array), array.Shape);

    internal static FSharpList<Pick> Picks(Subscript[] subscripts, Node array) =>
        subscripts.Select((each, axis) => each.Along(array.Shape.ElementAtOrDefault(axis))).ToFSharpList();

    private Pick Along(int length) =>
        positions is not null
            ? Pick.NewIndex(positions)
            : Pick.NewConstant(written?.Invoke(length) ?? Core.Subscript.NewRange(null, null, null));

    private static int Signed(Index index, int length) =>
        !index.IsFromEnd ? index.Value : index.Value == 0 ? length : -index.Value;
}
