namespace Termwise.Codegen

open Termwise.Core
open Termwise.Codegen

// The loop-level plan: plain data about real arrays, which knows nothing of the code that is made from it.

/// Arithmetic on real numbers.
[<RequireQualifiedAccess; NoComparison>]
type Operation =
    | Add
    | Subtract
    | Multiply
    | Divide
    | Negate
    | Abs
    /// NaN if either operand is, like `Max`.
    | Min
    | Max
    | Power
    | Apply of Pointwise
    /// a <= b ? c : d
    | Select

/// A distance in elements that is known only when the plan runs. It is held as a double that is `Bias` more, whose low
/// 32 bits are the distance. It moves an access only along axes at which the index is constant, and never out of them,
/// so whatever the other axes tell of the access stays true. In a loop over an array, an offset is always a `Load`.
module Offset =
    [<Literal>]
    let Bias = 4503599627370496.0

    let distance (offset: float) : int = int (System.BitConverter.DoubleToInt64Bits offset)

/// One value of a loop's body. Operands are the numbers of earlier instructions.
[<RequireQualifiedAccess>]
type Instruction =
    | Constant of float
    /// One of the step's reads. In a hole of its index it is not made, and no result depends on it.
    | Load of read: int
    /// One of the step's reads, moved by an `Offset`.
    | Gather of read: int * offset: int
    | Compute of Operation * operands: int[]
    /// `inside` at the positions where every coordinate has a value.
    | Choose of guard: Coordinate[] * inside: int * outside: int

/// The elements that a step touches: those of `Buffer`, seen as a row-major array of `Shape`, at `Index`.
/// Where the index is shorter than the shape, the step uses the remaining axes in a way of its own.
type Access = { Buffer: int; Shape: int[]; Index: Coordinate[] }

[<RequireQualifiedAccess>]
type Mode =
    | Set
    | Add
    /// Adds to zeros. A finished plan has a `Clear` and an `Add` in its place.
    | Sum
    /// Adds at a place that is moved by the `Offset` which this instruction gives. Positions may meet there.
    | Scatter of offset: int

type Write = { Access: Access; Mode: Mode }

type Transform = {
    Axes: int list
    Inverse: bool
    Scale: float
    /// For each axis, the positions outside which the source is 0; empty for all.
    Nonzero: bool[][]
    /// For each axis, the positions outside which nobody reads the result; empty for all.
    Kept: bool[][]
}

/// The halves of a transform whose spectrum stays in the runtime's own order, in strips.
[<RequireQualifiedAccess>]
type Pass =
    | FromRows
    | ToStrips
    | FromStrips
    | ToRows

/// One item of a transform in passes. A real one keeps half of the spectrum.
type Split = { Item: Shape; IsReal: bool }

[<RequireQualifiedAccess>]
type Work =
    /// At each position, runs the body and makes write k from instruction `results[k]`.
    | Loop of body: Instruction[] * results: int[]
    /// Zeroes its one write.
    | Clear
    /// The product of its two reads, over the extents (rows, depth, columns).
    | Product
    /// The same, a block of the first axis at a time. With `depthFirst` the extents are (depth, rows, columns).
    | BlockProduct of depthFirst: bool
    /// Reads one plane or two, and writes the real plane or both.
    | Transform of Transform
    | Pass of Pass * Split
    /// In each item of the write, element k is element `sources[k]` of the same item of the read, or 0 for -1.
    | Reorder of itemLength: int * sources: int[]
    /// Runs whole, on whole arrays, and has no extents.
    | Call of Procedure

/// Work over the positions of an array of `Extents`. Scalar work has none.
type Step = { Extents: int[]; Reads: Access[]; Writes: Write[]; Work: Work }

/// A step in a stage. One with a border runs on that many rows before and after the block, and not on the block itself.
/// Those rows wrap round the step's extent, while the tiles that it touches are indexed as if they did not.
/// A step with fewer rows than its stage has the block cut short, and its border begins there.
type Part = { Step: Step; Before: int; After: int }

/// A sum over the rows of a stage or the items of a batch. Each task adds into a zeroed copy of its own, and
/// afterwards the copies are added in order to the target's elements from item·PerItem.
type Total = { Target: int; Copies: int; Length: int; PerItem: int }

/// Parts that run one after another on a block of rows before the next block begins. A row is a position of the first
/// axis, or in a batch of the second. Task t takes the blocks from t·blocks/Tasks, so the thread count changes no bit.
/// With `Rows = 0` there are no blocks, and each step runs whole.
type Stage = { Parts: Part[]; Rows: int; Block: int; Tasks: int; Totals: Total[] }

/// Stages in order. In a batch, which has `Items > 0`, they all run for each position of the first axis in turn,
/// and its tasks are groups of items that follow one another.
type Phase = { Items: int; Stages: Stage[]; Tasks: int; Totals: Total[] }

[<RequireQualifiedAccess>]
type Region =
    /// Parameters, tables and what is prepared from them.
    | Data
    /// Lasts one run of a schedule, and is shared by lifetime.
    | Work
    /// Each task's own in a batch that has several, for what lasts one item.
    | Item
    /// Each worker's own, for what lasts one block.
    | Tile
    /// One of the caller's vectors: the inputs, then the outputs.
    | Vector of int

/// Element e of a buffer is at `Offset + e - item·PerItem - blockStart·PerRow + task·PerTask + group·PerGroup` in its
/// region, where a task is one of a stage, and a group is a task of a batch.
type Buffer = { Region: Region; Offset: int64; PerItem: int; PerRow: int; PerTask: int; PerGroup: int }

/// Lengths count doubles.
type Schedule = { Phases: Phase[]; WorkLength: int64; ItemLength: int64; TileLength: int64 }

type Plan = {
    Buffers: Buffer[]
    DataLength: int64
    /// The buffers of the planes of each of the signature's parameters.
    Parameters: int[][]
    Tables: (int * float[])[]
    /// Runs once for each set of parameters.
    Prepare: Schedule
    Evaluate: Schedule
}

module Mode =
    let offset (mode: Mode) : int option =
        match mode with
        | Mode.Scatter offset -> Some offset
        | Mode.Set
        | Mode.Add
        | Mode.Sum -> None

module Step =
    let accesses (step: Step) : Access[] = Array.append step.Reads (step.Writes |> Array.map _.Access)

    let mapAccesses (change: Access -> Access) (step: Step) : Step = {
        step with
            Reads = Array.map change step.Reads
            Writes = step.Writes |> Array.map (fun write -> { write with Access = change write.Access })
    }

    /// The reads that give the step its offsets.
    let offsets (step: Step) : Access[] =
        match step.Work with
        | Work.Loop(body, _) -> [|
            let gathering =
                body
                |> Array.choose (function
                    | Instruction.Gather(_, offset) -> Some offset
                    | _ -> None)
            for offset in Array.append gathering (step.Writes |> Array.choose (_.Mode >> Mode.offset)) do
                match body[offset] with
                | Instruction.Load read -> step.Reads[read]
                | _ -> ()
          |]
        | _ -> [||]

    /// The number of elements under one position of an axis.
    let below (axis: int) (shape: int[]) : int =
        let mutable count = 1
        for inner in axis + 1 .. shape.Length - 1 do
            count <- count * shape[inner]
        count

    /// The number of positions of the axes before this one.
    let above (axis: int) (shape: int[]) : int = Array.fold (*) 1 shape[.. axis - 1]

module Stage =
    let blocks (stage: Stage) : int = (stage.Rows - 1) / stage.Block + 1

    /// The block with which a task begins.
    let firstBlock (task: int) (stage: Stage) : int = int (int64 task * int64 (blocks stage) / int64 stage.Tasks)

module Phase =
    /// The item with which a task begins. A phase that is no batch counts as one item.
    let firstItem (task: int) (phase: Phase) : int = int (int64 task * int64 (max 1 phase.Items) / int64 phase.Tasks)

module Schedule =
    let steps (schedule: Schedule) : Step[] =
        schedule.Phases |> Array.collect _.Stages |> Array.collect _.Parts |> Array.map _.Step

module Operation =
    /// About the time of one vector's worth, in additions.
    let cost (operation: Operation) : int =
        match operation with
        | Operation.Divide -> Cost.Division
        | Operation.Power -> Cost.GeneralPower
        | Operation.Apply f -> f.Cost
        | Operation.Add
        | Operation.Subtract
        | Operation.Multiply
        | Operation.Negate
        | Operation.Abs
        | Operation.Min
        | Operation.Max
        | Operation.Select -> 1

    /// About the length of its vector code, in additions.
    let size (operation: Operation) : int =
        match operation with
        | Operation.Power -> 140
        | Operation.Apply f -> f.Size
        | Operation.Add
        | Operation.Subtract
        | Operation.Multiply
        | Operation.Divide
        | Operation.Negate
        | Operation.Abs
        | Operation.Min
        | Operation.Max
        | Operation.Select -> 1
