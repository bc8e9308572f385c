namespace Termwise.Core

open System
open System.Collections.Generic
open Termwise.Core.Draft

/// What is known of one node.
[<Struct; NoComparison; NoEquality>]
type private Facts = {
    /// The longest way down through parts.
    Level: int
    /// It and the nodes that only it uses.
    Weight: int
    /// A hash of all that is below it, but for which leaves and which elements are read.
    Outline: uint64
}

/// Sorts the nodes of an interned graph into forms. Nodes of one form differ only in their leaves, in where their
/// slices start, and in their *holes*: shared parts that are like few others, such as the states of a recurrence.
///
/// No node of a form depends on another, unless they are holes. Those with one outline have one level, and the others
/// have one user each.
[<Sealed>]
type internal Forms(census: Census, roots: Node[]) =
    /// A larger leaf or hole is known by its identity, since stacking it with others would cost too much.
    static let largestStacked = 16
    static let largestBatched = 1024

    let wide = Dictionary<Node, Node[]>()

    let order =
        let below (node: Node) =
            match Wide.tryParts census node with
            | Some parts ->
                wide[node] <- parts
                parts
            | None -> node.Operands
        Graph.postOrderBy below roots

    let partsOf (node: Node) =
        if node.Operands.Length < 2 then node.Operands else wide.GetValueOrDefault(node, node.Operands)

    let facts, forms, isWork, isSliced = NodeMap<Facts>(), NodeMap<uint64>(), NodeMap<bool>(), NodeMap<bool>()
    /// The first node with each outline, and how many have it.
    let outlines = Dictionary<uint64, struct (Node * int)>()

    static let typed (kind: uint64) (node: Node) =
        node.Shape
        |> List.fold
            (fun hash length -> ContentHash.mix hash (uint64 length))
            (ContentHash.mix kind (uint64 node.Planes))

    static let stackable (kind: uint64) (node: Node) =
        if node.Count > largestStacked then node.Hash else typed kind node

    /// What would be batched item by item is better left as it is.
    static let canBatch (node: Node) =
        node.Count <= largestBatched
        && match node.Op with
           | Routine routine -> routine.IsElementwise && not node.Op.IsExternal
           | Scan _ -> false
           | Variable _
           | Parameter _
           | Constant _
           | Table _
           | Arithmetic _
           | Apply _
           | Reduce _
           | Move _
           | Indexed _
           | Transform _
           | Contract _
           | Call _ -> true

    /// Whether an operand is a number that rules look for, or that makes its operator cheap.
    static let belongsToForm (node: Node) (position: int) (operand: Node) =
        match node.Op, operand with
        | Arithmetic(Add _), Number value -> abs value = 1.0
        | Arithmetic Power, Number p when position = 1 -> Double.IsInteger(2.0 * p)
        | Arithmetic Power, _ -> position = 1 && not node.IsReal
        | _ -> false

    static let mixCut (hash: uint64) (cut: Cut) =
        match cut with
        | At _ -> ContentHash.mix hash 0UL
        | Stride(_, count, step) -> ContentHash.mix (ContentHash.mix hash (uint64 count)) (uint64 step)

    let combine (ofPart: Node -> uint64) (node: Node) =
        let parts = partsOf node
        let mutable hash =
            match node.Op with
            | Constant _
            | Table _ -> typed 1UL node
            | Variable _ -> stackable 2UL node
            | Parameter _ -> stackable 3UL node
            | Movements.Slice cuts -> List.fold mixCut 4UL cuts
            | op -> ContentHash.ofOp op
        for position in 0 .. parts.Length - 1 do
            let part = parts[position]
            hash <- ContentHash.mix hash (if belongsToForm node position part then part.Hash else ofPart part)
        hash

    do
        let outlineOf (node: Node) = facts[node].Outline
        for node in order do
            let mutable level, weight = 0, 1
            for part in partsOf node do
                let own = facts[part]
                level <- max level (own.Level + 1)
                weight <- weight + (if census.IsShared part then 0 else own.Weight)
            let outline = if canBatch node then combine outlineOf node else node.Hash
            facts[node] <- { Level = level; Weight = weight; Outline = outline }
            let struct (first, count) = outlines.GetValueOrDefault(outline, struct (node, 0))
            outlines[outline] <- struct (first, count + 1)
            if Forms.IsSlice node then
                isSliced[node.Operands[0]] <- true

    do
        let formOf (node: Node) = forms[node]
        for node in order do
            let outline = facts[node].Outline
            let struct (_, count) = outlines[outline]
            let isPlain = count >= Wide.Many || node.Depth = 0
            // Equal slices are read again wherever they are wanted, so their array counts as shared and they do not.
            let isShared = not (Forms.IsSlice node) && (census.IsShared node || isSliced[node])
            let isHole = not isPlain && (isShared || not (canBatch node))
            isWork[node] <- node.Depth > 0 && not isHole
            forms[node] <-
                if isPlain then outline
                elif isHole then stackable 5UL node
                else combine formOf node

    static member IsSlice(node: Node) : bool = (Movements.(|Slice|_|) node.Op).IsSome

    /// Whether rows of this size may be put together.
    static member IsSmall(node: Node) : bool = node.Count <= largestBatched

    member _.Wide: seq<Node> = wide.Keys
    member _.IsWide(node: Node) : bool = wide.ContainsKey node
    /// The operands, or the parts of a wide node.
    member _.Parts(node: Node) : Node[] = partsOf node
    member _.Of(node: Node) : uint64 = forms[node]
    member _.Level(node: Node) : int = facts[node].Level
    member _.Weight(node: Node) : int = facts[node].Weight
    /// Neither a leaf nor a hole.
    member _.IsWork(node: Node) : bool = isWork[node]

    /// One node of each outline, but for those above many parts. A rule that fits none of them hardly fits anywhere.
    member _.Samples() : Node[] =
        let isHeavy = NodeMap<bool>()
        for node in order do
            isHeavy[node] <-
                (partsOf node).Length >= Wide.Many || partsOf node |> Array.exists (fun part -> isHeavy[part])
        [|
            for struct (first, _) in outlines.Values do
                if not isHeavy[first] then
                    first
        |]
