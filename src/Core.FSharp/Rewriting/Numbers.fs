/// Folds constants, and merges the numbers of a sum or product where nothing can overflow, underflow or cancel by it.
/// Like each step of `Normal`, each returns the node itself if it has nothing to do.
module Termwise.Core.Numbers

open System
open System.Collections.Generic
open Termwise.Core.Draft

/// Larger constants are left to the compiler, which computes them once and faster.
[<Literal>]
let private MostFoldedElements = 1024

let private isLiteral (node: Node) : bool = node.Op.IsConstant || node.Op.IsTable

let valueOf (node: Node) : Numerics.Complex =
    match node with
    | Uniform value -> value
    | _ -> Numerics.Complex.NaN

/// A result that is not finite stays unfolded, so that a message can name its cause.
let private evaluated (node: Node) : Node =
    let isUniform = node.Operands |> Array.forall _.Op.IsConstant
    match node.Op with
    | op when isUniform && Op.isPointwise op ->
        let value = Scalar.ofNode node (Array.map valueOf node.Operands)
        if Numerics.Complex.IsFinite value then filled node.Element node.Shape value else node
    | Move({ Operands = 1; Holds = Holds.EachOnce | Holds.Copies }, _) when isUniform ->
        filled node.Element node.Shape (valueOf node.Operands[0])
    // Rules know `eye(3)` by its name. Its body is folded once it is opened.
    | Call _ -> node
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

let fold (node: Node) : Node =
    if node.IsConstant && node.Depth > 0 && node.Operands |> Array.forall isLiteral then evaluated node
    elif Op.isPointwise node.Op && not node.Op.IsCall then withScalarNumbers node
    else node

let addsExactly (a: Numerics.Complex) (b: Numerics.Complex) : bool = (a + b) - a = b && (a + b) - b = a

/// In a written sum, a number joins the one that is added just before it, if their sum is exact.
let mergeTerms (node: Node) : Node =
    let terms = List<Node>()
    for term in node.Operands do
        // The first two terms are added in either order.
        let previous = if node.Op.IsGather || terms.Count = 2 && terms[0].Op.IsConstant then 0 else terms.Count - 1
        match term, (if terms.Count = 0 then term else terms[previous]) with
        | Uniform b, Uniform a when terms.Count = 1 || terms.Count > 1 && (node.Op.IsGather || addsExactly a b) ->
            terms[previous] <- scalar (a + b)
        | _ -> terms.Add term
    if terms.Count = node.Operands.Length then node else variadic node.Op (terms.ToArray()) |> like node

let private tryProduct (a: Numerics.Complex) (b: Numerics.Complex) : Node option =
    let merged = Scalar.times a b
    if Double.IsNormal merged.Magnitude then Some(scalar merged) else None

let private tryQuotient (a: float) (b: float) : Node option =
    if Double.IsNormal(a / b) && Math.FusedMultiplyAdd(a / b, b, -a) = 0.0 then
        Some(number (a / b))
    else
        None

/// Two numbers that scale one thing in turn become one, and a divisor joins them if the quotient is exact.
let mergeFactors (node: Node) : Node =
    let x = node.Operands
    let before (rest: Node[]) (merged: Node option) =
        merged |> Option.fold (fun _ first -> product (Array.append [| first |] rest) |> like node) node
    match node.Op, x[0], x[1] with
    | Arithmetic Divide, Scaled(Number a, y), Number b when (tryQuotient a b).IsSome -> before [| y |] (tryQuotient a b)
    | Arithmetic Divide, y, Number b -> before [| y |] (tryQuotient 1.0 b)
    | Arithmetic Divide, _, _ -> node
    | _, Uniform a, Uniform b -> before x[2..] (tryProduct a b)
    | _, Uniform a, Scaled(Uniform b, y) -> before (Array.append [| y |] x[2..]) (tryProduct a b)
    | _, Uniform a, y when x.Length > 2 && x[2].Op.IsConstant ->
        before (Array.append [| y |] x[3..]) (tryProduct a (valueOf x[2]))
    | _, Number a, y when y.Op.IsDivide && abs a <> 1.0 ->
        match y.Operands[1] with
        | Number b -> before (Array.append [| y.Operands[0] |] x[2..]) (tryQuotient a b)
        | _ -> node
    | _ -> node

/// Signs are exact, so those of a product become one. It goes into a number, or else stands before the rest.
let mergeSigns (chain: Chain) : Node =
    let x = chain.Operands
    let isSign (factor: Node) = factor.IsReal && valueOf factor = -Numerics.Complex.One
    let signs = x |> Array.sumBy (fun factor -> if isSign factor then 1 else 0)
    let host = x |> Array.tryFindIndex (fun factor -> factor.Op.IsConstant && not (isSign factor))
    match chain.Root with
    | _ when signs = 0 -> chain.Root
    | Scaled(first, _) when signs = 1 && host.IsNone && isSign first -> chain.Root
    | _ ->
        let isOdd = signs % 2 = 1
        let signed (position: int) = if isOdd && host = Some position then negate x[position] else x[position]
        let rest = chain.With(fun position -> if isSign x[position] then None else Some(signed position))
        (if isOdd && host.IsNone then negate rest else rest) |> like chain.Root
