namespace Termwise.Codegen

/// An element of a buffer: `Offset`, plus the value that each axis's runs give to the position on that axis.
type Address = { Buffer: int; Offset: int64; Axes: Run[][] }

/// A loop as an emitter wants it: flat addresses, and as few axes as they allow.
type Nest = {
    Extents: int[]
    /// The axis whose range a call gives, times `Scale`. If it is 1, the call also fixes the position on axis 0.
    Ranged: int
    Scale: int
    Reads: Address[]
    Writes: (Address * Mode)[]
    Body: Instruction[]
    Results: int[]
}

/// A stretch of the innermost axis. A clean one is whole vectors with no edge among them; any other is one vector.
type Segment = { From: int; To: int; IsClean: bool }

module Nest =
    /// The widest vector, which every other width divides.
    [<Literal>]
    let Widest = 8

    /// Rows this long waste little on a partial vector each.
    [<Literal>]
    let private LongRow = 64

    /// Short rows may run on into each other, and a range of them must then begin at a multiple of this.
    let grain (ranged: int) (extents: int[]) : int =
        let row = Step.below ranged extents
        if row % Widest <> 0 && row < LongRow then Widest else 1

    let address (extents: int[]) (access: Access) : Address =
        let axes = extents |> Array.map (fun extent -> [| { First = 0; End = extent; Start = 0; Step = 0 } |])
        let mutable offset = 0L
        for position in 0 .. access.Index.Length - 1 do
            let coordinate, stride = access.Index[position], Step.below position access.Shape
            if coordinate.Axis < 0 then
                offset <- offset + int64 (coordinate.Runs[0].Start * stride)
            else
                let scaled (run: Run) = { run with Start = run.Start * stride; Step = run.Step * stride }
                axes[coordinate.Axis] <- Array.map scaled coordinate.Runs
        { Buffer = access.Buffer; Offset = offset; Axes = axes }

    let addresses (nest: Nest) : Address[] = Array.append nest.Reads (Array.map fst nest.Writes)

    /// The reads that offsets move.
    let gathered (nest: Nest) : Address[] =
        nest.Body
        |> Array.choose (function
            | Instruction.Gather(read, _) -> Some nest.Reads[read]
            | _ -> None)

    let mapAddresses (change: Address -> Address) (nest: Nest) : Nest = {
        nest with
            Reads = Array.map change nest.Reads
            Writes = nest.Writes |> Array.map (fun (address, mode) -> change address, mode)
    }

    let private guards (nest: Nest) : Coordinate[] =
        nest.Body
        |> Array.collect (function
            | Instruction.Choose(guard, _, _) -> guard
            | _ -> [||])

    let private canMerge (axis: int) (nest: Nest) : bool =
        let outer, inner = nest.Extents[axis], nest.Extents[axis + 1]
        let runsOn (address: Address) =
            let a, b = address.Axes[axis], address.Axes[axis + 1]
            Coordinate.isLinear outer a
            && Coordinate.isLinear inner b
            && (outer = 1 || a[0].Step = b[0].Step * inner)
        let keepsGrid = axis > nest.Ranged || axis + 2 < nest.Extents.Length || inner % Widest = 0 || inner < LongRow
        inner = 1
        || keepsGrid
           && Array.forall runsOn (addresses nest)
           && guards nest |> Array.forall (fun guard -> guard.Axis <> axis && guard.Axis <> axis + 1)

    let private merge (axis: int) (nest: Nest) : Nest =
        let inner = nest.Extents[axis + 1]
        let extent = nest.Extents[axis] * inner
        let mergeAddress (address: Address) =
            let a, b = address.Axes[axis], address.Axes[axis + 1]
            let runs = if inner = 1 then a else [| { a[0] with End = extent; Step = b[0].Step } |]
            {
                address with
                    Offset = address.Offset + int64 b[0].Start
                    Axes = address.Axes |> Array.removeAt (axis + 1) |> Array.updateAt axis runs
            }
        let renumber (guard: Coordinate) = if guard.Axis > axis then { guard with Axis = guard.Axis - 1 } else guard
        let mergeInstruction (instruction: Instruction) =
            match instruction with
            | Instruction.Choose(guard, inside, outside) ->
                Instruction.Choose(Array.map renumber guard, inside, outside)
            | _ -> instruction
        {
            mapAddresses mergeAddress nest with
                Extents = nest.Extents |> Array.removeAt (axis + 1) |> Array.updateAt axis extent
                Scale = if axis = nest.Ranged then nest.Scale * inner else nest.Scale
                Body = Array.map mergeInstruction nest.Body
        }

    /// `ranged` is 1 in a batch, and 0 elsewhere.
    let ofLoop (ranged: int) (step: Step) (body: Instruction[]) (results: int[]) : Nest =
        let mutable nest = {
            Extents = step.Extents
            Ranged = ranged
            Scale = 1
            Reads = step.Reads |> Array.map (address step.Extents)
            Writes = step.Writes |> Array.map (fun write -> address step.Extents write.Access, write.Mode)
            Body = body
            Results = results
        }
        for axis in step.Extents.Length - 2 .. -1 .. ranged do
            if canMerge axis nest then
                nest <- merge axis nest
        nest

    /// The innermost axis, with the vectors that hold an edge peeled off.
    let segments (width: int) (nest: Nest) : Segment[] =
        let inner = nest.Extents.Length - 1
        let extent = nest.Extents[inner]
        let runs = [|
            for address in addresses nest do
                yield! address.Axes[inner]
            for guard in guards nest do
                if guard.Axis = inner then
                    yield! guard.Runs
        |]
        let edges = runs |> Array.collect (fun run -> [| run.First; run.End |]) |> Array.append [| 0; extent |]
        let around (edge: int) = [| edge / width * width; min extent ((edge + width - 1) / width * width) |]
        let cuts = edges |> Array.collect around |> Array.distinct
        System.Array.Sort cuts
        Array.init (cuts.Length - 1) (fun index ->
            let from, upTo = cuts[index], cuts[index + 1]
            let hasEdge = edges |> Array.exists (fun edge -> from < edge && edge < upTo)
            { From = from; To = upTo; IsClean = not hasEdge && upTo % width = 0 })

    /// The instructions that the results need. `settled` tells which way a guard goes, where that is known.
    let needed (settled: Coordinate[] -> bool option) (nest: Nest) : bool[] =
        let needed = Array.zeroCreate nest.Body.Length
        for result in nest.Results do
            needed[result] <- true
        for offset in nest.Writes |> Array.choose (snd >> Mode.offset) do
            needed[offset] <- true
        for index in nest.Body.Length - 1 .. -1 .. 0 do
            match nest.Body[index] with
            | Instruction.Compute(_, operands) when needed[index] ->
                for operand in operands do
                    needed[operand] <- true
            | Instruction.Gather(_, offset) when needed[index] -> needed[offset] <- true
            | Instruction.Choose(guard, inside, outside) when needed[index] ->
                let way = settled guard
                needed[inside] <- needed[inside] || way <> Some false
                needed[outside] <- needed[outside] || way <> Some true
            | _ -> ()
        needed
