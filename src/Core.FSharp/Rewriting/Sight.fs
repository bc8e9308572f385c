/// How patterns see sums and products, beyond the flat row of a `Chain`.
module internal Termwise.Core.Sight

open System
open Termwise.Core.Draft

/// Whether two small expressions differ at most in the order and grouping of their sums and products, this many
/// levels down. `afford` is told of the work, and says whether to go on.
let rec areRegrouped (afford: int -> bool) (levels: int) (a: Node) (b: Node) : bool =
    let below = areRegrouped afford (levels - 1)
    if Node.alike a b then
        true
    elif levels = 0 || a.Depth = 0 || a.Shape <> b.Shape || Chain.Head a <> Chain.Head b || not (afford 1) then
        false
    elif a.Op.IsAdd || Chain.IsProduct a then
        let mine, others = Chain(a, fun _ -> false).Operands, ResizeArray(Chain(b, fun _ -> false).Operands)
        let pairsOff (operand: Node) =
            let partner = others.FindIndex(fun other -> afford 1 && below operand other)
            partner >= 0 && others.Remove others[partner]
        afford ((mine.Length + others.Count) / 8)
        && mine.Length = others.Count
        && Array.forall pairsOff mine
    else
        let a, b = Divisor.ofReciprocal a, Divisor.ofReciprocal b
        a.Op = b.Op && Array.forall2 below a.Operands b.Operands

let private numberOf (factor: Node) : Numerics.Complex option =
    match factor with
    | Uniform value -> Some value
    | Divisor.Divisor(Uniform value) -> Some(Scalar.pointwise Op.divide Complex [| Numerics.Complex.One; value |])
    | _ -> None

/// A product with its numbers and its constant divisors as one number.
let withOneNumber (isShared: Node -> bool) (chain: Chain) : Chain =
    let x = chain.Operands
    match Array.choose numberOf x with
    | [||] -> chain
    | [| _ |] when x |> Array.exists _.Op.IsConstant -> chain
    | numbers ->
        let rest = chain.With(fun position -> if (numberOf x[position]).IsSome then None else Some x[position])
        Chain(multiply (scalar (Array.reduce Scalar.times numbers)) (like chain.Root rest), isShared)

let isNegative (node: Node) : bool = node.IsReal && (Numbers.valueOf node).Real < 0.0

let negation (isShared: Node -> bool) (negated: Node) : Chain = Chain(multiply (number -1.0) negated, isShared)

/// A product with the sign of its number as a factor. So `a - 2 * c` is of the form `a - b`.
let withSign (isShared: Node -> bool) (chain: Chain) : Chain =
    let x = chain.Operands
    match Array.tryFindIndex isNegative x with
    | Some found when Numbers.valueOf x[found] <> -Numerics.Complex.One ->
        chain.With(fun position -> Some(if position = found then negate x[position] else x[position]))
        |> negation isShared
    | _ -> chain

/// The two sides of a chain's last operation.
let halves (chain: Chain) : Node[] =
    let node, x = chain.Root, chain.Root.Operands
    if node.Op.IsDivide then
        [| x[0]; Divisor.ofNode x[1] |]
    else
        [| variadic node.Op x[.. x.Length - 2]; Array.last x |]
