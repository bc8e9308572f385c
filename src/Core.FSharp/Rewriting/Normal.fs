/// What the rule language cannot say: one form for what differs only by exact steps, merged numbers, collected likes
/// and composed slices. A step looks at one node, keeps its shape and type, and returns the node itself if it has
/// nothing to do.
module Termwise.Core.Normal

open Termwise.Core.Draft

/// Beyond this many factors, a zero takes them all at once and not one rule application each.
[<Literal>]
let private WideProduct = 32

/// A wider gathering keeps the order in which it was made, where every later pass finds its terms close in memory.
[<Literal>]
let private WidestSorted = 1024

let sorted (node: Node) : Node =
    let x = node.Operands
    if x.Length > WidestSorted then
        let numbers, others = x |> Array.partition _.Op.IsConstant
        Node.withOperands (Array.append numbers others) node
    else
        Node.withOperands (Array.sortWith Node.order x) node

/// Swapping the two operands of one addition or multiplication changes no bit. So the first two of a written sum or
/// product are sorted, and a last factor that is a number goes in front of the others.
let arrange (node: Node) : Node =
    let x = node.Operands
    match node.Op with
    | Arithmetic(Add Order.Free) -> sorted node
    | Arithmetic(Add Order.Written | Multiply) when Node.order x[0] x[1] > 0 ->
        Node.make node.Op (Array.append [| x[1]; x[0] |] x[2..])
    | Arithmetic Multiply when x.Length > 2 && (Array.last x).Op.IsConstant ->
        multiply (Array.last x) (product x[.. x.Length - 2])
    | _ -> node

/// The next step, unless the last one changed the node.
let inline orElse ([<InlineIfLambda>] next: Node -> Node) (original: Node) (result: Node) : Node =
    if obj.ReferenceEquals(result, original) then next original else result

let private ofProduct (collects: bool) (isShared: Node -> bool) (node: Node) : Node =
    let chain = Chain(node, isShared)
    if chain.Operands.Length > WideProduct && Array.exists isZero chain.Operands then
        zerosLike node
    else
        Numbers.mergeSigns chain
        |> orElse Numbers.mergeFactors node
        |> orElse (fun _ -> if collects then Likes.factors chain else node) node

let private firstStep (collects: bool) (isShared: Node -> bool) (node: Node) : Node =
    let byOperator (node: Node) =
        match node with
        | Divisor.Divisor under -> binary Op.divide (number 1.0) under
        | _ when Chain.IsProduct node -> ofProduct collects isShared node
        | _ when not collects -> node
        | _ when node.Op.IsAdd -> Numbers.mergeTerms node |> orElse (fun _ -> Likes.terms (Chain(node, isShared))) node
        | _ -> Selection.compose node
    Numbers.fold node |> orElse arrange node |> orElse byOperator node

/// The first step that hides no pattern and changes the node.
let asWritten (isShared: Node -> bool) (node: Node) : Node = firstStep false isShared node

/// The first of all the steps that changes the node.
let full (isShared: Node -> bool) (node: Node) : Node = firstStep true isShared node
