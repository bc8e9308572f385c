namespace Termwise.Runtime;

/// <summary>A transform along one axis. Each task takes a strip of lines from the source to the result.</summary>
internal sealed unsafe class LinePlan : StagedPlan
{
    private readonly FourierShape shape;
    private readonly Strip strip;
    private readonly Mover mover;
    private readonly int axis, length, tasks;
    private readonly long outer, inner;

    /// <summary>
    /// Whether a strip's lines are neighbours in memory, or else one from each of several outer indices.
    /// </summary>
    private readonly bool adjacent;

    /// <summary>
    /// Where the strip holds the conjugate of each element of the upper half of a real line's spectrum.
    /// </summary>
    private readonly long[] mirrors;
    private readonly bool[]? kept, nonzero;

    /// <summary>An axis of −1 stands for none, which copies.</summary>
    public LinePlan(FourierShape shape, int axis)
    {
        (this.shape, this.axis) = (shape, axis);
        length = axis < 0 ? 1 : shape.Shape[axis];
        (outer, inner) = (shape.Product(0, axis), shape.Product(axis + 1, shape.Shape.Length));
        adjacent = 2 * inner >= shape.Width && inner > 1 || inner >= outer;
        tasks = checked(
            (int)(adjacent ? outer * Lanes.Cover(inner, shape.Width) : inner * Lanes.Cover(outer, shape.Width)));
        strip = Strip.Of(new(shape.Width, length, shape.Symmetry, shape.Inverse, Strip.Resident, Strip.Resident));
        mover = Mover.Of(shape.Width);
        mirrors = (shape.Symmetry == Symmetry.HalfToReal ? strip.Inputs : strip.Outputs)[1..strip.Shape.Half];
        Array.Reverse(mirrors);
        (kept, nonzero) = (Meeting(shape.Kept), Meeting(shape.Nonzero));
        ScratchLength = strip.ScratchLength;
        WorthSharing = shape.Count >= Fourier.SharedCount;
    }

    public override int Tasks(int stage) => tasks;

    public override void Run(int stage, int first, int end, Operands operands, nint shared, nint scratch)
    {
        var home = strip.Home((double*)scratch);
        for (var task = first; task < end; task++)
        {
            if (kept?[task] == false)
            {
                continue;
            }

            var (start, lines) = Locate(task);
            if (nonzero?[task] == false)
            {
                Planes.Clear(home.Re, ScratchLength);
            }
            else
            {
                Load(Planes.Source(operands) + start, lines, home);
                strip.Run(home, home, home.Re);
            }

            Store(home, Planes.Result(operands) + start, lines);
        }
    }

    private void Load(Planes source, Lines lines, Planes home)
    {
        var scale = shape.Symmetry == Symmetry.HalfToReal ? 0.5 : 1;
        mover.Gather(source.Re, lines, home.Re, strip.Inputs, scale);
        if (!shape.RealSource)
        {
            mover.Gather(source.Im, lines, home.Im, strip.Inputs, scale);
        }

        if (shape.Symmetry == Symmetry.HalfToReal)
        {
            // The real part of a transform is the transform of the mean of each value and its mirror's conjugate.
            var upper = source + (length - mirrors.Length) * inner;
            mover.GatherAdding(source.Re, lines, home.Re, strip.Inputs.AsSpan(0, 1), scale);
            mover.GatherAdding(upper.Re, lines, home.Re, mirrors, scale);
            mover.GatherAdding(upper.Im, lines, home.Im, mirrors, -scale);
        }
    }

    private void Store(Planes home, Planes result, Lines lines)
    {
        mover.Scatter(home.Re, strip.Outputs, result.Re, lines, shape.Scale);
        mover.Scatter(home.Im, strip.Outputs, result.Im, lines, shape.Scale);
        if (shape.RealSource)
        {
            var upper = result + strip.Outputs.Length * inner;
            var places = mirrors.AsSpan(1 - length % 2);
            mover.Scatter(home.Re, places, upper.Re, lines, shape.Scale);
            mover.Scatter(home.Im, places, upper.Im, lines, -shape.Scale);
        }
    }

    private (long Start, Lines Lines) Locate(int task)
    {
        var (high, low) = Math.DivRem(task, adjacent ? Lanes.Cover(inner, shape.Width) : inner);
        var (width, item) = (shape.Width, length * inner);
        return adjacent
            ? (high * item + low * width, new((int)Math.Min(width, inner - low * width), 1, inner))
            : (high * width * item + low, new((int)Math.Min(width, outer - high * width), item, inner));
    }

    /// <summary>Which tasks have a line that meets a box.</summary>
    private bool[]? Meeting(bool[]?[]? box)
    {
        if (box is null)
        {
            return null;
        }

        var meets = new bool[tasks];
        for (var task = 0; task < tasks; task++)
        {
            var (start, lines) = Locate(task);
            for (var line = 0; line < lines.Count; line++)
            {
                meets[task] |= Box.Meets(box, shape.Shape, start + line * lines.Step, axis);
            }
        }

        return meets;
    }
}
