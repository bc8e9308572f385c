namespace Termwise.Codegen

open System
open Microsoft.FSharp.NativeInterop
open Termwise.Runtime
open Termwise.Codegen

/// The totals of a stage or a batch: clears the copies of a task, and adds up those of all tasks in order.
[<Sealed>]
type internal Totals(setting: Routines.Setting, totals: Total[], tasks: int) =
    /// Long totals are added a piece at a time, which stays in cache and can go to any worker.
    [<Literal>]
    let Piece = 2048

    let crew, buffers = setting.Crew, setting.Plan.Buffers
    let pieces = totals |> Array.fold (fun most total -> max most ((total.Length - 1) / Piece + 1)) 0

    let copyOf (total: Total) (seat: Seat) (task: int) : nativeptr<float> =
        let copies = buffers[total.Copies]
        let first = crew.Locate(copies, seat, task, 0) |> NativePtr.ofNativeInt<float>
        NativePtr.add first (seat.Item * copies.PerItem + (task - seat.Group) * copies.PerGroup)

    let add (seat: Seat) (first: int) (stop: int) : unit =
        for total in totals do
            let target = crew.Locate(buffers[total.Target], seat, 0, 0) |> NativePtr.ofNativeInt<float>
            for piece in first .. min stop ((total.Length - 1) / Piece + 1) - 1 do
                let start = piece * Piece
                for task in 0 .. tasks - 1 do
                    let sums = NativePtr.add target (seat.Item * total.PerItem + start)
                    Sums.Add(
                        NativePtr.add (copyOf total seat task) start,
                        sums,
                        int64 (min Piece (total.Length - start))
                    )

    let shared = TaskRange(fun first stop worker -> add crew.Seats[worker] first stop)

    member _.Clear(seat: Seat, task: int) : unit =
        for total in totals do
            Span<float>(NativePtr.toVoidPtr (copyOf total seat task), total.Length).Clear()

    member _.Add(seat: Seat) : unit =
        if crew.IsFree && pieces > 1 && pieces * tasks >= 32 then
            crew.Share(pieces, shared)
        else
            add seat 0 pieces

/// Runs one stage.
[<Sealed>]
type internal StageRunner(setting: Routines.Setting, stage: Stage) =
    let crew = setting.Crew

    let routines =
        let parts =
            if stage.Rows = 0 then
                stage.Parts
            else
                Traffic.withErrands setting.Target setting.Plan setting.Streams stage.Parts
        parts |> Array.map (fun part -> Routines.ofStep setting part.Step)

    let rows = stage.Parts |> Array.map (fun part -> Routines.rows setting.Axis part.Step)
    let grains = stage.Parts |> Array.map (fun part -> Nest.grain setting.Axis part.Step.Extents)
    let totals = Totals(setting, stage.Totals, stage.Tasks)

    /// Runs a part on rows that may lie beyond its ends, and stand there for the rows at the other end.
    let runAround (index: int) (seat: Seat) (blockStart: int) (first: int) (stop: int) : unit =
        let length, grain = rows[index], grains[index]
        let mutable next = first
        while next < stop do
            let turn = if next < 0 then -((length - 1 - next) / length * length) else next / length * length
            let upTo = min stop (turn + length)
            crew.FillTable(routines[index].Buffers, seat, 0, blockStart - turn)
            routines[index]
                .Run(seat, (next - turn) / grain * grain, min length ((upTo - turn + grain - 1) / grain * grain))
            next <- upTo

    let runTasks (seat: Seat) (firstTask: int) (stopTask: int) : unit =
        for task in firstTask .. stopTask - 1 do
            totals.Clear(seat, task)
            for block in Stage.firstBlock task stage .. Stage.firstBlock (task + 1) stage - 1 do
                let first = block * stage.Block
                let stop = min stage.Rows (first + stage.Block)
                for index in 0 .. routines.Length - 1 do
                    let part, own = stage.Parts[index], min stop rows[index]
                    if part.Before + part.After > 0 then
                        runAround index seat first (first - part.Before) first
                        runAround index seat first (max first own) (stop + part.After)
                    elif first < own then
                        crew.FillTable(routines[index].Buffers, seat, task, first)
                        routines[index].Run(seat, first, own)

    let shared = TaskRange(fun first stop worker -> runTasks crew.Seats[worker] first stop)

    member _.Routines: Routine[] = routines

    member _.Run(seat: Seat) : unit =
        for index in 0 .. routines.Length - 1 do
            let routine = routines[index]
            if stage.Rows = 0 || routine.KeptLength > 0L then
                crew.FillTable(routine.Buffers, seat, 0, 0)
            if routine.KeptLength > 0L then
                routine.Begin seat
            if stage.Rows = 0 then
                routine.Run(seat, 0, rows[index])
        if stage.Rows > 0 then
            if crew.IsFree && stage.Tasks > 1 then
                crew.Share(stage.Tasks, shared)
            else
                runTasks seat 0 stage.Tasks
            totals.Add seat

/// Runs one phase. Workers that take whole items of a batch pass nothing to each other, so that is how a batch is
/// shared, unless it has far too few tasks.
[<Sealed>]
type internal PhaseRunner(setting: Routines.Setting, phase: Phase) =
    let crew = setting.Crew
    let stages =
        phase.Stages
        |> Array.map (fun stage -> StageRunner({ setting with Axis = min phase.Items 1; Block = stage.Block }, stage))
    let totals = Totals(setting, phase.Totals, phase.Tasks)
    let sharesItems =
        phase.Tasks > 1
        && (crew.Seats.Length < 4 * phase.Tasks || phase.Stages |> Array.forall (fun stage -> stage.Tasks = 1))

    let runTasks (seat: Seat) (first: int) (stop: int) : unit =
        seat.ItemMemory <- seat.OwnItemMemory
        for task in first .. stop - 1 do
            seat.Group <- task
            totals.Clear(seat, task)
            for item in Phase.firstItem task phase .. Phase.firstItem (task + 1) phase - 1 do
                seat.Item <- item
                for stage in stages do
                    stage.Run seat
        seat.Item <- 0
        seat.Group <- 0

    let shared = TaskRange(fun first stop worker -> runTasks crew.Seats[worker] first stop)

    member _.Routines: Routine[] = stages |> Array.collect _.Routines

    member _.Run() : unit =
        if crew.IsFree && sharesItems then
            crew.Share(phase.Tasks, shared)
        else
            runTasks crew.Seats[0] 0 phase.Tasks
        totals.Add crew.Seats[0]
