/// Makes steps ready to run: loops are compiled, and the rest is planned by the runtime.
module internal Termwise.Codegen.Routines

open System
open System.Collections.Generic
open Microsoft.FSharp.NativeInterop
open Termwise.Core
open Termwise.Runtime
open Termwise.Codegen

/// Where a step stands. `Axis` is 1 in a batch, and `Block` is 0 if the step runs whole.
/// `Streams` are the buffers that are written past the caches.
[<NoComparison; NoEquality>]
type Setting = {
    Plan: Plan
    Crew: Crew
    Target: Target
    Streams: HashSet<int>
    IsTaped: bool
    /// Too many long functions to inline any but those of large loops.
    HasManyFunctions: bool
    Axis: int
    Block: int
    /// Makes a scan ready, given the places of its arrays. That takes all which comes after this file.
    Scan: Buffer[] -> Scanning -> Routine
}

/// What making one routine counts for, in the steps of an `Interruption`.
[<Literal>]
let private StepsToCompile = 256

/// By this many runs, a tape has lost about the time that compiling it takes.
[<Literal>]
let private RunsOnTape = 2000

let inline private entry (seat: Seat) (slot: int) (doubles: int64) : nativeint =
    NativePtr.get (NativePtr.ofNativeInt<nativeint> seat.Table) slot + nativeint (8L * doubles)

let inline private doubles (address: nativeint) (count: int) : Span<float> =
    Span<float>(NativePtr.toVoidPtr (NativePtr.ofNativeInt<float> address), count)

let rows (axis: int) (step: Step) : int = if axis < step.Extents.Length then step.Extents[axis] else 1

let private places (setting: Setting) (step: Step) : Buffer[] =
    Step.accesses step |> Array.map (fun access -> setting.Plan.Buffers[access.Buffer])

/// The lengths of the blocks that a step is given: the usual one, and the last.
let private lengths (setting: Setting) (step: Step) : int * int =
    let rows = rows setting.Axis step
    if setting.Block = 0 then rows, rows else min rows setting.Block, (rows - 1) % setting.Block + 1

/// Where a block of a dense array of the step's own shape begins.
[<Sealed>]
type private Dense(setting: Setting, step: Step) =
    let perItem = if setting.Axis = 1 then int64 (Step.below 0 step.Extents) else 0L
    let perRow = Step.below setting.Axis step.Extents
    member _.PerRow: int = perRow
    member _.At(seat: Seat, slot: int, row: int) : nativeint =
        entry seat slot (int64 seat.Item * perItem + int64 row * int64 perRow)

/// A loop's code names its buffers by their place in its table, so loops that differ only in their buffers share it.
/// Scalar work has so many that it finds them all from one in each region.
let private loop (setting: Setting) (step: Step) (body: Instruction[]) (results: int[]) : Routine =
    let slots = List<Buffer>()
    let renumber (address: Address) =
        let place = setting.Plan.Buffers[address.Buffer]
        let isScalar = step.Extents.Length = 0
        let mutable slot = 0
        while slot < slots.Count
              && not (if isScalar then slots[slot].Region = place.Region else slots[slot] = place) do
            slot <- slot + 1
        if slot = slots.Count then
            slots.Add place
        {
            address with
                Buffer = slot
                Offset = address.Offset + place.Offset - slots[slot].Offset
        }
    let nest = Nest.ofLoop setting.Axis step body results |> Nest.mapAddresses renumber
    if setting.IsTaped && step.Extents.Length = 0 then
        let tape, runs = Tape nest, ref 0
        let kernel = lazy KernelWriter(nest, { Width = 1; Inlines = true; Fetched = []; Streamed = [] }).Finish()
        {
            new Routine(slots.ToArray()) with
                member _.Run(seat, _, _) =
                    if runs.Value < RunsOnTape then
                        runs.Value <- runs.Value + 1
                        tape.Run seat.Table
                    elif not kernel.IsValueCreated && Interruption.IsDue StepsToCompile then
                        tape.Run seat.Table
                    else
                        kernel.Value.Invoke(seat.Table, 0n, 0n, 0n)
        }
    else
        let slotsOf (buffers: int[]) = [ for buffer in buffers -> slots.IndexOf setting.Plan.Buffers[buffer] ]
        let streamed, fetched =
            if step.Extents.Length = 0 then
                [||], [||]
            else
                Traffic.ofStep setting.Target setting.Plan setting.Streams step
        let manner = {
            Width = setting.Target.Width
            Inlines = not setting.HasManyFunctions || Step.below -1 step.Extents >= setting.Target.FarCache
            Fetched = slotsOf fetched
            Streamed = slotsOf streamed
        }
        let kernel = KernelCache.Get<Kernel>((box nest, box manner), fun () -> KernelWriter(nest, manner).Finish())
        {
            new Routine(slots.ToArray()) with
                member _.Run(seat, first, stop) =
                    kernel.Invoke(seat.Table, nativeint seat.Item, nativeint first, nativeint stop)
        }

let private clear (setting: Setting) (step: Step) : Routine =
    let dense = Dense(setting, step)
    {
        new Routine(places setting step) with
            member _.Run(seat, first, stop) =
                (doubles (dense.At(seat, 0, first)) ((stop - first) * dense.PerRow)).Clear()
    }

let private reorder (setting: Setting) (step: Step) (itemLength: int) (sources: int[]) : Routine = {
    new Routine(places setting step) with
        member _.Run(seat, _, _) =
            for item in 0 .. Step.below -1 step.Extents / sources.Length - 1 do
                let from = doubles (entry seat 0 (int64 (item * itemLength))) itemLength
                let target = doubles (entry seat 1 (int64 (item * sources.Length))) sources.Length
                for k in 0 .. sources.Length - 1 do
                    target[k] <- if sources[k] < 0 then 0.0 else from[sources[k]]
}

/// A plan of the runtime that runs whole, on all threads if it is large.
[<AbstractClass>]
type private Staged<'Operands>(setting: Setting, step: Step, plan: StagedPlan<'Operands>) as staged =
    inherit Routine(places setting step)

    let crew = setting.Crew
    let packsOnce = plan.FixedStages > 0 && setting.Plan.Buffers[step.Reads[1].Buffer].Region = Region.Data
    let mutable stage = 0
    let mutable operands = Unchecked.defaultof<'Operands>
    let mutable shared = 0n
    let mutable packed = -1
    let tasks =
        TaskRange(fun first stop worker -> plan.Run(stage, first, stop, operands, shared, crew.Seats[worker].Scratch))

    do
        staged.ScratchLength <- plan.ScratchLength
        staged.IsShared <- plan.WorthSharing
        if packsOnce then
            staged.KeptLength <- plan.SharedLength
        else
            staged.SharedLength <- plan.SharedLength

    abstract Operands: seat: Seat -> 'Operands

    override routine.Run(seat: Seat, _: int, _: int) : unit =
        let memory = if packsOnce then routine.Kept else seat.Shared
        for next in (if packsOnce && packed = crew.Edition then plan.FixedStages else 0) .. plan.Stages - 1 do
            if plan.WorthSharing && crew.IsFree then
                stage <- next
                operands <- routine.Operands seat
                shared <- memory
                crew.Share(plan.Tasks stage, tasks)
            else
                plan.Run(next, 0, plan.Tasks next, routine.Operands seat, memory, seat.Scratch)
        packed <- crew.Edition

let private transform (setting: Setting) (step: Step) (transform: Transform) : Routine =
    let axis, dense = setting.Axis, Dense(setting, step)
    let planOf (rows: int) =
        let shape = Array.append [| rows |] step.Extents[axis + 1 ..]
        let restricted (masks: bool[][]) =
            let mask (position: int) = if position = 0 && setting.Block > 0 then null else masks[position + axis]
            if masks.Length = 0 then null else Array.init shape.Length mask
        let axes = transform.Axes |> List.map (fun moving -> moving - axis) |> Array.ofList
        FourierShape(
            shape,
            axes,
            transform.Inverse,
            transform.Scale,
            step.Reads.Length = 1,
            step.Writes.Length = 1,
            Nonzero = restricted transform.Nonzero,
            Kept = restricted transform.Kept,
            Width = setting.Target.Width
        )
        |> Fourier.Plan
    let operands (seat: Seat) (row: int) =
        let reads = step.Reads.Length
        Operands(
            dense.At(seat, 0, row),
            (if reads = 2 then dense.At(seat, 1, row) else 0n),
            dense.At(seat, reads, row),
            (if step.Writes.Length = 2 then dense.At(seat, reads + 1, row) else 0n)
        )
    let usual, last = lengths setting step
    let usualPlan = planOf usual
    if setting.Block = 0 then
        {
            new Staged<Operands>(setting, step, usualPlan) with
                member _.Operands seat = operands seat 0
        }
    else
        let lastPlan = if last = usual then usualPlan else planOf last
        let own = (max usualPlan.ScratchLength lastPlan.ScratchLength + 7L) / 8L * 8L
        let routine = {
            new Routine(places setting step) with
                member _.Run(seat, first, stop) =
                    let scratch = seat.Scratch
                    let plan = if stop - first = usual then usualPlan else lastPlan
                    plan.RunAll(operands seat first, scratch + nativeint (8L * own), scratch)
        }
        routine.ScratchLength <- own + max usualPlan.SharedLength lastPlan.SharedLength
        routine

let private pass (setting: Setting) (step: Step) (kind: Pass) (split: Split) : Routine =
    let passes = Splits.passes setting.Target.Width split
    let dense = Dense(setting, step)
    let isEntering = kind = Pass.FromRows || kind = Pass.FromStrips
    let planes, workSlot, planeSlot =
        if isEntering then step.Reads.Length, step.Reads.Length, 0 else step.Writes.Length, 0, 1
    let routine = {
        new Routine(places setting step) with
            member _.Run(seat, first, stop) =
                let work = entry seat workSlot (int64 seat.Item * passes.WorkLength)
                let re = dense.At(seat, planeSlot, first)
                let im = if planes = 2 then dense.At(seat, planeSlot + 1, first) else 0n
                let scratch = seat.Scratch
                match kind with
                | Pass.FromRows -> passes.FromRows(first, stop, re, im, work, scratch)
                | Pass.ToStrips -> passes.ToStrips(first, stop, work, re, im, scratch)
                | Pass.FromStrips -> passes.FromStrips(first, stop, re, im, work, scratch)
                | Pass.ToRows -> passes.ToRows(first, stop, work, re, im, scratch)
    }
    routine.ScratchLength <- passes.ScratchLength
    routine

/// The start and the stride on each axis of the left factor, the right one and the result.
[<Sealed>]
type private Factors(setting: Setting, step: Step, depthFirst: bool) =
    let addresses = Step.accesses step |> Array.map (Nest.address step.Extents)
    let starts =
        addresses
        |> Array.map (fun address -> address.Offset + (address.Axes |> Array.sumBy (fun runs -> int64 runs[0].Start)))
    let strides = addresses |> Array.map (fun address -> address.Axes |> Array.map (fun runs -> int64 runs[0].Step))

    member _.At(seat: Seat, slot: int, first: int) : nativeint =
        entry seat slot (starts[slot] + int64 first * strides[slot][0])

    member _.Shape(length: int) : ProductShape =
        let row, inner = if depthFirst then 1, 0 else 0, 1
        let extents = Array.updateAt 0 length step.Extents
        let left, right =
            Strides(strides[0][row], strides[0][inner]), Strides(strides[1][inner], max 1L (strides[1][2]))
        ProductShape(extents[row], extents[inner], extents[2], left, right, Width = setting.Target.Width)

let private product (setting: Setting) (step: Step) : Routine =
    let factors = Factors(setting, step, false)
    {
        new Staged<Operands>(setting, step, Matrices.Plan(factors.Shape step.Extents[0])) with
            member _.Operands seat =
                Operands(factors.At(seat, 0, 0), factors.At(seat, 1, 0), factors.At(seat, 2, 0), 0n)
    }

/// Blocks of rows share one packed right factor, which is packed once for each set of data if it is fixed.
/// Blocks of the depth each pack their own part of it.
let private blockProduct (setting: Setting) (step: Step) (depthFirst: bool) : Routine =
    let factors, crew = Factors(setting, step, depthFirst), setting.Crew
    let usual, last = lengths setting step
    let usualBlock = BlockProduct(factors.Shape usual)
    let lastBlock = if last = usual then usualBlock else BlockProduct(factors.Shape last)
    let lastStart = if last = usual then 0L else (usualBlock.PackedLength + 7L) / 8L * 8L
    let isFixed = setting.Plan.Buffers[step.Reads[1].Buffer].Region = Region.Data
    let packed = ref -1
    let routine = {
        new Routine(places setting step) with
            member routine.Begin seat =
                if not isFixed || packed.Value <> crew.Edition then
                    packed.Value <- crew.Edition
                    usualBlock.Pack(factors.At(seat, 1, 0), routine.Kept)
                    if last <> usual then
                        lastBlock.Pack(factors.At(seat, 1, 0), routine.Kept + nativeint (8L * lastStart))

            member routine.Run(seat, first, stop) =
                let isUsual = stop - first = usual
                let block, right = (if isUsual then usualBlock else lastBlock), factors.At(seat, 1, first)
                let panel =
                    if depthFirst then
                        seat.Scratch
                    else
                        routine.Kept + nativeint (if isUsual then 0L else 8L * lastStart)
                if depthFirst && block.PackedLength > 0L then
                    block.Pack(right, panel)
                block.Run(factors.At(seat, 0, first), right, panel, factors.At(seat, 2, first), depthFirst)
    }
    if depthFirst then
        routine.ScratchLength <- max usualBlock.PackedLength lastBlock.PackedLength
    else
        routine.KeptLength <- lastStart + lastBlock.PackedLength
    routine

let private call (setting: Setting) (step: Step) (procedure: Procedure) : Routine =
    let plan = Procedures.plan setting.Target procedure (Step.accesses step |> Array.map _.Shape)
    {
        new Staged<Arrays>(setting, step, plan) with
            member _.Operands seat = Arrays seat.Table
    }

let ofStep (setting: Setting) (step: Step) : Routine =
    Interruption.Check StepsToCompile
    match step.Work with
    | Work.Loop(body, results) -> loop setting step body results
    | Work.Clear -> clear setting step
    | Work.Product -> product setting step
    | Work.BlockProduct depthFirst -> blockProduct setting step depthFirst
    | Work.Transform description -> transform setting step description
    | Work.Pass(kind, split) -> pass setting step kind split
    | Work.Reorder(itemLength, sources) -> reorder setting step itemLength sources
    | Work.Call(Procedure.Scan scan) -> setting.Scan (places setting step) scan
    | Work.Call procedure -> call setting step procedure
