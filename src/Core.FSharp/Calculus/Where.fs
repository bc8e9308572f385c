/// A set of elements, as an expression that is positive in it and 0 elsewhere. A scalar stands for every element.
module internal Termwise.Core.Where

open System
open Termwise.Core.Draft
open Termwise.Core.Formula

let everywhere: Node = one

let nowhere: Node = zero

let isEverywhere (set: Node) : bool = obj.ReferenceEquals(set, everywhere)

let isNowhere (set: Node) : bool = obj.ReferenceEquals(set, nowhere)

let any (sets: Node[]) : Node =
    match sets |> Array.filter (isNowhere >> not) with
    | [||] -> nowhere
    | some -> if Array.exists isEverywhere some then everywhere else gather some

let both (a: Node) (b: Node) : Node =
    if isNowhere a || isEverywhere b then a
    elif isNowhere b || isEverywhere a then b
    else unlessZero a b

let outside (set: Node) : Node = if isNowhere set then everywhere else piecewise set [ 0.0 ] [| one; zero |]

let nonzero (x: Node) : Node = if x.Signs.HasFlag Signs.Zero then modulus x else everywhere

let equals (point: float) (x: Node) : Node =
    let sign = SignOf.number (Numerics.Complex(point, 0.0)) &&& ~~~Signs.Fractional
    if x.Signs.HasFlag sign then
        outside (modulus (if point = 0.0 then x else add x (number -point)))
    else
        nowhere

/// The elements of a node's result that read one of these sets of its operands' elements.
let reached (node: Node) (sets: Node[]) : Node =
    let whole (position: int) = spread node.Operands[position].Shape sets[position]
    let all () = any (sets |> Array.map (fun set -> if set.IsScalar then set else total set))
    match node.Op with
    | _ when Array.forall isNowhere sets -> nowhere
    | Arithmetic(Min | Max | Piecewise _) when not (Array.forall isEverywhere sets) ->
        let condition, marks, branches = Slope.choice node
        piecewise condition marks sets[sets.Length - branches.Length ..]
    | Variable _
    | Parameter _
    | Constant _
    | Table _
    | Arithmetic _
    | Apply _ -> any sets
    | Call _ -> if Op.isPointwise node.Op then any sets else all ()
    | Reduce(_, axes) -> if sets[0].IsScalar then sets[0] else sumOver axes sets[0]
    | Move({ Operands = 1; Holds = Holds.EachOnce | Holds.Copies }, _) when sets[0].IsScalar -> sets[0]
    | Move _ -> Node.make node.Op (Array.init sets.Length whole)
    | Indexed(Indexing.Gather, _) when sets[0].IsScalar -> sets[0]
    | Indexed _ -> Node.make node.Op (Array.updateAt 0 (whole 0) node.Operands)
    | Transform({ Kernel = Kernel.RunningSum }, _) -> if sets[0].IsScalar then sets[0] else unary node.Op sets[0]
    | Contract _ when node.Operands[0].IsFixed -> binary node.Op (modulus node.Operands[0]) (whole 1)
    | Contract _ when node.Operands[1].IsFixed -> binary node.Op (whole 0) (modulus node.Operands[1])
    | Routine { IsElementwise = true } -> sets[0]
    | Contract _
    | Transform _
    | Routine _
    | Scan _ -> all ()
