namespace Termwise.Codegen

open System
open Microsoft.FSharp.NativeInterop
open Termwise.Runtime
open Termwise.Codegen

/// The addresses that a run works with.
[<Sealed>]
type internal Regions(vectors: int, workers: int) =
    member val Data: nativeint = 0n with get, set
    member val Work: nativeint = 0n with get, set
    member val Vectors: nativeint[] = Array.zeroCreate vectors
    member val Tiles: nativeint[] = Array.zeroCreate workers
    /// Where each worker lists the addresses for a routine.
    member val Tables: nativeint[] = Array.zeroCreate workers

    /// Element 0 of a buffer, which for a tile is where it would be if the tile held all rows.
    member regions.Locate(buffer: Buffer, worker: int, item: int, task: int, blockStart: int) : nativeint =
        let start =
            match buffer.Region with
            | Region.Data -> regions.Data
            | Region.Work -> regions.Work
            | Region.Tile -> regions.Tiles[worker]
            | Region.Vector vector -> regions.Vectors[vector]
        let behind = int64 item * int64 buffer.PerItem + int64 blockStart * int64 buffer.PerRow
        start + nativeint (8L * (buffer.Offset - behind + int64 task * int64 buffer.PerTask))

    member regions.Table(routine: Routine, worker: int, item: int, task: int, blockStart: int) : nativeint =
        let table, buffers = regions.Tables[worker], routine.Buffers
        for slot in 0 .. buffers.Length - 1 do
            NativePtr.set (NativePtr.ofNativeInt<nativeint> table) slot (regions.Locate(buffers[slot], worker, item, task, blockStart))
        table

/// Runs one stage.
[<Sealed>]
type internal StageRunner(setting: Routines.Setting, regions: Regions, stage: Stage) =
    let routines = stage.Parts |> Array.map (fun part -> Routines.ofStep setting part.Step)
    let rows = stage.Parts |> Array.map (fun part -> Routines.rows setting.Axis part.Step)
    let grains = stage.Parts |> Array.map (fun part -> Nest.grain setting.Axis part.Step.Extents)
    let buffers = setting.Plan.Buffers
    let mutable item = 0

    let copyOf (total: Total) (task: int) : nativeint = regions.Locate(buffers[total.Copies], 0, 0, task, 0)

    /// Runs a part on rows that may lie beyond its ends, and stand there for the rows at the other end.
    let runAround (index: int) (worker: int) (task: int) (blockStart: int) (first: int) (stop: int) : unit =
        let length, grain = rows[index], grains[index]
        let mutable next = first
        while next < stop do
            let turn = if next < 0 then -((length - 1 - next) / length * length) else next / length * length
            let upTo = min stop (turn + length)
            let table = regions.Table(routines[index], worker, item, task, blockStart - turn)
            routines[index].Run(table, item, (next - turn) / grain * grain, min length ((upTo - turn + grain - 1) / grain * grain), worker)
            next <- upTo

    let runTask (task: int) (worker: int) : unit =
        for total in stage.Totals do
            Span<float>(NativePtr.toVoidPtr (NativePtr.ofNativeInt<float> (copyOf total task)), total.Length).Clear()
        for block in Stage.firstBlock task stage .. Stage.firstBlock (task + 1) stage - 1 do
            let first = block * stage.Block
            let stop = min stage.Rows (first + stage.Block)
            for index in 0 .. routines.Length - 1 do
                let part, own = stage.Parts[index], min stop rows[index]
                if part.Before + part.After > 0 then
                    runAround index worker task first (first - part.Before) first
                    runAround index worker task first (max first own) (stop + part.After)
                elif first < own then
                    routines[index].Run(regions.Table(routines[index], worker, item, task, first), item, first, own, worker)

    let tasks =
        TaskRange(fun first stop worker ->
            for task in first .. stop - 1 do
                runTask task worker)

    member _.Routines: Routine[] = routines

    member _.Run(nextItem: int) : unit =
        item <- nextItem
        for index in 0 .. routines.Length - 1 do
            let routine = routines[index]
            if routine.KeptLength > 0L then
                routine.Begin(regions.Table(routine, 0, item, 0, 0))
            if stage.Rows = 0 then
                routine.Run(regions.Table(routine, 0, item, 0, 0), item, 0, rows[index], 0)
        if stage.Rows > 0 then
            setting.Crew.Workers.Run(stage.Tasks, tasks)
        for total in stage.Totals do
            let target = regions.Locate(buffers[total.Target], 0, item, 0, 0) + nativeint (8L * int64 item * int64 total.PerItem)
            for task in 0 .. stage.Tasks - 1 do
                Sums.Add(NativePtr.ofNativeInt (copyOf total task), NativePtr.ofNativeInt target, total.Length)

/// A schedule, ready to run once it is given memory.
[<Sealed>]
type internal Machine(setting: Routines.Setting, regions: Regions, schedule: Schedule) =
    let crew = setting.Crew

    let stages =
        schedule.Phases
        |> Array.map (fun phase ->
            phase.Stages |> Array.map (fun stage -> StageRunner({ setting with Axis = min phase.Items 1; Block = stage.Block }, regions, stage)))

    let routines = stages |> Array.collect (Array.collect _.Routines)
    let lines (length: int64) = (length + 7L) / 8L * 8L
    let most (length: Routine -> int64) = routines |> Array.fold (fun most routine -> max most (lines (length routine))) 0L
    let tileLength, scratchLength = lines schedule.TileLength, most _.ScratchLength
    let ownLength = tileLength + scratchLength + most (fun routine -> routine.Buffers.Length)
    let commonLength = lines schedule.WorkLength + most _.SharedLength

    let workers =
        let isShared (phase: Phase) = phase.Stages |> Array.exists (fun stage -> stage.Tasks > 1)
        if Array.exists isShared schedule.Phases || routines |> Array.exists _.IsShared then crew.Workers.Count else 1

    /// The doubles that it needs.
    member val Length: int64 = commonLength + int64 workers * ownLength + (routines |> Array.sumBy (_.KeptLength >> lines))

    /// Lays the schedule out in memory of `Length`, in place of whichever schedule ran last.
    member _.MoveInto(memory: nativeint) : unit =
        let at (offset: int64) = memory + nativeint (8L * offset)
        regions.Work <- memory
        crew.Shared <- at (lines schedule.WorkLength)
        let mutable next = commonLength
        for worker in 0 .. workers - 1 do
            regions.Tiles[worker] <- at next
            crew.Scratch[worker] <- at (next + tileLength)
            regions.Tables[worker] <- at (next + tileLength + scratchLength)
            next <- next + ownLength
        for routine in routines do
            routine.Kept <- at next
            next <- next + lines routine.KeptLength

    member _.Run() : unit =
        for phase in 0 .. stages.Length - 1 do
            for item in 0 .. max 1 schedule.Phases[phase].Items - 1 do
                for stage in stages[phase] do
                    stage.Run item
