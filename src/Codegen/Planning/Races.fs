/// Shows that no task of a stage writes what another reads or writes. It looks only at the finished plan, and at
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

type private Use = { Part: Part; Access: Access; IsWrite: bool }

let private uses (part: Part) : Use[] =
    // The pass that gives back the rows also works in what it reads.
    let spoils =
        match part.Step.Work with
        | Work.Pass(Pass.ToRows, _) -> true
        | _ -> false
    Array.append
        (part.Step.Reads |> Array.map (fun read -> { Part = part; Access = read; IsWrite = spoils }))
        (part.Step.Writes |> Array.map (fun write -> { Part = part; Access = write.Access; IsWrite = true }))

/// How the rows of a step divide a buffer. Two uses can be compared only if they divide it in the same way.
type private Division =
    /// Rows pick the index at `position`, so a task touches the same stretches of every `period` elements.
    | ByIndex of period: int * position: int
    /// The runtime's passes keep the rows apart, or else the strips.
    | ByPass of isStrips: bool
    | Undivided

let private division (axis: int) (place: Buffer) (used: Use) : Division =
    let position = used.Access.Index |> Array.tryFindIndex (fun coordinate -> coordinate.Axis = axis)
    match position, used.Part.Step.Work with
    | _ when place.PerRow > 0 || used.Part.Before + used.Part.After > 0 -> Undivided
    | Some position, _ -> ByIndex(Step.below (position - 1) used.Access.Shape, position)
    | None, Work.Pass(kind, _) when used.Access.Index.Length = axis -> ByPass(kind.IsToStrips || kind.IsFromStrips)
    | None, _ -> Undivided

let private areAlike (first: Division) (second: Division) : bool =
    match first, second with
    | ByIndex(a, _), ByIndex(b, _) -> a = b
    | ByPass a, ByPass b -> a = b
    | _ -> false

let private addTasks (axis: int) (stage: Stage) (divided: Division) (used: Use) (stretches: List<Stretch>) : unit =
    let rowOf (task: int) = min used.Part.Step.Extents[axis] (Stage.firstBlock task stage * stage.Block)
    for task in 0 .. stage.Tasks - 1 do
        let first, stop = rowOf task, rowOf (task + 1)
        match divided with
        | ByIndex(_, position) ->
            let stride = int64 (Step.below position used.Access.Shape)
            for run in used.Access.Index[position].Runs do
                if max first run.First < min stop run.End then
                    let a, b = Coordinate.valueAt (max first run.First) run, Coordinate.valueAt (min stop run.End - 1) run
                    stretches.Add(Stretch(task, int64 (min a b) * stride, int64 (max a b + 1) * stride, used.IsWrite))
        | _ when first < stop -> stretches.Add(Stretch(task, first, stop, used.IsWrite))
        | _ -> ()

/// The doubles that one task may touch from a buffer's offset.
let private length (place: Buffer) (all: Use[]) : int =
    if place.PerItem > 0 then
        place.PerItem
    else
        all |> Array.fold (fun most used -> max most (Step.below -1 used.Access.Shape)) 0

let private betweenTasks (axis: int) (stage: Stage) (buffer: int) (place: Buffer) (all: Use[]) : string option =
    let divisions = Array.map (division axis place) all
    if not (Array.exists _.IsWrite all) then
        None
    elif place.PerTask > 0 then
        if length place all > place.PerTask then Some $"the tasks' copies of buffer {buffer} overlap" else None
    elif not (Array.forall (areAlike divisions[0]) divisions) then
        Some $"the rows do not divide buffer {buffer} among the tasks that write it"
    else
        let stretches = List<Stretch>()
        Array.iter2 (fun divided used -> addTasks axis stage divided used stretches) divisions all
        clash stretches
        |> Option.map (fun (writer, other) ->
            let verb = if other.IsWritten then "writes" else "reads"
            $"task {writer.Owner} writes a part of buffer {buffer} that task {other.Owner} {verb}")

let private betweenBuffers (plan: Plan) (stage: Stage) (byBuffer: Use[][]) : string option =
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
        let stop = start + int64 (stage.Tasks - 1) * int64 place.PerTask + int64 (length place all)
        stretches.Add(Stretch(buffer, start, stop, Array.exists _.IsWrite all))
    clash stretches
    |> Option.map (fun (written, other) -> $"buffer {written.Owner} is written, and overlaps buffer {other.Owner}")

/// The uses of each buffer that the workers share.
let private shared (plan: Plan) (stage: Stage) : Use[][] =
    let byBuffer = Dictionary<int, Use list>()
    for used in Array.collect uses stage.Parts do
        if not plan.Buffers[used.Access.Buffer].Region.IsTile then
            byBuffer[used.Access.Buffer] <- used :: byBuffer.GetValueOrDefault(used.Access.Buffer, [])
    byBuffer.Values |> Seq.map Array.ofList |> Array.ofSeq

let private inStage (plan: Plan) (axis: int) (stage: Stage) : string option =
    let splitsVector (part: Part) = not part.Step.Work.IsClear && stage.Block % Rows.grain axis part.Step <> 0
    if Array.exists splitsVector stage.Parts then
        Some $"blocks of {stage.Block} rows would share vectors"
    else
        let byBuffer = shared plan stage
        let ofBuffer (all: Use[]) = betweenTasks axis stage all[0].Access.Buffer plan.Buffers[all[0].Access.Buffer] all
        betweenBuffers plan stage byBuffer |> Option.orElseWith (fun () -> Array.tryPick ofBuffer byBuffer)

/// The first way in which the tasks of some stage could race, in words.
let find (plan: Plan) : string option =
    Array.append plan.Prepare.Phases plan.Evaluate.Phases
    |> Array.tryPick (fun phase ->
        phase.Stages
        |> Array.tryPick (fun stage -> if stage.Tasks > 1 then inStage plan (min phase.Items 1) stage else None))
