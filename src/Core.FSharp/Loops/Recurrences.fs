/// Makes loops that run in order, and reaches into their bodies.
module Termwise.Core.Recurrences

open System.Collections.Generic
open Termwise.Core.Draft

/// A loop whose body is not finished. It may hold anything beside its placeholders.
[<NoComparison; NoEquality>]
type Unfinished = {
    Steps: int
    IsBackward: bool
    State: Node
    Start: Node
    /// Other placeholders with what they stand for. That has one axis more where each step sees a row of it.
    Given: (Node * Node)[]
    Next: Node
}

/// What a part of a body changes with.
type private Tie =
    | Nothing = 0
    | Step = 1
    | State = 2

/// An array of more elements fills the SIMD lanes within one step.
[<Literal>]
let private FewElements = 64

/// Pointwise work that is at most this deep is cheap to have twice.
[<Literal>]
let private Shallow = 3

let private isRow (leaf: Node, value: Node) : bool = value.Shape.Length > leaf.Shape.Length

let private ties (loop: Unfinished) : NodeMap<Tie> =
    let ofName = Dictionary<string, Tie>()
    for leaf, _ in Array.filter isRow loop.Given do
        ofName[Op.name leaf.Op] <- Tie.Step
    ofName[Op.name loop.State.Op] <- Tie.State
    let ties = NodeMap<Tie>()
    for node in Graph.postOrderBy (fun node -> if node.IsOpen then node.Operands else [||]) [| loop.Next |] do
        if node.IsOpen then
            let own = if node.Depth = 0 then ofName.GetValueOrDefault(Op.name node.Op) else Tie.Nothing
            ties[node] <- node.Operands |> Array.fold (fun tie operand -> max tie ties[operand]) own
    ties

/// What does not depend on the state becomes an operand, which is worked out for all steps at once. Only constants
/// stay in the body, and the pointwise work for which `stays` holds.
let private finish (stays: Node -> Tie -> bool) (loop: Unfinished) : Node =
    let ties = ties loop
    let isInside (node: Node) = ties[node] = Tie.State || Op.isPointwise node.Op && stays node ties[node]
    let body = Graph.postOrderBy (fun node -> if isInside node then node.Operands else [||]) [| loop.Next |]
    let outside = body |> Array.filter (fun node -> not (isInside node || node.IsConstant))
    // Drafts that are alike share a leaf, or the body could not see that they are.
    let firsts = Dictionary<uint64, Node>()
    let firstAlike (node: Node) =
        if firsts.TryAdd(node.Hash, node) || not (Node.alike firsts[node.Hash] node) then
            node
        else
            firsts[node.Hash]
    let shared = Array.map firstAlike outside
    let rows, wholes = Array.distinct shared |> Array.partition (fun node -> ties[node] = Tie.Step)
    let leaves =
        Array.concat [ [| loop.State |]; rows; wholes ]
        |> Array.mapi (fun position own -> Placeholder.numbered position own.IsFixed own.Element own.Shape)
    let made = NodeMap<Node>()
    Array.iter2 (fun (node: Node) leaf -> made[node] <- leaf) (Array.append rows wholes) leaves[1..]
    Array.iter2 (fun (node: Node) (first: Node) -> made[node] <- made[first]) outside shared
    for node in Array.filter isInside body do
        made[node] <-
            if node.Depth = 0 then
                leaves[0]
            else
                Node.withOperands (Array.map (NodeMap.orSelf made) node.Operands) node
    let recurrence: Recurrence = {
        Steps = loop.Steps
        IsBackward = loop.IsBackward
        Leaves = leaves
        IsRow = Array.init leaves.Length (fun position -> 0 < position && position <= rows.Length)
        Next = NodeMap.orSelf made loop.Next
    }
    Array.concat [
        [| loop.Start |]
        Batching.over loop.Steps loop.Given rows
        Batching.substitute loop.Given wholes
    ]
    |> Node.make (Scan recurrence)

/// The loop with its formulas whole, so that rules see them as they were written.
let asWritten (loop: Unfinished) : Node = finish (fun node tie -> tie = Tie.Step || node.Depth <= Shallow) loop

/// The loop with as little as pays in its body. Large arrays are worked out again rather than kept for every step,
/// as is the pointwise work for which `isCheap` holds.
let leanBut (isCheap: Node -> bool) (loop: Unfinished) : Node =
    finish (fun node tie -> tie = Tie.Step && (node.Count > FewElements || isCheap node)) loop

let lean (loop: Unfinished) : Node = leanBut (fun _ -> false) loop

let unfinished (loop: Recurrence) (operands: Node[]) : Unfinished = {
    Steps = loop.Steps
    IsBackward = loop.IsBackward
    State = loop.Leaves[0]
    Start = operands[0]
    Given = Array.tail (Array.zip loop.Leaves operands)
    Next = loop.Next
}

let internal towardsScans (node: Node) : Node[] = if node.HoldsScan then node.Operands else [||]

/// Rebuilds each loop by `change`, once `inner` has been applied to its body.
let private rebuild
    (inner: Node[] -> Build<Node[]>)
    (change: Recurrence -> Node[] -> Node)
    (roots: Node[])
    : Build<Node[]> =
    build {
        let bodies = Dictionary<Recurrence, Node>()
        for node in Graph.postOrderBy towardsScans roots do
            match node.Op with
            | Scan loop when not (bodies.ContainsKey loop) ->
                let! body = build.Bind(Build.internAll [| loop.Next |], inner)
                bodies[loop] <- body[0]
            | _ -> ()
        let changed (_: Node) (node: Node) =
            match node.Op with
            | Scan loop -> change { loop with Next = bodies[loop] } node.Operands
            | _ -> node
        return! if bodies.Count = 0 then build { return roots } else Graph.transformBy towardsScans changed roots
    }

/// Applies a pass to the body of every loop, inner ones first.
let rec inBodies (pass: Node[] -> Build<Node[]>) (roots: Node[]) : Build<Node[]> =
    rebuild (throughout pass) (Scan >> Node.make) roots

/// The same, and then to the roots.
and throughout (pass: Node[] -> Build<Node[]>) (roots: Node[]) : Build<Node[]> = build.Bind(inBodies pass roots, pass)

/// Makes every loop lean.
let rec hoist (roots: Node[]) : Build<Node[]> =
    let leaner (loop: Recurrence) (operands: Node[]) =
        if Recurrence.remembers loop then
            lean (unfinished loop operands)
        else
            Node.make (Scan loop) operands
    rebuild hoist leaner roots
