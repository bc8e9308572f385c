/// Looks inside calls.
module Termwise.Core.Calls

open System.Collections.Generic

/// The nodes of a body that are not its operands or below them, each after its own operands.
let between (operands: Node[]) (body: Node) : Node[] =
    let given = HashSet<Node>(operands)
    Graph.postOrderBy (fun node -> if given.Contains node then [||] else node.Operands) [| body |]
    |> Array.filter (given.Contains >> not)

/// What a pass makes of a call, from what it made of the operands: it goes on through the body.
let through (pass: Node -> 'T[] -> 'T) (call: Node) (x: 'T[]) : 'T =
    let known = Dictionary<Node, 'T>()
    Array.iter2 (fun operand value -> known[operand] <- value) call.Operands x
    for node in between call.Operands call.Body do
        known[node] <- pass node (node.Operands |> Array.map (fun operand -> known[operand]))
    known[call.Body]

/// A draft of a node with no call above its operands.
let inlined (node: Node) : Node =
    let rec rebuilt (node: Node) (x: Node[]) =
        if node.Op.IsCall then through rebuilt node x else Node.withOperands x node
    rebuilt node node.Operands

/// The same call with a copy in place of one operand, which tells that operand apart from the others in the body.
let apart (call: Node) (position: int) : Node =
    let operand = call.Operands[position]
    Node.make call.Op (Array.updateAt position (Node.make operand.Op operand.Operands) call.Operands)

let private towardsCalls (node: Node) : Node[] = if node.HoldsCall then node.Operands else [||]

/// The highest level among the calls that are to be opened, or 0 if there is none.
let private outermost (opens: Node -> bool) (roots: Node[]) : int =
    let levelOf (node: Node) = if node.Op.IsCall && opens node then Op.level node.Op else 0
    Graph.postOrderBy towardsCalls roots
    |> Array.fold (fun highest node -> max highest (levelOf node)) 0

/// Puts their bodies in place of calls, from the outermost in. After each level, `tidy` is told which it was.
let openWith (tidy: int -> Node[] -> Build<Node[]>) (opens: Node -> bool) (roots: Node[]) : Build<Node[]> =
    let rec from (roots: Node[]) =
        build {
            match outermost opens roots with
            | 0 -> return roots
            | level ->
                let opened (_: Node) (node: Node) = if Op.level node.Op = level && opens node then node.Body else node
                let! bodies = Graph.transformBy towardsCalls opened roots
                let! tidied = tidy level bodies
                return! from tidied
        }
    from roots

let openOnly (opens: Node -> bool) (roots: Node[]) : Build<Node[]> =
    openWith (fun _ roots -> build { return roots }) opens roots

let openAll (roots: Node[]) : Build<Node[]> = openOnly (fun _ -> true) roots
