/// The nodes that can be rolled up: sums, lists, and chains of `min` or `max`, of many parts.
module internal Termwise.Core.Wide

open System.Collections.Generic
open Termwise.Core.Draft

/// So many of one form are worth a loop, however small each is. Fewer are left for the rules to see.
[<Literal>]
let Many = 64

/// No loop is shorter.
[<Literal>]
let Several = 8

/// A larger term is a loop in its own right.
[<Literal>]
let private LargestTerm = 64

/// The terms of a running total in the order in which they are added. Its first two may be swapped.
let private terms (isLink: Node -> bool) (total: Node) : Node[] =
    let later = Stack<Node[]>()
    let rec first (sum: Node) =
        let x = sum.Operands
        let position = if isLink x[1] && (x[1].Depth > x[0].Depth || not (isLink x[0])) then 1 else 0
        if isLink x[position] then
            later.Push(Array.removeAt position x)
            first x[position]
        else
            x
    later.Push(first total)
    Array.concat later

/// The candidates of nested `min`s or `max`es from left to right, since a tie goes to the first.
let private candidates (isLink: Node -> bool) (top: Node) : Node[] =
    let found, pending = List<Node>(), Stack<Node>(Array.rev top.Operands)
    while pending.Count > 0 do
        match pending.Pop() with
        | link when isLink link -> Array.iter pending.Push (Array.rev link.Operands)
        | candidate -> found.Add candidate
    found.ToArray()

/// The parts of a wide node. They reach through what only it uses, and those of a sum or a choice have its shape.
let tryParts (census: Census) (node: Node) : Node[] option =
    let isLink (operand: Node) =
        operand.Op.IsArithmetic && operand.Op = node.Op && not (census.IsShared operand)
    let ofPointwise (fewest: int) (unfold: (Node -> bool) -> Node -> Node[]) =
        let parts = if Array.exists isLink node.Operands then unfold isLink node else node.Operands
        if parts.Length >= fewest && node.Count <= LargestTerm then
            Some(Array.map (widen Real node.Shape) parts)
        else
            None
    match node.Op with
    | Arithmetic(Add _) -> ofPointwise Several terms
    | Arithmetic(Min | Max) -> ofPointwise Many candidates
    | Op.Joins(0, _) when node.Operands.Length >= Several -> Some node.Operands
    | _ -> None

/// Whether the terms of a sum may be added in any order: none can cancel another.
let isFree (sum: Node) (terms: Node[]) : bool =
    let signs = terms |> Array.fold (fun signs term -> signs ||| term.Signs) Signs.None
    sum.Op.IsGather || not (signs.HasFlag Signs.Negative && signs.HasFlag Signs.Positive)

/// The least or the greatest along an axis. Neighbours are compared in pairs, so a tie still goes to the first.
let rec private knockout (op: Op) (axis: int) (array: Node) : Node =
    let length = array.Shape[axis]
    let along (cut: Cut) = slice (Cut.along axis cut array.Shape) array
    let ofPairs () =
        knockout op axis (binary op (along (Cut.stride 0 (length / 2) 2)) (along (Cut.stride 1 (length / 2) 2)))
    if length = 1 then along (At 0)
    elif length % 2 = 0 then ofPairs ()
    else binary op (ofPairs ()) (along (At(length - 1)))

/// Wide nodes like this one, along the `leading` axes, from the elements of all their parts end to end.
let ofElements (node: Node) (leading: Shape) (parts: Node[]) (elements: Node) : Node =
    let axis, width = leading.Length, parts.Length / Shape.count leading
    let rows () = Movements.reshaped (leading @ width :: node.Shape) elements
    match node.Op with
    | Arithmetic(Add _) when isFree node parts -> sumOver [ axis ] (rows ())
    // A running sum adds in the written order, and so gives the very same bits.
    | Arithmetic(Add _) ->
        let totals = unary (Transform(LinearMaps.cumsum, [ axis ])) (rows ())
        slice (Cut.along axis (At(width - 1)) totals.Shape) totals
    | Arithmetic _ -> knockout node.Op axis (rows ())
    | _ -> Movements.reshaped (leading @ node.Shape) elements
