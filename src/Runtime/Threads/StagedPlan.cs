namespace Termwise.Runtime;

/// <summary>
/// The addresses that a plan works on. A transform takes the real and imaginary planes of its source and of its result,
/// with zero for a plane that is absent. A product takes its two factors and its result.
/// </summary>
internal readonly record struct Operands(nint First, nint Second, nint Result, nint ResultImaginary);

/// <summary>
/// Work in stages that follow one another. The tasks of a stage write apart, so neither their order nor their threads
/// change a bit of the result. A plan is immutable, holds no workspace, and allocates nothing when it runs.
/// </summary>
internal abstract class StagedPlan<TOperands>
{
    /// <summary>The doubles that must last from the first stage to the last. They need no clearing.</summary>
    public long SharedLength { get; protected init; }

    /// <summary>The doubles that each thread needs for itself during a call.</summary>
    public long ScratchLength { get; protected init; }

    public int Stages { get; protected init; } = 1;

    /// <summary>The leading stages that read only the second operand, and need not run again while it stays.</summary>
    public int FixedStages { get; protected init; }

    /// <summary>Whether the stages are long enough to gain from threads.</summary>
    public bool WorthSharing { get; protected init; }

    public abstract int Tasks(int stage);

    public abstract void Run(int stage, int first, int end, TOperands operands, nint shared, nint scratch);

    public void RunAll(TOperands operands, nint shared, nint scratch)
    {
        for (var stage = 0; stage < Stages; stage++)
        {
            Run(stage, 0, Tasks(stage), operands, shared, scratch);
        }
    }
}

/// <summary>The plan of a transform or a product.</summary>
internal abstract class StagedPlan : StagedPlan<Operands>;
