namespace Termwise.Codegen

open System.Collections.Generic

/// The steps that join a stage, and those that were passed over and must run before it or after it.
type internal Gathering = { Earlier: Step list; Members: Step[]; Later: Step list }

/// Joins steps into stages that pass over their arrays once, a block of rows at a time.
/// `uses` counts the accesses to each buffer in the whole plan.
[<Sealed>]
type internal Tiling(target: Target, buffers: Buffers, uses: int[]) =
    /// How many steps a stage looks ahead, which keeps the search linear.
    [<Literal>]
    let Window = 128

    let plain (step: Step) : Part = { Step = step; Before = 0; After = 0 }

    let whole (steps: Step seq) : Stage = {
        Parts = steps |> Seq.map plain |> Array.ofSeq
        Rows = 0
        Block = 0
        Tasks = 1
        Totals = [||]
    }

    /// Clears the chosen sums of a step, and adds to them.
    let startSums (chosen: Write -> bool) (step: Step) : Step[] * Step =
        let starts (write: Write) = write.Mode = Mode.Sum && chosen write
        let clear (write: Write) = {
            Extents = write.Access.Shape
            Reads = [||]
            Writes = [|
                {
                    Access = Placement.Whole(write.Access.Buffer, List.ofArray write.Access.Shape)
                    Mode = Mode.Set
                }
            |]
            Work = Work.Clear
        }
        let adding =
            step.Writes
            |> Array.map (fun write -> if starts write then { write with Mode = Mode.Add } else write)
        step.Writes |> Array.filter starts |> Array.map clear, { step with Writes = adding }

    let withClears (step: Step) : Step[] =
        let clears, adding = startSums (fun _ -> true) step
        Array.append clears [| adding |]

    /// `borders` is how many members may read a neighbour's row of what the stage itself makes.
    let gather (axis: int) (admits: Step -> bool) (borders: int) (steps: Step list) : Gathering =
        // For each buffer that the stage writes, its shape down to the rows; nothing if it is not written by rows.
        let written = Dictionary<int, int[]>()
        let late, scattered = HashSet<int>(), HashSet<int>()
        let earlier, members, later = List<Step>(), List<Step>(), List<Step>()
        let mutable rest, bordersLeft = steps, borders
        // What follows the last member keeps its order, and so the neighbours with which it may form a stage.
        let mutable earlierCount, laterCount, following = 0, 0, steps
        while not rest.IsEmpty && earlier.Count + members.Count + later.Count < Window do
            let step = rest.Head
            let accesses = Step.accesses step
            let inner = accesses |> Array.filter (fun access -> written.ContainsKey access.Buffer)
            let scattersToo (write: Write) = Rows.isScattered axis write && scattered.Contains write.Access.Buffer
            let ordered = { step with Writes = step.Writes |> Array.filter (scattersToo >> not) }
            let awaited = Step.accesses ordered |> Array.filter (fun access -> written.ContainsKey access.Buffer)
            // Offsets are finished before their stage, since the margins of a tile may hold anything.
            let isAligned (access: Access) =
                (Rows.shift axis access).IsSome
                && written[access.Buffer] = access.Shape[..axis]
                && not (Array.contains access (Step.offsets step))
            let isShifted = awaited |> Array.exists (Rows.isLocal axis >> not)
            let isFree = not (accesses |> Array.exists (fun access -> late.Contains access.Buffer))
            let writesInPlace (write: Write) =
                Rows.isLocal axis write.Access || not (written.ContainsKey write.Access.Buffer)
            let mayShift = bordersLeft > 0 && step.Work.IsLoop && Array.forall writesInPlace ordered.Writes
            if isFree && admits step && Array.forall isAligned awaited && (mayShift || not isShifted) then
                members.Add step
                earlierCount <- earlier.Count
                laterCount <- later.Count
                following <- rest.Tail
                bordersLeft <- bordersLeft - (if isShifted then 1 else 0)
                for write in step.Writes do
                    written[write.Access.Buffer] <-
                        if Rows.isLocal axis write.Access then write.Access.Shape[..axis] else [||]
                    if Rows.isScattered axis write then
                        scattered.Add write.Access.Buffer |> ignore
            elif isFree && inner.Length = 0 then
                earlier.Add step
            else
                later.Add step
                step.Writes |> Array.iter (fun write -> late.Add write.Access.Buffer |> ignore)
            rest <- rest.Tail
        {
            Earlier = List.ofSeq (Seq.take earlierCount earlier)
            Members = members.ToArray()
            Later = List.ofSeq (Seq.take laterCount later) @ following
        }

    /// The part that makes the rows around each block which later members read, for each member that needs one.
    /// Such rows are made twice, so only a loop can, and only for arrays that nothing outside the stage sees.
    let tryBorders (axis: int) (members: Step[]) : Part option[] option =
        let accesses = members |> Array.collect Step.accesses
        let writes = members |> Array.collect _.Writes
        let writesOf (buffer: int) = writes |> Array.filter (fun write -> write.Access.Buffer = buffer)
        let isPrivate (buffer: int) =
            buffers.Homes[buffer].IsAnywhere
            && uses[buffer] = (accesses |> Array.filter (fun access -> access.Buffer = buffer)).Length
            && writesOf buffer |> Array.map _.Mode = [| Mode.Set |]
        let before, after = Dictionary<int, int>(), Dictionary<int, int>()
        let borders: Part option[] = Array.create members.Length None
        let mutable isSound = true
        for index in members.Length - 1 .. -1 .. 0 do
            let step = members[index]
            let widest (side: Dictionary<int, int>) =
                step.Writes
                |> Array.fold (fun most write -> max most (side.GetValueOrDefault write.Access.Buffer)) 0
            let isWanted (write: Write) = before.ContainsKey write.Access.Buffer
            let own = { Step = step; Before = widest before; After = widest after }
            match step.Work with
            | _ when own.Before + own.After = 0 -> ()
            | Work.Loop(body, results) ->
                let wanted = [| 0 .. results.Length - 1 |] |> Array.filter (fun k -> isWanted step.Writes[k])
                let work = Work.Loop(body, wanted |> Array.map (fun k -> results[k]))
                borders[index] <-
                    Some { own with Step = { step with Writes = Array.filter isWanted step.Writes; Work = work } }
                isSound <- isSound && max own.Before own.After <= max 2 (256 / Step.below axis step.Extents)
            | _ -> isSound <- false
            for read in step.Reads do
                match Rows.shift axis read with
                | Some shift when (shift <> 0 || borders[index].IsSome) && (writesOf read.Buffer).Length > 0 ->
                    before[read.Buffer] <- max (before.GetValueOrDefault read.Buffer) (own.Before - shift)
                    after[read.Buffer] <- max (after.GetValueOrDefault read.Buffer) (own.After + shift)
                    let wrapsAlike = borders[index].IsNone || read.Shape[axis] = step.Extents[axis]
                    isSound <- isSound && isPrivate read.Buffer && wrapsAlike
                | _ -> ()
        if isSound then Some borders else None

    /// A power of two, so that it divides well among threads, and few enough that each task is worth its totals.
    let taskCount (axis: int) (most: int) (members: Step[]) : int =
        let share (step: Step) = float (if axis = 1 then step.Extents[0] else 1)
        let cost = members |> Array.sumBy (fun step -> Rows.cost step / share step)
        let totals = members |> Array.collect _.Writes |> Array.filter (Rows.isTotal axis)
        let totalled =
            totals
            |> Array.distinctBy _.Access.Buffer
            |> Array.sumBy (fun write -> float (Step.below -1 write.Access.Shape))
        let affordable = max 2.0 (cost / (target.WorthSharing / 4.0 + 40.0 * totalled))
        if cost < max target.WorthSharing (8.0 * totalled) then
            1
        else
            1 <<< System.Int32.Log2(int (min affordable (float most)))

    /// Gives each task its own copy of what all rows add to.
    let copyTotals (axis: int) (tasks: int) (home: int * int -> Home) (totals: List<Total>) (step: Step) : Step =
        let copy (write: Write) =
            let sum = write.Access
            let perItem = if axis = 1 && Rows.isLocal 0 sum then Step.below 0 sum.Shape else 0
            let length = if perItem > 0 then perItem else Step.below -1 sum.Shape
            let perTask = (length + Nest.Widest - 1) / Nest.Widest * Nest.Widest
            let isOwn (total: Total) = total.Target = sum.Buffer && total.PerItem = perItem
            if not (totals.Exists isOwn) then
                let copies = buffers.Add(perTask * tasks, home (perTask, perItem))
                totals.Add { Target = sum.Buffer; Copies = copies; Length = length; PerItem = perItem }
            { write with Access = { sum with Buffer = (totals.Find isOwn).Copies } }
        {
            step with
                Writes =
                    step.Writes
                    |> Array.map (fun write -> if tasks > 1 && Rows.isTotal axis write then copy write else write)
        }

    /// The clearing that must come before all rows, and the steps without it.
    let clearFirst (axis: int) (members: Step[]) : Step[] * Step[] =
        let clears, steps =
            members |> Array.map (startSums (fun write -> not (Rows.isLocal axis write.Access))) |> Array.unzip
        Array.concat clears, steps

    let stage (axis: int) (mostTasks: int) (members: Step[]) (borders: Part option[]) : Stage =
        let border = borders |> Array.choose id |> Array.fold (fun most part -> max most (part.Before + part.After)) 0
        let rows = members |> Array.map (fun step -> step.Extents[axis]) |> Array.max
        let block = Rows.block target axis border members
        let tasks = taskCount axis (min mostTasks ((rows - 1) / block + 1)) members
        let totals = List<Total>()
        let parts = [|
            for index in 0 .. members.Length - 1 do
                yield! withClears members[index] |> Array.map (copyTotals axis tasks Home.Copies totals >> plain)
                yield! Option.toArray borders[index]
        |]
        { Parts = parts; Rows = rows; Block = block; Tasks = tasks; Totals = totals.ToArray() }

    /// Rows that outgrow the cache are the items of a batch, and are cut into rows themselves.
    let tryBatch (steps: Step list) : Gathering option =
        let first = steps.Head
        let admits (step: Step) =
            step.Extents.Length > 1
            && step.Extents[0] = first.Extents[0]
            && Rows.canSplit 0 step
            && (step.Work.IsLoop || step.Work.IsTransform || Rows.isBatchedPass step)
        let wantsItems (step: Step) =
            Rows.isBatchedPass step
            || Step.below 0 step.Extents >= target.FarCache / 2
               && (step.Extents[0] <= 16
                   || step.Work.IsTransform
                   || step.Writes |> Array.exists (fun write -> Rows.isTotal 0 write && write.Access.Index.Length > 0))
        if admits first then
            Some(gather 0 admits 0 steps) |> Option.filter (fun found -> Array.exists wantsItems found.Members)
        else
            None

    let gatherRows (axis: int) (steps: Step list) : Gathering * Part option[] =
        let rows = steps.Head.Extents[axis]
        let admits (step: Step) =
            Rows.canSplit axis step
            && abs (step.Extents[axis] - rows) <= min 8 (rows / 8)
            && (axis = 1 || not (Rows.isBatchedPass step))
        (if rows >= min 32 target.NearCache then [ 4; 1; 0 ] else [ 0 ])
        |> List.pick (fun borders ->
            let found = gather axis admits borders steps
            tryBorders axis found.Members |> Option.map (fun parts -> found, parts))

    let rec schedule (axis: int) (mostTasks: int) (emit: Phase -> unit) (steps: Step list) : unit =
        let loose = List<Step>()
        let emitStage (stage: Stage) = emit { Items = 0; Stages = [| stage |]; Tasks = 1; Totals = [||] }
        let flush () =
            if loose.Count > 0 then
                emitStage (whole loose)
                loose.Clear()
        let enter (found: Gathering) : Step[] =
            flush ()
            schedule axis mostTasks emit found.Earlier
            let clears, members = clearFirst axis found.Members
            loose.AddRange clears
            flush ()
            members
        let mutable rest = steps
        while not rest.IsEmpty do
            Termwise.Core.Interruption.Check 64
            let step = rest.Head
            if Rows.canSplit axis step && (step.Work.IsPass || Rows.cost step >= target.WorthSharing / 32.0) then
                match (if axis = 0 then tryBatch rest else None) with
                | Some found ->
                    emit (batch mostTasks (enter found))
                    rest <- found.Later
                | None ->
                    let found, borders = gatherRows axis rest
                    emitStage (stage axis mostTasks (enter found) borders)
                    rest <- found.Later
            else
                loose.AddRange(withClears step)
                rest <- rest.Tail
        flush ()

    and batch (mostTasks: int) (members: Step[]) : Phase =
        let items = members[0].Extents[0]
        let tasks = taskCount 0 (min mostTasks items) members
        let totals, stages = List<Total>(), List<Stage>()
        members
        |> Array.map (copyTotals 0 tasks (fst >> Home.GroupCopies) totals)
        |> List.ofArray
        |> schedule 1 (if 4 * tasks > mostTasks then 1 else mostTasks) (fun phase -> stages.AddRange phase.Stages)
        { Items = items; Stages = stages.ToArray(); Tasks = tasks; Totals = totals.ToArray() }

    member _.Phases(steps: Step[]) : Phase[] =
        let phases = List<Phase>()
        schedule 0 target.MostTasks phases.Add (List.ofArray steps)
        phases.ToArray()
