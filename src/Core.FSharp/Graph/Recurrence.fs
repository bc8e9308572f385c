/// Looks inside loops that run in order.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Termwise.Core.Recurrence

open System.Collections.Generic

/// Whether a step reads the state. If not, the loop only takes items one by one, because batching has no other way.
let remembers (loop: Recurrence) : bool = Graph.inputs [| loop.Next |] |> Array.exists (Placeholder.position >> (=) 0)

/// What a pass makes of each state, in the order of the rows, from what it made of the operands: it goes through the
/// body at every step. `row` gives the part of an operand that a leaf sees at one step.
let run (pass: Node -> 'T[] -> 'T) (loop: Recurrence) (x: 'T[]) (row: Node -> int -> 'T -> 'T) : 'T[] =
    let body, known = Graph.postOrder [| loop.Next |], Dictionary<Node, 'T>()
    let next (state: 'T) (step: int) =
        Interruption.Check()
        for node in body do
            known[node] <-
                match (if node.IsOpen && node.Depth = 0 then Placeholder.position node else -1) with
                | -1 -> pass node (node.Operands |> Array.map (fun operand -> known[operand]))
                | 0 -> state
                | position -> if loop.IsRow[position] then row node step x[position] else x[position]
        known[loop.Next]
    let steps = Array.init loop.Steps id
    if loop.IsBackward then
        Array.scanBack (fun step state -> next state step) steps x[0]
    else
        Array.scan next x[0] steps

/// Every node below the roots or in the body of a loop there, each after its operands.
let rec withBodies (roots: Node[]) : Node[] =
    let withBody (node: Node) =
        match node.Op with
        | Scan loop -> Array.append (withBodies [| loop.Next |]) [| node |]
        | _ -> [| node |]
    let nodes = Graph.postOrder roots
    if Array.exists (fun (root: Node) -> root.HoldsScan) roots then
        Array.collect withBody nodes
    else
        nodes
