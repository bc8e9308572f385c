/// Groups operands so that work is shared. It keeps every written order.
module Termwise.Core.Regroup

open System
open System.Collections.Generic
open Termwise.Core.Draft

/// Counting pairs is quadratic in the width, so wider gatherings keep their terms.
[<Literal>]
let private WidestPaired = 12

[<Literal>]
let private MostRounds = 8

let private replacing (choose: Census -> Dictionary<Node, Node>) (roots: Node[]) : Build<Node[]> =
    build {
        let! census = Build.census roots
        let standIns = choose census
        if standIns.Count = 0 then
            return roots
        else
            return! Graph.replace (fun node -> standIns.GetValueOrDefault(node, node)) roots
    }

let private partialProducts (census: Census) : Dictionary<Node, Node> =
    let standIns = Dictionary<Node, Node>()
    for node in census.Nodes do
        if node.Op.IsMultiply && node.Operands.Length > 2 then
            standIns[node] <- Array.reduce multiply node.Operands
    standIns

/// Makes each partial product a node. A gradient needs just those, so value and gradient together take about three
/// multiplications a factor.
let chainProducts (roots: Node[]) : Build<Node[]> = replacing partialProducts roots

let private pairsOf (terms: Node[]) : struct (Node * Node) list = [
    for i in 0 .. terms.Length - 2 do
        for j in i + 1 .. terms.Length - 1 do
            if terms[i].Hash <= terms[j].Hash then struct (terms[i], terms[j]) else struct (terms[j], terms[i])
]

/// Takes out, round by round, the pair of terms that the most gatherings have in common.
let private sharePairs (groups: Dictionary<Node, Node[]>) : unit =
    let made, counts = Dictionary<struct (Node * Node), Node>(), Dictionary<struct (Node * Node), int>()
    let tally (change: int) (node: Node) =
        for pair in pairsOf groups[node] |> List.distinct do
            counts[pair] <- counts.GetValueOrDefault pair + change
            if groups[node].Length = 2 then
                made.TryAdd(pair, node) |> ignore
    let narrow = groups.Keys |> Seq.filter (fun node -> groups[node].Length <= WidestPaired) |> Array.ofSeq
    let mutable open' = narrow |> Array.filter (fun node -> groups[node].Length > 2)
    if open'.Length > 0 then
        Array.iter (tally 1) narrow
    let takeOut (node: Node) =
        match pairsOf groups[node] |> List.filter (fun pair -> counts[pair] > 1 || made.ContainsKey pair) with
        | [] -> false
        | common ->
            let (struct (a, b) as pair) =
                common |> List.maxBy (fun pair -> counts[pair] + (if made.ContainsKey pair then 1_000_000 else 0))
            made.TryAdd(pair, gather [| a; b |]) |> ignore
            let rest = List groups[node]
            rest.Remove a |> ignore
            rest.Remove b |> ignore
            tally -1 node
            groups[node] <- Array.append [| made[pair] |] (rest.ToArray())
            tally 1 node
            groups[node].Length > 2
    for _ in 1..MostRounds do
        open' <- Array.filter takeOut open'

/// A reciprocal that only one product uses becomes its divisor, which saves a multiplication and a rounding.
let private dividing (census: Census) (node: Node) : Node =
    let asDivisor (factor: Node) =
        if census.Uses factor = 1 && not factor.IsFixed && factor.Count = node.Count then
            Divisor.ofReciprocal factor
        else
            factor
    let factors = Array.map asDivisor node.Operands
    if Array.exists Divisor.isDivisor factors && not (Array.forall Divisor.isDivisor factors[..1]) then
        Divisor.product factors
    else
        node

let private regrouped (census: Census) : Dictionary<Node, Node> =
    let standIns, groups = Dictionary<Node, Node>(), Dictionary<Node, Node[]>()
    let replace (node: Node) (standIn: Node) =
        if not (obj.ReferenceEquals(standIn, node)) then
            standIns[node] <- standIn
    for node in Array.rev census.Nodes do
        if not (node.IsFixed || census.IsLarge && Cost.isScalarWork node) then
            if node.Op.IsGather then
                groups[node] <- node.Operands
            elif node.Op.IsMultiply then
                replace node (dividing census node)
    sharePairs groups
    for KeyValue(node, terms) in groups do
        replace node (Node.withOperands (Cost.cheapFirst terms) node)
    standIns

let share (roots: Node[]) : Build<Node[]> = replacing regrouped roots
