namespace Termwise.Core

open System
open System.Collections.Generic
open Termwise.Core.Draft

/// A sum or a product within a chain: the place among the chain's operands where each of its own begins, and the end.
[<Sealed; AllowNullLiteral>]
type private Group(starts: int[], inner: Group[]) =
    member _.Starts: int[] = starts
    /// Null for an operand of the chain.
    member _.Inner: Group[] = inner

/// All the terms of a sum, or all the factors and divisors of a product, however they are grouped. Patterns see this
/// flat row. The chain tells whether some of it may be gathered, and puts a changed row back into the written groups.
///
/// It does not reach into a group that something else uses, since changing that would repeat its work.
[<Sealed>]
type Chain(root: Node, isShared: Node -> bool) =
    /// This keeps the chains of all nodes together linear in the graph.
    static let deepest = 16

    /// Whether an operand's own operands are among the chain's. Taking a number off a shared product repeats nothing.
    static let opens (root: Node) (isShared: Node -> bool) (operand: Node) =
        if root.Op.IsAdd then
            operand.Op.IsAdd && operand.Op.IsGather = root.Op.IsGather && not (isShared operand)
        else
            Chain.IsProduct operand && (((|Scaled|_|) operand).IsSome || not (isShared operand))

    let isSum = root.Op.IsAdd

    let rec spread (row: List<Node>) (levels: int) (node: Node) : Group =
        let x = node.Operands
        let starts, inner = Array.zeroCreate (x.Length + 1), Array.zeroCreate x.Length
        for position in 0 .. x.Length - 1 do
            let operand = x[position]
            starts[position] <- row.Count
            if position = 1 && node.Op.IsDivide then
                row.Add(Divisor.ofNode operand)
            elif levels > 0 && opens root isShared operand then
                inner[position] <- spread row (if isShared operand then 0 else levels - 1) operand
            else
                row.Add operand
        starts[x.Length] <- row.Count
        Group(starts, inner)

    // Most chains are flat and are only looked at, so the rest is made when it is needed.
    let mutable groups: Group = null
    let mutable counts: int[][] = null

    let operands =
        if root.Op.IsDivide || Array.exists (opens root isShared) root.Operands then
            let row = List<Node>()
            groups <- spread row deepest root
            row.ToArray()
        else
            root.Operands

    let top () =
        if isNull groups then
            groups <- spread (List()) 0 root
        groups

    /// A number from 1 to 1024 may be applied later than written: nothing overflows by that, and an underflow costs
    /// three digits at most. So may a sign.
    let isLight (operand: Node) =
        match operand with
        | Uniform value -> not isSum && value.Magnitude >= 1.0 && value.Magnitude <= 1024.0
        | Applied Functions.sign _ -> not isSum
        | _ -> false

    /// How many operands in a range are not light, how many may be negative, and how many positive.
    let census (first: int) (stop: int) =
        let upTo (holds: Node -> bool) = operands |> Array.scan (fun count x -> if holds x then count + 1 else count) 0
        if isNull counts then
            counts <- [|
                upTo (isLight >> not)
                upTo _.Signs.HasFlag(Signs.Negative)
                upTo _.Signs.HasFlag(Signs.Positive)
            |]
        let within (index: int) = counts[index][stop] - counts[index][first]
        within 0, within 1, within 2

    /// The two ranges of operands that are joined by the first operation which has both positions below it.
    let rec sides (group: Group) (low: int) (high: int) : (int * int) list =
        let holding (position: int) =
            let found = Array.BinarySearch(group.Starts, position)
            if found >= 0 then found else ~~~found - 1
        match holding low, holding high with
        | first, last when first = last -> sides group.Inner[first] low high
        | _, last -> [ group.Starts[0], group.Starts[last]; group.Starts[last], group.Starts[last + 1] ]

    let rec rebuilt (standIn: int -> Node option) (group: Group) : Node option =
        let parts =
            group.Inner
            |> Array.mapi (fun position inner ->
                if isNull inner then standIn group.Starts[position] else rebuilt standIn inner)
            |> Array.choose id
        match parts with
        | [||] -> None
        | [| only |] -> Some only
        | _ -> Some(if isSum then Node.make root.Op parts else Divisor.product parts)

    /// Whether a node is a product or a quotient. `1 / b` counts as a power.
    static member IsProduct(node: Node) : bool =
        node.Op.IsMultiply || node.Op.IsDivide && ((|Reciprocal|_|) node).IsNone

    /// The head by which patterns know a node.
    static member Head(node: Node) : string =
        Op.head (
            if not node.Op.IsDivide then node.Op
            elif Chain.IsProduct node then Op.multiply
            else Op.power
        )

    member _.Root: Node = root
    member _.Operands: Node[] = operands

    /// Whether the operands at these positions may be combined with each other before they meet the rest. They may if
    /// they were written so, if the order is free, or if the terms that they are parted from cannot cancel with them.
    member _.CanGather(positions: seq<int>) : bool =
        let gathered = positions |> Seq.filter (fun position -> not (isLight operands[position])) |> Array.ofSeq
        let isSafe (first: int, stop: int) =
            let heavy, negative, positive = census first stop
            let isInside (position: int) = first <= position && position < stop
            heavy = (Array.filter isInside gathered).Length || isSum && (negative = 0 || positive = 0)
        root.Op.IsGather
        || gathered.Length < 2
        || List.forall isSafe (sides (top ()) (Array.min gathered) (Array.max gathered))

    /// Whether the operands at these ascending positions may be computed on their own. A light number is no stand-in
    /// for what a divisor divides: `2 / z` overflows where `2 * x / z` does not.
    member chain.CanSetApart(positions: int[]) : bool =
        let losesDividend (first: int) =
            let heavyBefore, _, _ = census 0 first
            positions.Length > 1 && Divisor.isDivisor operands[first] && heavyBefore > 0
        let firstHeavy = positions |> Array.tryFind (fun position -> not (isLight operands[position]))
        chain.CanGather positions && not (Option.exists losesDividend firstHeavy)

    /// Where the result of the operands at these positions belongs: in place of the last one that may not move.
    member _.Home(positions: int[]) : int =
        positions |> Array.maxBy (fun position -> not (isLight operands[position]), position)

    /// The same groups with another node, or none, in each position.
    member _.With(standIn: int -> Node option) : Node =
        rebuilt standIn (top ()) |> Option.defaultWith (fun () -> number (if isSum then 0.0 else 1.0))

    /// The same groups with these changes, in the root's shape and type.
    member chain.Changed(changes: Dictionary<int, Node option>) : Node =
        chain.With(fun position -> changes.GetValueOrDefault(position, Some operands[position]))
        |> widen root.Element root.Shape
