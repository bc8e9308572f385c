namespace Termwise.Core

open System.Collections.Generic

/// The nodes below some roots, and how often each is used. Passes get theirs from `Build.census`, and so share one.
[<Sealed>]
type Census(roots: Node[]) =
    static let mostOfSmall = 20_000
    let uses, order = NodeMap<int>(), List<Node>()
    let mutable edges = 0

    do
        let pending = Stack<struct (Node * int)>()
        let enter (node: Node) =
            let before = uses[node]
            uses[node] <- before + 1
            edges <- edges + 1
            if before = 0 then
                pending.Push(struct (node, 0))
        for root in roots do
            enter root
            while pending.Count > 0 do
                let struct (node, next) = pending.Pop()
                if next = node.Operands.Length then
                    order.Add node
                else
                    pending.Push(struct (node, next + 1))
                    enter node.Operands[next]

    /// Every node once, operands before their users. Nobody writes to this array.
    member val Nodes: Node[] = order.ToArray()
    /// How often a node is an operand or a root.
    member _.Uses(node: Node) : int = uses[node]
    member _.IsShared(node: Node) : bool = uses[node] > 1
    /// Its nodes and their uses.
    member census.Size: int = census.Nodes.Length + edges
    /// In a large graph scalar work is left as it is: looking for savings would take longer than they give back.
    member census.IsLarge: bool = census.Nodes.Length > mostOfSmall

    member _.IsOf(others: Node[]) : bool =
        others.Length = roots.Length && Array.forall2 LanguagePrimitives.PhysicalEquality others roots
