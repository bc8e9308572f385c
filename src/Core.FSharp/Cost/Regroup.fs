/// Groups the operands of flat sums and products so that work is shared. Only rounding changes.
module Termwise.Core.Regroup

open System
open System.Collections.Generic
open Termwise.Core.Draft

/// Counting pairs is quadratic in the width, so wider sums and products keep their operands.
[<Literal>]
let private WidestPaired = 12

[<Literal>]
let private MostRounds = 8

let private isVariadic (node: Node) : bool = (node.Op.IsAdd || node.Op.IsMultiply) && not node.IsFixed

let private replacing (standIns: Dictionary<Node, Node>) (roots: Node[]) : Build<Node[]> =
    if standIns.Count = 0 then
        build { return roots }
    else
        Graph.replace (fun node -> standIns.GetValueOrDefault(node, node)) roots

/// Makes each product of three or more variable factors a chain of partial products. Its gradient needs just those,
/// so value and gradient together take about three multiplications a factor.
let chainProducts (roots: Node[]) : Build<Node[]> =
    let standIns = Dictionary<Node, Node>()
    for node in Graph.postOrder roots do
        if node.Op.IsMultiply && node.Operands.Length > 2 then
            let data, factors = node.Operands |> Array.partition _.IsFixed
            if factors.Length > 2 then
                let chain = factors |> Array.sortBy (fun factor -> not factor.IsScalar) |> Array.reduce multiply
                standIns[node] <- product (Array.append data chain.Operands)
    replacing standIns roots

/// Operands of a kind are joined first where that is cheaper: scalars, and work that holds no variable.
/// A lone fixed array keeps its scalar outside, or the product would be one more array to store and read.
let private byKind (op: Op) (shape: Shape) (operands: Node[]) : Node[] =
    let join (belongs: Node -> bool) (operands: Node[]) =
        match Array.partition belongs operands with
        | group, others when group.Length > 1 && others.Length > 0 -> Array.append [| Node.make op group |] others
        | _ -> operands
    let fixedArrays = operands |> Array.filter (fun x -> x.IsFixed && not x.IsScalar)
    operands
    |> join (fun x -> x.IsFixed && (x.IsScalar || fixedArrays.Length > 1))
    |> join (fun x -> x.IsScalar && not shape.IsEmpty)
    |> join (fun x -> x.IsReal && op.IsMultiply)

/// `a^-n` as a power of `a^-1`, where the graph holds that reciprocal: a quotient's slope shares its denominator.
let private throughReciprocal (reciprocals: Dictionary<Node, Node>) (node: Node) : (Node * float) option =
    match node.Op, node.Operands with
    | Arithmetic Power, [| under; Number p |] when p < -1.0 && Double.IsInteger p && reciprocals.ContainsKey under ->
        Some(reciprocals[under], -p)
    | _ -> None

let private pairsOf (op: Op) (operands: Node[]) : struct (bool * Node * Node) list =
    let isSign (node: Node) =
        match node with
        | Number -1.0 -> op.IsMultiply
        | _ -> false
    [
        for i in 0 .. operands.Length - 2 do
            for j in i + 1 .. operands.Length - 1 do
                let a, b =
                    if operands[i].Hash <= operands[j].Hash then operands[i], operands[j] else operands[j], operands[i]
                if not (isSign a || isSign b) then
                    struct (op.IsAdd, a, b)
    ]

/// Takes out, round by round, the pair of operands that the most sums or products have in common.
let private sharePairs (groups: Dictionary<Node, Node[]>) : unit =
    let made = Dictionary<struct (bool * Node * Node), Node>()
    let counts = Dictionary<struct (bool * Node * Node), int>()
    let tally (change: int) (node: Node) =
        for pair in pairsOf node.Op groups[node] |> List.distinct do
            counts[pair] <- counts.GetValueOrDefault pair + change
            if groups[node].Length = 2 then
                made.TryAdd(pair, node) |> ignore
    let narrow = groups.Keys |> Seq.filter (fun node -> groups[node].Length <= WidestPaired) |> Array.ofSeq
    let mutable open' = narrow |> Array.filter (fun node -> groups[node].Length > 2)
    if open'.Length > 0 then
        Array.iter (tally 1) narrow
    let takeOut (node: Node) =
        let isReady (pair: struct (bool * Node * Node)) = made.ContainsKey pair
        match pairsOf node.Op groups[node] |> List.filter (fun pair -> counts[pair] > 1 || isReady pair) with
        | [] -> false
        | common ->
            let (struct (_, a, b) as pair) =
                common |> List.maxBy (fun pair -> counts[pair] + (if isReady pair then 1_000_000 else 0))
            made.TryAdd(pair, binary node.Op a b) |> ignore
            let rest = List groups[node]
            rest.Remove a |> ignore
            rest.Remove b |> ignore
            tally -1 node
            groups[node] <- Array.append [| made[pair] |] (rest.ToArray())
            tally 1 node
            groups[node].Length > 2
    for _ in 1..MostRounds do
        open' <- Array.filter takeOut open'

let share (roots: Node[]) : Build<Node[]> =
    let order = Graph.postOrder roots
    let reciprocals, standIns, groups = Dictionary<Node, Node>(), Dictionary<Node, Node>(), Dictionary<Node, Node[]>()
    for node in order do
        if Cost.isReciprocal node && not node.IsFixed then
            reciprocals[node.Operands[0]] <- node
    let spread (factor: Node) =
        match throughReciprocal reciprocals factor with
        | Some(reciprocal, 2.0) -> [| reciprocal; reciprocal |]
        | _ -> [| factor |]
    for node in order do
        if isVariadic node && not (order.Length > Cost.LargeGraph && Cost.isScalarWork node) then
            groups[node] <-
                if node.Op.IsMultiply && reciprocals.Count > 0 then
                    Array.collect spread node.Operands
                else
                    node.Operands
        throughReciprocal reciprocals node
        |> Option.iter (fun (reciprocal, p) -> standIns[node] <- power p reciprocal)
    sharePairs groups
    for KeyValue(node, operands) in groups do
        let grouped =
            Node.withOperands (if operands.Length > 2 then byKind node.Op node.Shape operands else operands) node
        if not (obj.ReferenceEquals(grouped, node)) then
            standIns[node] <- grouped
    replacing standIns roots
