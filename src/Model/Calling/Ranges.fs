/// The values that an expression can take while the variables keep to their bounds.
module internal Termwise.Models.Ranges

open System
open System.Collections.Generic
open Termwise.Core

/// The least and the greatest value of each element of a real array.
[<NoComparison; NoEquality>]
type Range = { Least: Tensor; Greatest: Tensor }

let unlimited (node: Node) : Range =
    let filled (value: float) = Tensor.real node.Shape (Array.create node.Count value)
    { Least = filled -infinity; Greatest = filled infinity }

/// Whether each element of a node is at one end of its range when the operands are all at one end of theirs.
let private isMonotone (node: Node) : bool =
    let varying = node.Operands |> Array.filter (fun operand -> not operand.IsFixed)
    match node.Op with
    | Move _
    | Indexed _
    | Arithmetic(Add _ | Min | Max) -> true
    | Arithmetic Multiply -> varying.Length = 1
    | Arithmetic Divide -> node.Operands[1].IsFixed
    | Apply f -> f.Course.IsMonotone
    | _ -> false

/// The range of a real expression, given that of each variable and the value of what holds none.
/// It is unlimited beyond an operator that is not plainly monotone.
let ofNode (ofVariable: Node -> Range) (valueOf: Node -> Tensor) (root: Node) : Range =
    let known = Dictionary<Node, Range>()
    let between (node: Node) (a: Tensor) (b: Tensor) =
        let side (pick: float * float -> float) (otherwise: float) =
            Array.map2 (fun a b -> if Double.IsNaN a || Double.IsNaN b then otherwise else pick (a, b)) a.Re b.Re
            |> Tensor.real node.Shape
        { Least = side Math.Min -infinity; Greatest = side Math.Max infinity }
    let rec range (node: Node) (x: Range[]) =
        let at (side: Range -> Tensor) = Interpreter.apply node (Array.map side x)
        if node.IsFixed then
            let value = valueOf node
            { Least = value; Greatest = value }
        elif node.Op.IsVariable then
            ofVariable node
        elif node.Op.IsCall then
            Calls.through range node x
        elif isMonotone node then
            between node (at _.Least) (at _.Greatest)
        else
            unlimited node
    let below (node: Node) =
        if not node.IsFixed && (node.Op.IsCall || isMonotone node) then node.Operands else [||]
    for node in Graph.postOrderBy below [| root |] do
        known[node] <- range node [| for operand in below node -> known[operand] |]
    known[root]
