/// Gives each buffer its place. One that lives within a block is a tile, one that lives within an item of a batch has
/// room for one item, and the rest share the workspace by lifetime.
module internal Termwise.Codegen.Memory

open System.Collections.Generic

/// When and how a buffer is touched. Times count the steps that run whole and the stages that run in blocks.
[<Sealed; AllowNullLiteral>]
type private Life(time: int, phase: Phase, stage: Stage) =
    member val First: int = time with get, set
    member val Last: int = time with get, set
    member _.Phase: Phase = phase
    member _.Stage: Stage = stage
    member val IsWithinItem: bool = phase.Items > 0 with get, set
    member val IsWithinBlock: bool = stage.Rows > 0 with get, set
    /// The times of the batches that it is touched in, all of which it must outlast unless it is within an item.
    member val BatchFirst: int = time with get, set
    member val BatchLast: int = time with get, set
    member val Shape: int[] = [||] with get, set

let private axisOf (phase: Phase) : int = min phase.Items 1

let private mapAccesses (change: Phase -> Step -> Access -> Access) (phases: Phase[]) : Phase[] =
    phases
    |> Array.map (fun phase ->
        let inPart (part: Part) = { part with Step = Step.mapAccesses (change phase part.Step) part.Step }
        {
            phase with
                Stages = phase.Stages |> Array.map (fun stage -> { stage with Parts = Array.map inPart stage.Parts })
        })

/// A strip goes back to the place that it has just come from, which is still in cache.
let private returnStrips (phases: Phase[]) : Phase[] =
    let renamed = Dictionary<int, int>()
    for stage in phases |> Array.collect _.Stages do
        let emptied = List<Split * Access>()
        for part in stage.Parts do
            match part.Step.Work with
            | Work.Pass(Pass.ToStrips, split) -> emptied.Add(split, part.Step.Reads[0])
            | Work.Pass(Pass.FromStrips, split) ->
                let target = part.Step.Writes[0].Access
                match emptied.FindIndex(fun (other, access) -> other = split && access.Shape = target.Shape) with
                | -1 -> ()
                | found ->
                    renamed[target.Buffer] <- (snd emptied[found]).Buffer
                    emptied.RemoveAt found
            | _ -> ()
    let rename (access: Access) = { access with Buffer = renamed.GetValueOrDefault(access.Buffer, access.Buffer) }
    if renamed.Count = 0 then phases else phases |> mapAccesses (fun _ _ -> rename)

let private lives (count: int) (phases: Phase[]) : Life[] =
    let lives: Life[] = Array.zeroCreate count
    let duration (stage: Stage) = if stage.Rows = 0 then stage.Parts.Length else 1
    let mutable start = 0
    for phase in phases do
        let opening, closing = start, start + Array.sumBy duration phase.Stages - 1
        for stage in phase.Stages do
            let touch (buffer: int) (time: int) (isItem: bool) (isRow: bool) =
                Termwise.Core.Interruption.Check()
                if isNull lives[buffer] then
                    lives[buffer] <- Life(time, phase, stage)
                let life = lives[buffer]
                life.Last <- time
                life.IsWithinItem <- life.IsWithinItem && isItem && obj.ReferenceEquals(life.Phase, phase)
                life.IsWithinBlock <- life.IsWithinBlock && isRow && obj.ReferenceEquals(life.Stage, stage)
                life.BatchFirst <- min life.BatchFirst (if phase.Items > 0 then opening else time)
                life.BatchLast <- max life.BatchLast (if phase.Items > 0 then closing else time)
                life
            for index in 0 .. stage.Parts.Length - 1 do
                let time = start + min index (duration stage - 1)
                for access in Step.accesses stage.Parts[index].Step do
                    let isItem = phase.Items > 0 && Rows.isLocal 0 access && access.Shape[0] = phase.Items
                    let isRow = stage.Rows > 0 && (Rows.shift (axisOf phase) access).IsSome
                    (touch access.Buffer time isItem isRow).Shape <- access.Shape
                for write in stage.Parts[index].Step.Writes do
                    touch write.Access.Buffer time true (stage.Rows > 0 && Rows.isLocal (axisOf phase) write.Access)
                    |> ignore
            for total in stage.Totals do
                touch total.Target start (total.PerItem > 0) false |> ignore
            start <- start + duration stage
        for total in phase.Totals do
            let target = lives[total.Target]
            target.Last <- closing
            target.BatchLast <- closing
    lives

/// Whole cache lines, and for a long array an odd number of them, so that arrays read side by side use different sets.
let private padded (length: int64) : int64 =
    let lines = (length + 7L) / 8L
    if length = 1L then 1L
    elif lines < 64L then 8L * lines
    else 8L * (lines + 4L ||| 1L)

/// Hands out stretches of a region, and takes them back.
[<Sealed>]
type private Arena() =
    let starts, lengths = List<int64>(), List<int64>()
    let mutable top = 0L
    let mutable scalar = 0L

    member _.Length: int64 = top

    member arena.Take(length: int64) : int64 =
        match lengths.FindIndex(fun free -> free >= length) with
        | _ when length = 1L ->
            if scalar % 8L = 0L then
                scalar <- arena.Take 8L
            scalar <- scalar + 1L
            scalar - 1L
        | -1 ->
            let last = starts.Count - 1
            if last >= 0 && starts[last] + lengths[last] = top then
                top <- starts[last]
                starts.RemoveAt last
                lengths.RemoveAt last
            top <- top + length
            top - length
        | found ->
            let start = starts[found]
            starts[found] <- start + length
            lengths[found] <- lengths[found] - length
            if lengths[found] = 0L then
                starts.RemoveAt found
                lengths.RemoveAt found
            start

    member _.Give(start: int64, length: int64) : unit =
        let place = ~~~(starts.BinarySearch start)
        starts.Insert(place, start)
        lengths.Insert(place, length)
        for left in [| place; place - 1 |] do
            if left >= 0 && left + 1 < starts.Count && starts[left] + lengths[left] = starts[left + 1] then
                lengths[left] <- lengths[left] + lengths[left + 1]
                starts.RemoveAt(left + 1)
                lengths.RemoveAt(left + 1)

let private at (region: Region) (offset: int64) : Buffer = {
    Region = region
    Offset = offset
    PerItem = 0
    PerRow = 0
    PerTask = 0
    PerGroup = 0
}

/// The rows that a stage's tiles need before the block and after it. A border may be rounded out to whole vectors.
let private margins (axis: int) (stage: Stage) : int * int =
    let bordered = stage.Parts |> Array.filter (fun part -> part.Before + part.After > 0)
    let margin (side: Part -> int) =
        if bordered.Length = 0 then
            0
        elif bordered |> Array.forall (fun part -> Rows.grain axis part.Step = 1) then
            bordered |> Array.map side |> Array.max
        else
            ((bordered |> Array.map side |> Array.max) / Nest.Widest + 2) * Nest.Widest
    margin _.Before, margin _.After

/// A tile holds no row but the block's, so an index into one neither wraps round nor has holes. Likewise for an item.
let private straighten (places: Buffer[]) (phase: Phase) (step: Step) (access: Access) : Access =
    let along (axis: int) (access: Access) =
        let straight = Coordinate.linear axis step.Extents[axis] (Rows.shift axis access).Value 1
        { access with Index = Array.updateAt axis straight access.Index }
    let place = places[access.Buffer]
    let inItem = if place.PerItem > 0 then along 0 access else access
    if place.PerRow > 0 then along (axisOf phase) inItem else inItem

/// Places the buffers of one schedule that have no place yet.
let private arrange (buffers: Buffers) (places: Buffer[]) (phases: Phase[]) (lives: Life[]) : Schedule =
    let work, items, tiles = Arena(), Arena(), Dictionary<Stage, int64>(HashIdentity.Reference)
    let own =
        [| 0 .. lives.Length - 1 |]
        |> Array.filter (fun buffer -> not (isNull lives[buffer]) && isNull (box places[buffer]))
    let inBlock, shared =
        own
        |> Array.partition (fun buffer -> lives[buffer].IsWithinBlock && buffers.Homes[buffer].IsAnywhere)
    for buffer in inBlock do
        let life = lives[buffer]
        let axis = axisOf life.Phase
        let row = Step.below axis life.Shape
        let before, after = margins axis life.Stage
        let start = tiles.GetValueOrDefault life.Stage
        let perItem = if axis = 1 then Step.below 0 life.Shape else 0
        places[buffer] <- { at Region.Tile (start + int64 before * int64 row) with PerItem = perItem; PerRow = row }
        tiles[life.Stage] <-
            start + padded (max 8L (int64 (before + min life.Stage.Block life.Stage.Rows + after) * int64 row))
    let isBrief (buffer: int) = lives[buffer].IsWithinItem || buffers.Homes[buffer].IsCopies
    let first (buffer: int) = if isBrief buffer then lives[buffer].First else lives[buffer].BatchFirst
    let last (buffer: int) = if isBrief buffer then lives[buffer].Last else lives[buffer].BatchLast
    let isOwn (buffer: int) = isBrief buffer && lives[buffer].Phase.Tasks > 1
    let arena (buffer: int) = if isOwn buffer then items else work
    let living = PriorityQueue<int, int>()
    let sizes: int64[] = Array.zeroCreate lives.Length
    for buffer in Seq.sortBy first shared do
        Termwise.Core.Interruption.Check()
        while living.Count > 0 && last (living.Peek()) < first buffer do
            let dead = living.Dequeue()
            (arena dead).Give(places[dead].Offset, sizes[dead])
        let length = buffers.Lengths[buffer]
        let size, place =
            match buffers.Homes[buffer] with
            | Home.Copies(perTask, perItem) -> length, { at Region.Work 0L with PerTask = perTask; PerItem = perItem }
            | Home.GroupCopies perGroup -> length, { at Region.Work 0L with PerGroup = perGroup }
            | _ when lives[buffer].IsWithinItem ->
                let item = length / lives[buffer].Phase.Items
                item, { at Region.Work 0L with PerItem = item }
            | _ -> length, at Region.Work 0L
        sizes[buffer] <- padded (int64 size)
        places[buffer] <- {
            place with
                Region = (if isOwn buffer then Region.Item else Region.Work)
                Offset = (arena buffer).Take sizes[buffer]
        }
        if size > 1 then
            living.Enqueue(buffer, last buffer)
    let isFolded = own |> Array.exists (fun buffer -> places[buffer].PerRow > 0 || places[buffer].PerItem > 0)
    {
        Phases = if isFolded then mapAccesses (straighten places) phases else phases
        WorkLength = work.Length
        ItemLength = items.Length
        TileLength = Seq.fold max 0L tiles.Values
    }

let layOut (buffers: Buffers) (parameters: int[][]) (prepare: Phase[]) (evaluate: Phase[]) : Plan =
    let prepare, evaluate = returnStrips prepare, returnStrips evaluate
    let once, always = lives buffers.Count prepare, lives buffers.Count evaluate
    let data = Arena()
    let places: Buffer[] = Array.zeroCreate buffers.Count
    for buffer in 0 .. buffers.Count - 1 do
        match buffers.Homes[buffer] with
        | Home.Vector(vector, offset) -> places[buffer] <- at (Region.Vector vector) (int64 offset)
        | home when home.IsData || not (isNull once[buffer] || isNull always[buffer]) ->
            places[buffer] <- at Region.Data (data.Take(padded (int64 buffers.Lengths[buffer])))
        | _ when isNull once[buffer] && isNull always[buffer] -> places[buffer] <- at Region.Work 0L
        | _ -> ()
    let prepare = arrange buffers places prepare once
    let evaluate = arrange buffers places evaluate always
    {
        Buffers = places
        DataLength = data.Length
        Parameters = parameters
        Tables = buffers.Tables.ToArray()
        Prepare = prepare
        Evaluate = evaluate
    }
