namespace Termwise.Runtime;

/// <summary>
/// Work on the elements from <paramref name="first"/> on, whose values lie at <paramref name="re"/> and
/// <paramref name="im"/> while they are in cache. Each call of a run has its own <paramref name="slot"/>.
/// </summary>
internal delegate void Hook(nint context, long first, int count, nint re, nint im, int slot);

/// <summary>The pointwise work of a round trip. <paramref name="Spectrum"/> changes the values in place.</summary>
internal sealed record Hooks(Hook Spectrum)
{
    /// <summary>Writes whole rows of the source, in natural order. A folded line takes none.</summary>
    public Hook? Load { get; init; }

    /// <summary>Reads whole rows of the result, in natural order. A folded line takes none.</summary>
    public Hook? Store { get; init; }

    /// <summary>Whether the items must follow one another, as when <see cref="Store"/> sums over them.</summary>
    public bool InOrder { get; init; }
}

/// <summary>
/// A transform, pointwise work on its spectrum, and the opposite transform. The spectrum is never laid out as an array:
/// each strip goes there and back while it is in cache.
/// </summary>
internal sealed class RoundTrip(FourierShape there, Grid grid, Hooks hooks)
    : GridPlan(grid, Steps(there, grid, hooks), hooks.InOrder)
{
    private static GridStep[] Steps(FourierShape there, Grid grid, Hooks hooks)
    {
        if (grid.Folded && (hooks.Load ?? hooks.Store) is not null)
        {
            throw new ArgumentException("The rows of a folded line are not consecutive elements.", nameof(hooks));
        }

        var inner = grid.Sizes.Length - 2;
        var steps = new GridStep[2 * inner + 3];
        steps[0] = new RowStep(grid, entering: true, there.Inverse, there.Scale, hooks.Load);
        steps[inner + 1] = new TurnStep(grid, there.Inverse, hooks.Spectrum);
        steps[^1] = new RowStep(grid, entering: false, !there.Inverse, 1, hooks.Store);
        for (var axis = 0; axis < inner; axis++)
        {
            steps[axis + 1] = new ColumnStep(grid, axis, there.Inverse);
            steps[^(axis + 2)] = new ColumnStep(grid, axis, !there.Inverse);
        }

        return steps;
    }
}
