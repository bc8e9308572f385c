namespace Termwise.Runtime;

/// <summary>A transform whose axes are not all at the end: first some of them, and then the rest in place.</summary>
internal sealed class ChainPlan : StagedPlan
{
    private readonly StagedPlan head, tail;

    /// <summary>The length of the imaginary plane that a real result lacks.</summary>
    private readonly long spare;

    /// <summary>The last <paramref name="together"/> of the axes are transformed by one plan.</summary>
    public ChainPlan(FourierShape shape, int[] axes, int together)
    {
        // Only the first part can gain from a real source, and only the last from a real result.
        var (early, late) = shape.Symmetry == Symmetry.HalfToReal
            ? (axes[..^together], axes[^together..])
            : (axes[^together..], axes[..^together]);
        head = Fourier.Plan(
            shape with { Axes = early, Scale = 1, RealResult = false, Kept = Box.Opened(shape.Kept, late) });
        tail = Fourier.Plan(shape with { Axes = late, RealSource = false, Nonzero = Box.Opened(shape.Nonzero, early) });
        spare = shape.RealResult ? Lanes.RoundUp(shape.Count, Lanes.Line) : 0;
        Stages = head.Stages + tail.Stages;
        SharedLength = spare + Math.Max(head.SharedLength, tail.SharedLength);
        ScratchLength = Math.Max(head.ScratchLength, tail.ScratchLength);
        WorthSharing = head.WorthSharing && tail.WorthSharing;
    }

    public override int Tasks(int stage) => stage < head.Stages ? head.Tasks(stage) : tail.Tasks(stage - head.Stages);

    public override void Run(int stage, int first, int end, Operands operands, nint shared, nint scratch)
    {
        var imaginary = spare > 0 ? shared : operands.ResultImaginary;
        shared += (nint)(spare * sizeof(double));
        if (stage < head.Stages)
        {
            head.Run(stage, first, end, operands with { ResultImaginary = imaginary }, shared, scratch);
        }
        else
        {
            tail.Run(
                stage - head.Stages,
                first,
                end,
                operands with { First = operands.Result, Second = imaginary },
                shared,
                scratch);
        }
    }
}
