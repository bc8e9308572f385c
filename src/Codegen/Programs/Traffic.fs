/// How a loop treats arrays that are too large for the caches.
module internal Termwise.Codegen.Traffic

open System.Collections.Generic

/// More would keep the loop waiting for memory after all.
[<Literal>]
let private MostErrands = 3

let private isFar (target: Target) (plan: Plan) (access: Access) : bool =
    access.Index.Length > 0
    && not plan.Buffers[access.Buffer].Region.IsTile
    && Step.below -1 access.Shape >= target.FarCache

/// The outputs that no step reads, if they are too many to stay in cache for the caller anyway.
let streams (target: Target) (signature: Signature) (plan: Plan) : HashSet<int> =
    let streams = HashSet<int>()
    if signature.Outputs |> Array.sumBy (_.Length >> int64) >= 8L * int64 target.FarCache then
        let steps = Schedule.steps plan.Evaluate
        let writes = steps |> Array.collect _.Writes
        let isOutput (buffer: int) = plan.Buffers[buffer].Region.IsVector
        streams.UnionWith(writes |> Array.map _.Access.Buffer |> Array.filter isOutput)
        streams.ExceptWith(writes |> Array.filter (_.Mode.IsSet >> not) |> Array.map _.Access.Buffer)
        streams.ExceptWith(steps |> Array.collect _.Reads |> Array.map _.Buffer)
    streams

/// The far buffers of a step that are written past the caches, and those that are fetched ahead of it.
let ofStep (target: Target) (plan: Plan) (streams: HashSet<int>) (step: Step) : int[] * int[] =
    Step.accesses step
    |> Array.filter (isFar target plan)
    |> Array.map _.Buffer
    |> Array.partition streams.Contains

/// A loop that is busy with arithmetic leaves memory idle. So it is given reads, which its body never makes, of what
/// the later loops of its stage will want in the same block, and it fetches those.
let withErrands (target: Target) (plan: Plan) (streams: HashSet<int>) (parts: Part[]) : Part[] =
    let isBusy (part: Part) =
        match part.Step.Work with
        | Work.Loop(body, _) when part.Before + part.After = 0 ->
            body
            |> Array.exists (function
                | Instruction.Compute(operation, _) -> Operation.cost operation >= Operation.cost Operation.Divide
                | _ -> false)
        | _ -> false
    let known = HashSet<int>(streams)
    parts
    |> Array.mapi (fun index part ->
        let step = part.Step
        known.UnionWith(Step.accesses step |> Array.map _.Buffer)
        let errands =
            (if isBusy part then parts[index + 1 ..] else [||])
            |> Array.collect (fun later ->
                if later.Step.Work.IsLoop && later.Step.Extents = step.Extents then
                    Step.accesses later.Step
                else
                    [||])
            |> Array.filter (fun access ->
                isFar target plan access && access.Shape = step.Extents && known.Add access.Buffer)
            |> Array.truncate MostErrands
            |> Array.map (fun access -> Placement.Whole(access.Buffer, List.ofArray access.Shape))
        { part with Step = { step with Reads = Array.append step.Reads errands } })
