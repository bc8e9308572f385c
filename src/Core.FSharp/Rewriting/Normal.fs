/// What the rule language cannot say: sorting, folding constants, collecting like terms and composing slices.
/// Each step looks at one node, keeps its shape and element type, and returns the node itself if it has nothing to do.
module Termwise.Core.Normal

open System
open System.Collections.Generic
open Termwise.Core.Draft

/// Larger constants are left to the compiler, which computes them once and faster.
[<Literal>]
let private MostFoldedElements = 1024

/// Beyond this many factors, a zero takes them all at once and not one rule application each.
[<Literal>]
let private WideProduct = 32

/// A wider sum or product keeps its written order, in which every later pass finds its operands close in memory.
[<Literal>]
let private WidestSorted = 1024

let private isLiteral (node: Node) : bool = node.Op.IsConstant || node.Op.IsTable

let private like (node: Node) (draft: Node) : Node = widen node.Element node.Shape draft

let private scalar (value: Numerics.Complex) : Node =
    if value.Imaginary = 0.0 then number value.Real else complexNumber value

let private valueOf (node: Node) : Numerics.Complex =
    match node with
    | Uniform value -> value
    | _ -> Numerics.Complex.NaN

/// A result that is not finite stays unfolded, so that a message can name its cause.
let private evaluated (node: Node) : Node =
    let isUniform = node.Operands |> Array.forall _.Op.IsConstant
    match node.Op with
    | op when isUniform && Op.isPointwise op ->
        let value = Scalar.pointwise op node.Element (Array.map valueOf node.Operands)
        if Numerics.Complex.IsFinite value then filled node.Element node.Shape value else node
    | Move({ Operands = 1; Holds = Holds.EachOnce | Holds.Copies }, _) when isUniform ->
        filled node.Element node.Shape (valueOf node.Operands[0])
    | _ when
        node.Count <= MostFoldedElements
        && node.Operands |> Array.forall (fun x -> x.Count <= MostFoldedElements)
        ->
        let value = Interpreter.constant node
        if Tensor.isFinite value then constant value else node
    | _ -> node

/// A pointwise operator takes a uniform array as a scalar, so that rules meet numbers in one form.
let private withScalarNumbers (node: Node) : Node =
    let isPlain (operand: Node) =
        match operand with
        | Uniform value -> operand.IsScalar && (operand.IsReal || value.Imaginary <> 0.0)
        | _ -> true
    if node.Operands |> Array.forall isPlain then
        node
    else
        Node.make node.Op (node.Operands |> Array.map (fun x -> if isPlain x then x else scalar (valueOf x)))
        |> like node

let foldConstants (node: Node) : Node =
    if node.Operands.Length > 0 && node.Operands |> Array.forall isLiteral then evaluated node
    elif Op.isPointwise node.Op then withScalarNumbers node
    else node

let private variadic (op: Op) (operands: Node[]) : Node = if op.IsAdd then sum operands else product operands

/// The numbers among a sum's terms or a product's factors become one.
let mergeNumbers (node: Node) : Node =
    if (node.Op.IsAdd || node.Op.IsMultiply) && node.Operands[1].Op.IsConstant then
        let numbers, others = node.Operands |> Array.partition _.Op.IsConstant
        let merged = Scalar.pointwise node.Op Complex (Array.map valueOf numbers)
        variadic node.Op (Array.append [| scalar merged |] others) |> like node
    else
        node

let sortOperands (node: Node) : Node =
    match node.Op with
    | Arithmetic(Add | Multiply) when node.Operands.Length > WidestSorted ->
        let numbers, others = node.Operands |> Array.partition _.Op.IsConstant
        Node.withOperands (Array.append numbers others) node
    | Arithmetic(Add | Multiply) ->
        let mutable isSorted = true
        for position in 1 .. node.Operands.Length - 1 do
            isSorted <- isSorted && Node.order node.Operands[position - 1] node.Operands[position] <= 0
        if isSorted then node else Node.make node.Op (Array.sortWith Node.order node.Operands)
    | _ -> node

/// A term as its number and its other factors.
let coefficient (term: Node) : struct (Numerics.Complex * Node[]) =
    if term.Op.IsMultiply && term.Operands[0].Op.IsConstant then
        struct (valueOf term.Operands[0], term.Operands[1..])
    elif term.Op.IsMultiply then
        struct (Numerics.Complex.One, term.Operands)
    else
        struct (Numerics.Complex.One, [| term |])

/// Only whole exponents add: `x^0.5 * x^0.5` is not defined wherever `x` is.
let private exponent (factor: Node) : struct (Numerics.Complex * Node[]) =
    match factor.Op, factor.Operands with
    | Arithmetic Power, [| under; Number p |] when Double.IsInteger p -> struct (Numerics.Complex(p, 0.0), [| under |])
    | _ -> struct (Numerics.Complex.One, [| factor |])

let private sameNodes: IEqualityComparer<Node[]> = {
    new IEqualityComparer<Node[]> with
        member _.Equals(a, b) = a.Length = b.Length && Array.forall2 LanguagePrimitives.PhysicalEquality a b
        member _.GetHashCode nodes = nodes |> Array.fold (fun hash node -> hash * 31 + int node.Hash) 0
}

let private collectBy
    (split: Node -> struct (Numerics.Complex * Node[]))
    (join: Numerics.Complex -> Node[] -> Node)
    (node: Node)
    : Node =
    let positions = Dictionary<Node[], int>(sameNodes)
    let groups = List<struct (Numerics.Complex * Node[] * Node voption)>()
    for operand in node.Operands do
        let struct (weight, key) = split operand
        match positions.TryGetValue key with
        | true, position ->
            let struct (total, _, _) = groups[position]
            groups[position] <- struct (total + weight, key, ValueNone)
        | _ ->
            positions[key] <- groups.Count
            groups.Add(struct (weight, key, ValueSome operand))
    if groups.Count = node.Operands.Length then
        node
    else
        groups.ToArray()
        |> Array.map (fun (struct (total, key, alone)) -> alone |> ValueOption.defaultWith (fun () -> join total key))
        |> variadic node.Op
        |> like node

let collectLikeTerms (node: Node) : Node =
    match node.Op with
    | Arithmetic Add ->
        collectBy coefficient (fun total factors -> product (Array.append [| scalar total |] factors)) node
    | Arithmetic Multiply when node.Operands.Length > WideProduct && valueOf node.Operands[0] = Numerics.Complex.Zero ->
        zerosLike node
    | Arithmetic Multiply -> collectBy exponent (fun total under -> power total.Real under[0]) node
    | _ -> node

let private orElse (next: Node -> Node) (original: Node) (result: Node) : Node =
    if obj.ReferenceEquals(result, original) then next original else result

/// The first step that hides no pattern and changes the node. The numbers of a sum stay apart,
/// or `exp(x) - 1 + exp(y) - 1` would show no `exp(x) - 1`.
let asWritten (node: Node) : Node =
    foldConstants node
    |> orElse sortOperands node
    |> orElse (if node.Op.IsMultiply then mergeNumbers else id) node

/// The first of all the steps that changes the node.
let full (node: Node) : Node =
    foldConstants node
    |> orElse sortOperands node
    |> orElse mergeNumbers node
    |> orElse collectLikeTerms node
    |> orElse Selection.compose node
