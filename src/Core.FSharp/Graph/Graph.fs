/// Walks over the nodes below some roots. Nothing here recurses on the graph's depth.
module Termwise.Core.Graph

open System.Collections.Generic

/// Every node that `below` leads to, once, each after those below it.
let postOrderBy (below: Node -> Node[]) (roots: Node[]) : Node[] =
    let order = List<Node>()
    let seen = NodeMap<bool>()
    let pending = Stack<struct (Node * Node[] * int)>()
    let enter (node: Node) =
        if not seen[node] then
            seen[node] <- true
            pending.Push(struct (node, below node, 0))
    for root in roots do
        enter root
        while pending.Count > 0 do
            let struct (node, operands, next) = pending.Pop()
            if next = operands.Length then
                order.Add node
            else
                pending.Push(struct (node, operands, next + 1))
                enter operands[next]
    order.ToArray()

/// Every node once, operands before their users.
let postOrder (roots: Node[]) : Node[] = postOrderBy _.Operands roots

/// The variables and parameters, in the order in which they first appear.
let inputs (roots: Node[]) : Node[] =
    postOrder roots |> Array.filter (fun node -> node.Op.IsVariable || node.Op.IsParameter)

/// Rebuilds what `below` leads to, from the bottom up. `change` gets each node and the same operator on the rebuilt
/// operands, and gives a draft to stand in its place.
let transformBy (below: Node -> Node[]) (change: Node -> Node -> Node) (roots: Node[]) : Build<Node[]> =
    build {
        let rebuilt = NodeMap<Node>()
        let lookUp = Array.map (NodeMap.orSelf rebuilt)
        for node in postOrderBy below roots do
            let! result = Build.intern (change node (Node.withOperands (lookUp node.Operands) node))
            rebuilt[node] <- result
        return lookUp roots
    }

let transform (change: Node -> Node -> Node) (roots: Node[]) : Build<Node[]> = transformBy _.Operands change roots

/// Rebuilds the graph with `standIn node` in place of each node, and so on below each stand-in.
let replace (standIn: Node -> Node) (roots: Node[]) : Build<Node[]> =
    build {
        let rebuilt = NodeMap<Node>()
        // A stand-in that holds the node it stands for keeps that node as it is.
        let lookUp = Array.map (NodeMap.orSelf rebuilt)
        for node in postOrderBy (fun node -> (standIn node).Operands) roots do
            let! result = Build.intern (Node.withOperands (lookUp (standIn node).Operands) (standIn node))
            rebuilt[node] <- result
        return lookUp roots
    }
