/// Rolls up recurrences that were written out, step after step, into `scan`s.
module internal Termwise.Core.Steps

open System.Collections.Generic
open Termwise.Core.Draft

[<Literal>]
let private FewestSteps = 32

/// Fewer operators than this, in all steps together, are compiled as soon as a loop is.
[<Literal>]
let private FewestNodes = 2000

/// The most operators on the longest way through one step.
[<Literal>]
let private LongestStep = 256

/// After so many places in a row at which no recurrence ends, only one in `LongestStep` is tried.
[<Literal>]
let private Patience = 32

/// A recurrence that is driven by a deeper one is seen only in the round after that.
[<Literal>]
let private MostRounds = 8

/// The longest way down from a node, as far as a node that was passed before.
let private spine (isPassed: NodeMap<bool>) (top: Node) : Node[] =
    let down (node: Node) =
        if node.Depth = 0 || isPassed[node] then
            None
        else
            isPassed[node] <- true
            Some(node, Array.maxBy (fun (operand: Node) -> operand.Depth) node.Operands)
    Array.unfold down top

/// A recurrence that ends at this place on a spine: its stencil, its steps, and the length of one along the spine.
let private tryRecurrence (nodes: Node[]) (labels: uint64[]) (place: int) : (Stencil * Node[][] * int) option =
    let repeats (period: int) =
        seq { place .. place + max 16 (3 * period) }
        |> Seq.forall (fun at -> labels[at] = labels[at + period])
    let tryPeriod (period: int) =
        Stencil.tryOfTwo nodes[place] nodes[place + period]
        |> Option.map (fun stencil -> stencil, Stencil.steps stencil, period)
        |> Option.filter (fun (_, steps, _) -> steps.Length >= FewestSteps)
    seq { 1 .. min LongestStep ((nodes.Length - place) / FewestSteps) }
    |> Seq.filter repeats
    |> Seq.truncate 4
    |> Seq.tryPick tryPeriod

/// The parts of a state as one array, and the way to each part of some row or other cut of such arrays.
let private bundled (parts: Node[]) : Node * (Cut list -> Node -> int -> Node) =
    let cutOf (cuts: Cut list) (array: Node) = if cuts.IsEmpty then array else slice cuts array
    if parts.Length = 1 then
        parts[0],
        fun leading array _ ->
            if leading.IsEmpty then array else cutOf (leading @ List.map Cut.whole parts[0].Shape) array
    else
        let all, starts = Tables.joined (Tables.stacked parts [| 0 .. parts.Length - 1 |])
        let part (leading: Cut list) (array: Node) (index: int) =
            let own = parts[index]
            slice (leading @ [ if own.IsScalar then At starts[index] else Cut.stride starts[index] own.Count 1 ]) array
            |> Movements.reshaped own.Shape
        all, part

/// The loop that takes these steps, and the way to a part of the state after some of them.
let private loop (stencil: Stencil) (steps: Node[][]) : int -> int -> Node =
    let start, part = bundled (stencil.State |> Array.map (fun slot -> steps[0][slot.Index]))
    let state = Placeholder.fresh "state" false start.Element start.Shape
    let made, rows = Array.zeroCreate<Node> steps[0].Length, Dictionary<Node[], Node>(HashIdentity.Structural)
    stencil.State |> Array.iteri (fun index slot -> made[slot.Index] <- part [] state index)
    for slot in stencil.Inputs do
        let values = steps |> Array.map (fun step -> step[slot.Index])
        let first = values[0]
        if not (Array.forall ((=) first) values) then
            rows.TryAdd(
                values,
                Placeholder.fresh
                    "row"
                    (Array.forall (fun (value: Node) -> value.IsFixed) values)
                    first.Element
                    first.Shape
            )
            |> ignore
        made[slot.Index] <- rows.GetValueOrDefault(values, first)
    for slot in Array.rev stencil.Work do
        made[slot.Index] <- Node.make slot.Node.Op (slot.Operands |> Array.map (fun operand -> made[operand.Index]))
    let states =
        Recurrences.asWritten {
            Steps = steps.Length
            IsBackward = false
            State = state
            Start = start
            Given = [| for KeyValue(values, leaf) in rows -> leaf, stack 0 values |]
            Next = fst (bundled (stencil.State |> Array.map (fun slot -> made[slot.Source.Index])))
        }
    fun taken -> part [ At taken ] states

/// What stands for each state of the long recurrences. It is made when it is wanted.
let private standIns (census: Census) : Dictionary<Node, Lazy<Node>> =
    let found, isPassed = Dictionary<Node, Lazy<Node>>(), NodeMap<bool>()
    let take (stencil: Stencil) (steps: Node[][]) (stateAfter: int -> int -> Node) =
        for taken in 1 .. steps.Length do
            let step = steps[taken - 1]
            for slot in stencil.Work do
                isPassed[step[slot.Index]] <- true
            for index in 0 .. stencil.State.Length - 1 do
                let source = stencil.State[index].Source
                if isNull source.Source then
                    found[step[source.Index]] <- lazy stateAfter taken index
    let deep = census.Nodes |> Array.filter (fun node -> node.Depth >= FewestSteps)
    for top in deep |> Array.sortBy (fun node -> -node.Depth) do
        let nodes = spine isPassed top
        let labels = nodes |> Array.map (fun node -> ContentHash.ofOp node.Op)
        let mutable place, misses = 0, 0
        while place + FewestSteps <= nodes.Length do
            match tryRecurrence nodes labels place with
            | None ->
                misses <- misses + 1
                place <- place + (if misses < Patience then 1 else LongestStep)
            | Some(stencil, steps, period) ->
                if steps.Length * stencil.Work.Length >= FewestNodes then
                    Option.iter (take stencil steps) (attempt (fun () -> loop stencil steps))
                misses <- 0
                place <- place + period * steps.Length
    found

let rec private inRounds (left: int) (roots: Node[]) : Build<Node[]> =
    build {
        let! census = Build.census roots
        let found = standIns census
        let standIn (node: Node) = if found.ContainsKey node then found[node].Value else node
        if found.Count = 0 then
            return roots
        else
            let! replaced = Graph.replace standIn roots
            return! if left = 1 then build { return replaced } else inRounds (left - 1) replaced
    }

/// Interned roots with loops for their long recurrences, or the very same array if they have none.
let roll (roots: Node[]) : Build<Node[]> = inRounds MostRounds roots
