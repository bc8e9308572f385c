namespace Termwise.Codegen

open System.Collections.Generic
open Termwise.Codegen

/// All that a step of a scan does, as one scalar body that keeps nothing in memory but the next state.
/// `Carried` has, for each read, the write that made its element of the state one step before, or -1.
type internal ScanLoop = { Nest: Nest; Carried: int[] }

module internal ScanLoop =
    /// Beyond this many loops' worth of scalar work, the calls between them cost nothing to speak of.
    [<Literal>]
    let private MostBodies = 4

    let private join (scan: ScanPlan) (nests: Nest[]) : ScanLoop =
        let body, reads = List<Instruction>(), List<Address>()
        let held, written = Dictionary<Address, int>(), List<Address>()
        let add (instruction: Instruction) =
            body.Add instruction
            body.Count - 1
        let value (address: Address) =
            if not (held.ContainsKey address) then
                reads.Add address
                held[address] <- add (Instruction.Load(reads.Count - 1))
            held[address]
        for nest in nests do
            let moved: int[] = Array.zeroCreate nest.Body.Length
            for index, instruction in Array.indexed nest.Body do
                moved[index] <-
                    match instruction with
                    | Instruction.Constant _ -> add instruction
                    | Instruction.Load read -> value nest.Reads[read]
                    | Instruction.Gather(read, offset) ->
                        reads.Add nest.Reads[read]
                        add (Instruction.Gather(reads.Count - 1, moved[offset]))
                    | Instruction.Compute(operation, x) ->
                        add (Instruction.Compute(operation, Array.map (Array.get moved) x))
                    | Instruction.Choose _ -> invalidOp "A scalar step has no position that a guard could depend on."
            for (address, mode), result in Array.zip nest.Writes nest.Results do
                written.Add address
                held[address] <-
                    if mode = Mode.Set then
                        moved[result]
                    else
                        add (Instruction.Compute(Operation.Add, [| value address; moved[result] |]))
        /// The plane and the element, if an address is in the state that begins with this vector.
        let tryElement (first: int) (address: Address) =
            let place = scan.Body.Buffers[address.Buffer]
            match place.Region with
            | Region.Vector vector when first <= vector && vector < first + scan.Planes ->
                Some(vector - first, place.Offset + address.Offset)
            | _ -> None
        let ofNext = tryElement (scan.Vectors.Length - scan.Planes)
        let writes = written |> Seq.distinct |> Seq.filter (ofNext >> Option.isSome) |> Array.ofSeq
        let made = Array.map ofNext writes
        {
            Nest = {
                nests[0] with
                    Reads = reads.ToArray()
                    Writes = writes |> Array.map (fun address -> address, Mode.Set)
                    Body = body.ToArray()
                    Results = writes |> Array.map (fun address -> held[address])
            }
            Carried = [| for read in reads -> System.Array.IndexOf(made, tryElement 0 read) |]
        }

    /// There is none unless the body's plan is all scalar arithmetic, and indexes nothing that it makes.
    let tryMake (target: Target) (scan: ScanPlan) : ScanLoop option =
        let steps = Schedule.steps scan.Body.Evaluate
        let nests = [|
            for step in steps do
                match step.Work with
                | Work.Loop(body, results) when step.Extents.Length = 0 -> Nest.ofLoop 0 step body results
                | _ -> ()
        |]
        let writes = nests |> Array.collect _.Writes
        let made = HashSet(writes |> Array.map (fst >> _.Buffer))
        let indexesOwn =
            writes |> Array.exists (snd >> _.IsScatter)
            || nests |> Array.collect Nest.gathered |> Array.exists (_.Buffer >> made.Contains)
        if
            nests.Length = steps.Length
            && not indexesOwn
            && nests |> Array.sumBy _.Body.Length <= MostBodies * target.LongestBody
        then
            Some(join scan nests)
        else
            None
