namespace Termwise.Core

open System.Collections.Generic
open Termwise.Core.Draft
open Termwise.Core.Formula

/// An objective as `Offset` plus the squared moduli of all elements of `Residuals`.
/// That holds for any data that leave no element of `Weights` negative, since the residuals hold their roots.
[<NoComparison>]
type SumOfSquares = { Residuals: Node[]; Weights: Node[]; Offset: Node }

/// Recognises a sum of squares in the ways that people write one.
module Squares =
    /// How deep products and powers may nest inside one square.
    [<Literal>]
    let private Nesting = 6

    /// The factors of nested products and quotients.
    let rec private factors (depth: int) (node: Node) : Node[] =
        match node.Op, node.Operands with
        | _ when node.IsFixed || depth = Nesting -> [| node |]
        | Arithmetic Multiply, x -> Array.collect (factors (depth + 1)) x
        | Arithmetic Divide, [| above; below |] -> Array.append (factors (depth + 1) above) [| Divisor.ofNode below |]
        | _ -> [| node |]

    /// An expression whose squared modulus is this one, element by element.
    let rec private root (depth: int) (node: Node) : Node option =
        match node.Op, node.Operands with
        | _ when depth > Nesting || not node.IsReal -> None
        | Arithmetic Abs2, [| x |] -> Some x
        | Call _, _ -> root (depth + 1) node.Body
        | Arithmetic Power, [| x; Number 2.0 |] when x.Shape = node.Shape ->
            Some(if x.Op = Arithmetic Abs then x.Operands[0] else x)
        | Arithmetic Power, [| x; Number p |] when x.Shape = node.Shape && p % 2.0 = 0.0 -> Some(power (p / 2.0) x)
        | Arithmetic Power, [| x; Number p |] when x.Shape = node.Shape && p % 1.0 = 0.0 ->
            root (depth + 1) x |> Option.map (power p)
        | _ -> None

    /// The same for a product, in which a factor that is no square must come in pairs.
    let private rootOfProduct (operands: Node[]) : Node option =
        let roots =
            operands
            |> Array.countBy id
            |> Array.map (fun (factor, times) ->
                if times % 2 = 0 then
                    Some(Array.create (times / 2) factor)
                else
                    root 0 factor |> Option.map (Array.create times))
        if Array.forall Option.isSome roots then
            Some(roots |> Array.collect Option.get |> Divisor.product)
        else
            None

    /// What the sum of `weight * node` over all elements is made of.
    [<NoComparison>]
    type private Part =
        | Square of weight: Node * root: Node
        | Parts of (Node * Node)[]
        | Other

    /// An operand of a pointwise node, with its weight. A scalar stands for every element.
    let private within (node: Node) (weight: Node) (operand: Node) : Node * Node =
        if operand.IsScalar && not node.IsScalar then
            total (spread node.Shape weight), operand
        else
            weight, operand

    let private isNorm (node: Node) : bool =
        match node.Op with
        | Reduce({ Measure = Measure.Length }, _) -> true
        | _ -> false

    let private split (weight: Node) (node: Node) : Part =
        let square (weight: Node) (found: Node option) =
            found |> Option.map (fun x -> Square(within node weight x)) |> Option.defaultValue Other
        let ofElements (norm: Node) =
            let x = norm.Operands[0]
            Square(unreduced (Attr.ints (Op.attribute norm.Op)) x.Shape weight, x)
        match node.Op, node.Operands with
        | Arithmetic Re, [| x |] when
            x.Op = Contract Contractions.dot && obj.ReferenceEquals(x.Operands[0], x.Operands[1])
            ->
            Square(weight, x.Operands[0])
        | _ when not node.IsReal -> Other
        | Arithmetic(Add _), terms -> Parts(terms |> Array.map (within node weight))
        | Call _, _ -> Parts [| weight, node.Body |]
        | Reduce({ Measure = Measure.Value }, axes), [| x |] -> Parts [| unreduced axes x.Shape weight, x |]
        | Contract { IsTotal = true }, [| a; b |] -> Parts [| weight, multiply a b |]
        | Reduce({ Measure = Measure.SquaredModulus }, _), _ -> ofElements node
        | Arithmetic Power, [| x; Number 2.0 |] when isNorm x && x.Shape = node.Shape -> ofElements x
        | Arithmetic(Multiply | Divide), _ ->
            let data, varying = factors 0 node |> Array.partition _.IsFixed
            let weight = Array.fold (.*) weight data
            if varying.Length = 1 && not (Divisor.isDivisor varying[0]) then
                Parts [| within node weight varying[0] |]
            else
                square weight (rootOfProduct varying)
        | _ -> square weight (root 0 node)

    /// The objective as a sum of squares, or else the term that is not one.
    let recognise (objective: Node) : Result<SumOfSquares, Node> =
        let objective = Build.run (Build.intern objective)
        let residuals, weights, offsets = List<Node>(), List<Node>(), List<Node>()
        let pending = Stack [ one, objective ]
        // Terms are counted as often as they are used, which in a shared graph can be beyond any patience.
        let mutable fuel =
            1000 + 8 * Array.sumBy (fun (node: Node) -> node.Operands.Length) (Graph.postOrder [| objective |])
        let mutable obstacle = None
        while pending.Count > 0 && obstacle.IsNone do
            let weight, node = pending.Pop()
            fuel <- fuel - 1
            if node.IsFixed then
                offsets.Add(total (weight .* node))
            else
                match split weight node with
                | Parts parts when fuel > 0 -> Array.iter pending.Push (Array.rev parts)
                | Square(Number 1.0 as weight, x) when weight.IsScalar -> residuals.Add x
                | Square(weight, x) ->
                    weights.Add weight
                    residuals.Add(apply Functions.sqrt weight .* x)
                | _ -> obstacle <- Some node
        match obstacle with
        | Some node -> Error node
        | None when residuals.Count = 0 -> Error objective
        | None ->
            Ok {
                Residuals = residuals.ToArray()
                Weights = weights.ToArray()
                Offset = sum (offsets.ToArray())
            }
