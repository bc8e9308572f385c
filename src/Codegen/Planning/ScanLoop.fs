namespace Termwise.Codegen

open System.Collections.Generic
open Termwise.Codegen

/// All that a step of a scan does, as one body that keeps nothing in memory but the next state. It works on scalars, or
/// has one axis, whose positions have nothing to do with each other.
/// `Carried` has, for each read, the write that made its part of the state one step before, or -1.
type internal ScanLoop = { Nest: Nest; Carried: int[] }

module internal ScanLoop =
    /// Beyond this many loops' worth of work in a step, the calls between them cost nothing to speak of.
    [<Literal>]
    let private MostBodies = 4

    /// The most numbers of a state that is worked on as scalars.
    [<Literal>]
    let private MostScalars = 32

    /// Fewer items than this are quicker as scalars than in a vector.
    [<Literal>]
    let private FewestLanes = 3

    /// A longer batch keeps a loop busy within one step.
    [<Literal>]
    let private MostVectors = 8

    /// The plane and the rest of an address, if it is in the state that begins with this vector.
    let private tryInState (scan: ScanPlan) (first: int) (address: Address) : Address option =
        let place = scan.Body.Buffers[address.Buffer]
        match place.Region with
        | Region.Vector vector when first <= vector && vector < first + scan.Planes ->
            Some { address with Buffer = vector - first; Offset = place.Offset + address.Offset }
        | _ -> None

    let private strideOf (address: Address) : int = address.Axes |> Array.sumBy (fun runs -> runs[0].Step)

    /// Runs the nests one after another. What one writes, the later ones take from its instruction.
    let private join (scan: ScanPlan) (extents: int[]) (nests: Nest[]) : ScanLoop =
        let body, reads, held = List<Instruction>(), List<Address>(), Dictionary<Address, int>()
        let add (instruction: Instruction) =
            body.Add instruction
            body.Count - 1
        let read (address: Address) =
            reads.Add address
            reads.Count - 1
        let value (address: Address) =
            if not (held.ContainsKey address) then
                held[address] <- add (Instruction.Load(read address))
            held[address]
        for nest in nests do
            let moved: int[] = Array.zeroCreate nest.Body.Length
            for index, instruction in Array.indexed nest.Body do
                moved[index] <-
                    match instruction with
                    | Instruction.Constant _ -> add instruction
                    | Instruction.Load own -> value nest.Reads[own]
                    | Instruction.Gather(own, offset) -> add (Instruction.Gather(read nest.Reads[own], moved[offset]))
                    | Instruction.Compute(operation, x) ->
                        add (Instruction.Compute(operation, Array.map (Array.get moved) x))
                    | Instruction.Choose _ -> invalidOp "A step with a guard cannot be joined to others."
            for (address, mode), result in Array.zip nest.Writes nest.Results do
                held[address] <-
                    if mode = Mode.Set then
                        moved[result]
                    else
                        add (Instruction.Compute(Operation.Add, [| value address; moved[result] |]))
        let inNext = tryInState scan (scan.Vectors.Length - scan.Planes)
        let writes =
            nests
            |> Array.collect _.Writes
            |> Array.map fst
            |> Array.distinct
            |> Array.filter (inNext >> Option.isSome)
        let made, carried = Array.map inNext writes, Array.create reads.Count -1
        for instruction in body do
            match instruction with
            | Instruction.Load own -> carried[own] <- System.Array.IndexOf(made, tryInState scan 0 reads[own])
            | _ -> ()
        {
            Nest = {
                nests[0] with
                    Extents = extents
                    Reads = reads.ToArray()
                    Writes = writes |> Array.map (fun address -> address, Mode.Set)
                    Body = body.ToArray()
                    Results = writes |> Array.map (fun address -> held[address])
            }
            Carried = carried
        }

    /// A step as a nest over `extents`, in which equal elements have equal addresses. Scalars fill every lane.
    let private tryNest (extents: int[]) (step: Step) : Nest option =
        match step.Work with
        | Work.Loop(body, results) when not (Array.exists<Instruction> _.IsChoose body) ->
            let nest = Nest.ofLoop 0 step body results
            let isEven (address: Address) = Array.forall2 Coordinate.isLinear nest.Extents address.Axes
            let plain (address: Address) = {
                address with
                    Offset = address.Offset + int64 (address.Axes |> Array.sumBy (fun runs -> runs[0].Start))
                    Axes = [| for n in extents -> [| { First = 0; End = n; Start = 0; Step = strideOf address } |] |]
            }
            let keepsLanes (address: Address, _) = strideOf address <> 0
            let fits = nest.Extents.Length = 0 || nest.Extents = extents && Array.forall keepsLanes nest.Writes
            if fits && Array.forall isEven (Nest.addresses nest) then
                Some(Nest.mapAddresses plain nest)
            else
                None
        | _ -> None

    /// Whether all that the nests make is touched in one way only, and never at an index.
    let private canForward (lanes: int) (nests: Nest[]) : bool =
        let writes = Array.collect _.Writes nests
        let made = HashSet(writes |> Array.map (fst >> _.Buffer))
        let isMade (address: Address) = made.Contains address.Buffer
        let elements = [|
            for address in Array.collect Nest.addresses nests |> Array.filter isMade |> Array.distinct do
                for lane in 0 .. (if strideOf address = 0 then 0 else lanes - 1) do
                    address.Buffer, address.Offset + int64 (lane * strideOf address)
        |]
        not (writes |> Array.exists (snd >> _.IsScatter))
        && nests
           |> Array.collect Nest.gathered
           |> Array.forall (fun address -> lanes = 1 && not (isMade address))
        && (Array.distinct elements).Length = elements.Length

    /// Whether each lane writes a part of the state that is its own, and reads no other.
    let private lanesStayApart (scan: ScanPlan) (loop: ScanLoop) : bool =
        loop.Nest.Writes |> Array.forall (fun (address, _) -> strideOf address <> 0)
        && Array.forall2 (fun read write -> write >= 0 || (tryInState scan 0 read).IsNone) loop.Nest.Reads loop.Carried

    let private tryPlan (lanes: int) (scanning: Scanning) (target: Target) : (ScanPlan * ScanLoop option) option =
        let scan, extents = ScanPlan.make target scanning, (if lanes = 1 then [||] else [| lanes |])
        let steps = Schedule.steps scan.Body.Evaluate
        let nests = Array.choose (tryNest extents) steps
        let size = Array.sumBy (fun (nest: Nest) -> nest.Body.Length) nests * ((lanes - 1) / target.Width + 1)
        let isUntiled =
            scan.Body.Evaluate.Phases |> Array.collect _.Stages |> Array.forall (fun stage -> stage.Rows = 0)
        if
            nests.Length = steps.Length
            && isUntiled
            && size <= MostBodies * target.LongestBody
            && canForward lanes nests
        then
            let loop = join scan extents nests
            if lanes = 1 || lanesStayApart scan loop then Some(scan, Some loop) else None
        else
            None

    /// The plan of a scan, with its one loop if it has one. With `usesLanes`, that loop may take the first axis of the
    /// state in vectors, as suits a batch of scans.
    let plan (usesLanes: bool) (target: Target) (scanning: Scanning) : ScanPlan * ScanLoop option =
        let state = scanning.Loop.Next
        // What a step makes on its way may be larger than the state.
        let writtenOut = { target with LargestAsScalars = 2 * MostScalars }
        let inLanes =
            match state.Shape with
            | lanes :: rest when
                usesLanes && List.fold max (FewestLanes - 1) rest < lanes && lanes <= MostVectors * target.Width
                ->
                tryPlan lanes scanning { writtenOut with ShortAxis = min target.ShortAxis (lanes - 1) }
            | _ -> None
        inLanes
        |> Option.orElseWith (fun () ->
            if Packing.Size state <= MostScalars then tryPlan 1 scanning writtenOut else None)
        |> Option.defaultWith (fun () -> ScanPlan.make target scanning, None)
