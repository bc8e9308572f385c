/// The normal form in which integrands are searched. It forgets the written order, so that what is equal by the laws
/// of sums and products is one node: both are flat and sorted, and a divisor is a factor with a negative exponent.
module internal Termwise.Core.Algebraic

open Termwise.Core.Draft
open Termwise.Core.Normal

let private flatFactors (node: Node) : Node =
    let x =
        node.Operands
        |> Array.collect (fun factor -> if factor.Op.IsMultiply then factor.Operands else [| factor |])
    match Array.partition (fun (factor: Node) -> factor.Op.IsConstant) x with
    | numbers, others when numbers.Length > 1 ->
        let merged = numbers |> Array.map Numbers.valueOf |> Array.reduce Scalar.times
        product (Array.append [| scalar merged |] others) |> like node
    | _ -> Node.withOperands x node

let private step (isShared: Node -> bool) (node: Node) : Node =
    match node.Op, node.Operands with
    | Arithmetic(Add Order.Written), terms -> gather terms
    | Arithmetic Divide, [| above; below |] -> multiply above (Divisor.ofNode below)
    | Arithmetic Multiply, _ ->
        flatFactors node
        |> orElse sorted node
        |> orElse (fun _ -> Likes.allFactors (Chain(node, isShared))) node
    | Arithmetic Power, _ -> node
    | Arithmetic Abs, [| z |] when z.Op = Arithmetic MakeComplex ->
        apply Functions.sqrt (gather (Array.map (power 2.0) z.Operands))
    | _ -> full isShared node

let normalise (isShared: Node -> bool) (node: Node) : Node = Numbers.fold node |> orElse (step isShared) node
