/// Shows that no task writes what a concurrent one reads or writes. It looks only at the finished plan, and at
/// addresses rather than names. It makes one sorted sweep over the accesses of each task, whatever the arrays' sizes.
module Termwise.Codegen.Races

open System.Collections.Generic

/// Memory that a buffer takes up, or that a task touches.
[<Sealed; AllowNullLiteral>]
type private Stretch(owner: int, start: int64, stop: int64, isWritten: bool) =
    member _.Owner: int = owner
    member _.Start: int64 = start
    member _.Stop: int64 = stop
    member _.IsWritten: bool = isWritten

/// Of the stretches so far, the one that reaches furthest, and the furthest that has another owner.
[<Sealed>]
type private Reach() =
    let mutable best: Stretch = null
    let mutable rival: Stretch = null

    member _.Meeting(next: Stretch) : Stretch option =
        let other = if not (isNull best) && best.Owner = next.Owner then rival else best
        if not (isNull other) && other.Stop > next.Start then Some other else None

    member _.Add(next: Stretch) : unit =
        if isNull best || next.Stop > best.Stop then
            rival <- if isNull best || best.Owner = next.Owner then rival else best
            best <- next
        elif best.Owner <> next.Owner && (isNull rival || next.Stop > rival.Stop) then
            rival <- next

/// Two stretches that overlap and have different owners, of which the first is written.
let private clash (stretches: List<Stretch>) : (Stretch * Stretch) option =
    stretches.Sort(fun a b -> compare a.Start b.Start)
    let written, touched = Reach(), Reach()
    stretches
    |> Seq.tryPick (fun next ->
        let earlier = (if next.IsWritten then touched else written).Meeting next
        touched.Add next
        if next.IsWritten then
            written.Add next
        earlier |> Option.map (fun other -> if other.IsWritten then other, next else next, other))

/// An access by a step that has this many `Rows` on the axis that the tasks divide.
type private Use = { Access: Access; IsWrite: bool; Rows: int; Work: Work; IsBorder: bool }

/// Tasks that run at once: those of a stage, or those of a batch, whose rows are items.
[<NoEquality; NoComparison>]
type private Team = {
    Axis: int
    Tasks: int
    FirstRow: int -> int
    IsPrivate: Region -> bool
    /// From one task's copy of a buffer to the next, or 0.
    CopyStride: Buffer -> int
    /// Whether all rows take turns in the same memory.
    IsFolded: Buffer -> bool
}

let private uses (axis: int) (part: Part) : Use[] =
    let step = part.Step
    let using (isWrite: bool) (access: Access) = {
        Access = access
        IsWrite = isWrite
        Rows = step.Extents[axis]
        Work = step.Work
        IsBorder = part.Before + part.After > 0
    }
    // The pass that gives back the rows also works in what it reads.
    let spoils =
        match step.Work with
        | Work.Pass(Pass.ToRows, _) -> true
        | _ -> false
    Array.append (Array.map (using spoils) step.Reads) (step.Writes |> Array.map (_.Access >> using true))

/// How the rows of a step divide a buffer. Two uses can be compared only if they divide it in the same way.
/// All of every other axis counts as touched, which takes in wherever an `Offset` may lead.
type private Division =
    /// Rows pick the index at `position`, so a task touches the same stretches of every `period` elements.
    | ByIndex of period: int * position: int
    /// The runtime's passes keep the rows apart, or else the strips.
    | ByPass of isStrips: bool
    | Undivided

let private division (team: Team) (place: Buffer) (used: Use) : Division =
    match used.Access.Index |> Array.tryFindIndex (fun coordinate -> coordinate.Axis = team.Axis), used.Work with
    | _ when team.IsFolded place || used.IsBorder -> Undivided
    | Some position, _ -> ByIndex(Step.below (position - 1) used.Access.Shape, position)
    | None, Work.Pass(kind, _) when used.Access.Index.Length = team.Axis -> ByPass(kind.IsToStrips || kind.IsFromStrips)
    | None, _ -> Undivided

let private areAlike (first: Division) (second: Division) : bool =
    match first, second with
    | ByIndex(a, _), ByIndex(b, _) -> a = b
    | ByPass a, ByPass b -> a = b
    | _ -> false

let private addTasks (team: Team) (divided: Division) (used: Use) (stretches: List<Stretch>) : unit =
    for task in 0 .. team.Tasks - 1 do
        let first, stop = team.FirstRow task, min used.Rows (team.FirstRow(task + 1))
        match divided with
        | ByIndex(_, position) ->
            let stride = int64 (Step.below position used.Access.Shape)
            for run in used.Access.Index[position].Runs do
                let low, high = max first run.First, min stop run.End - 1
                if low <= high then
                    let a, b = int64 (Coordinate.valueAt low run), int64 (Coordinate.valueAt high run)
                    stretches.Add(Stretch(task, min a b * stride, (max a b + 1L) * stride, used.IsWrite))
        | _ when first < stop -> stretches.Add(Stretch(task, first, stop, used.IsWrite))
        | _ -> ()

/// The doubles that one task may touch from a buffer's offset.
let private length (place: Buffer) (all: Use[]) : int =
    if place.PerItem > 0 then
        place.PerItem
    else
        all |> Array.fold (fun most used -> max most (Step.below -1 used.Access.Shape)) 0

let private betweenTasks (plan: Plan) (team: Team) (all: Use[]) : string option =
    let buffer = all[0].Access.Buffer
    let place = plan.Buffers[buffer]
    let divisions = Array.map (division team place) all
    if not (Array.exists _.IsWrite all) then
        None
    elif team.CopyStride place > 0 then
        if length place all > team.CopyStride place then
            Some $"the tasks' copies of buffer {buffer} overlap"
        else
            None
    elif not (Array.forall (areAlike divisions[0]) divisions) then
        Some $"the rows do not divide buffer {buffer} among the tasks that write it"
    else
        let stretches = List<Stretch>()
        Array.iter2 (fun divided used -> addTasks team divided used stretches) divisions all
        clash stretches
        |> Option.map (fun (writer, other) ->
            let verb = if other.IsWritten then "writes" else "reads"
            $"task {writer.Owner} writes a part of buffer {buffer} that task {other.Owner} {verb}")

let private betweenBuffers (plan: Plan) (team: Team) (byBuffer: Use[][]) : string option =
    let stretches = List<Stretch>()
    for all in byBuffer do
        let buffer = all[0].Access.Buffer
        let place = plan.Buffers[buffer]
        // Each region is set far from the others.
        let region =
            match place.Region with
            | Region.Vector vector -> 3L + int64 vector
            | Region.Item -> 2L
            | Region.Data -> 1L
            | _ -> 0L
        let start = (region <<< 48) + place.Offset
        let stop = start + int64 (team.Tasks - 1) * int64 (team.CopyStride place) + int64 (length place all)
        stretches.Add(Stretch(buffer, start, stop, Array.exists _.IsWrite all))
    clash stretches
    |> Option.map (fun (written, other) -> $"buffer {written.Owner} is written, and overlaps buffer {other.Owner}")

let private inTeam (plan: Plan) (team: Team) (all: Use[]) : string option =
    let shared = Dictionary<int, Use list>()
    for used in all do
        if not (team.IsPrivate plan.Buffers[used.Access.Buffer].Region) then
            shared[used.Access.Buffer] <- used :: shared.GetValueOrDefault(used.Access.Buffer, [])
    let byBuffer = shared.Values |> Seq.map Array.ofList |> Array.ofSeq
    betweenBuffers plan team byBuffer
    |> Option.orElseWith (fun () -> Array.tryPick (betweenTasks plan team) byBuffer)

let private inStage (plan: Plan) (axis: int) (stage: Stage) : string option =
    let splitsVector (part: Part) = not part.Step.Work.IsClear && stage.Block % Rows.grain axis part.Step <> 0
    let team = {
        Axis = axis
        Tasks = stage.Tasks
        FirstRow = fun task -> Stage.firstBlock task stage * stage.Block
        IsPrivate = _.IsTile
        CopyStride = _.PerTask
        IsFolded = fun place -> place.PerRow > 0
    }
    let isFleeting (offsets: Access) =
        plan.Buffers[offsets.Buffer].PerRow > 0 || plan.Buffers[offsets.Buffer].PerItem > 0
    if stage.Parts |> Array.collect (_.Step >> Step.offsets) |> Array.exists isFleeting then
        Some "offsets share their memory with other rows, and could lead anywhere"
    elif stage.Tasks = 1 then
        None
    elif Array.exists splitsVector stage.Parts then
        Some $"blocks of {stage.Block} rows would share vectors"
    else
        inTeam plan team (Array.collect (uses axis) stage.Parts)

/// Each task of a batch goes through the stages at its own pace, so all their accesses are concurrent.
let private inBatch (plan: Plan) (phase: Phase) : string option =
    let team = {
        Axis = 0
        Tasks = phase.Tasks
        FirstRow = fun task -> Phase.firstItem task phase
        IsPrivate = fun region -> region.IsTile || region.IsItem
        CopyStride = _.PerGroup
        IsFolded = fun place -> place.PerItem > 0 || place.PerRow > 0
    }
    let adding (total: Total) =
        let shape, index =
            if total.PerItem > 0 then
                [| phase.Items; total.PerItem |], [| Coordinate.along 0 phase.Items |]
            else
                [| total.Length |], [||]
        let access = { Buffer = total.Target; Shape = shape; Index = index }
        {
            Access = access
            IsWrite = true
            Rows = phase.Items
            Work = Work.Clear
            IsBorder = false
        }
    // A border stays within its item.
    let ofPart (part: Part) = uses 0 { part with Before = 0; After = 0 }
    let ofStage (stage: Stage) = Array.append (Array.collect ofPart stage.Parts) (Array.map adding stage.Totals)
    if phase.Tasks = 1 then None else inTeam plan team (Array.collect ofStage phase.Stages)

/// The first way in which tasks could race, in words.
let find (plan: Plan) : string option =
    Array.append plan.Prepare.Phases plan.Evaluate.Phases
    |> Array.tryPick (fun phase ->
        inBatch plan phase
        |> Option.orElseWith (fun () -> Array.tryPick (inStage plan (min phase.Items 1)) phase.Stages))
