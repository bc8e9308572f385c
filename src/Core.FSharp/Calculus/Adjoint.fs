/// The adjoints of the linear array operators, with respect to the real inner product re(dot(a, b)).
module internal Termwise.Core.Adjoint

open Termwise.Core.Draft
open Termwise.Core.Formula

let private length (shape: Shape) (axes: int list) : Node =
    number (axes |> List.fold (fun total axis -> total * float shape[axis]) 1.0)

let private reshaped (shape: Shape) (node: Node) : Node =
    if node.Shape = shape then node else unary (Reshape shape) node

let private ofBroadcast (from: Shape) (target: Shape) (g: Node) : Node =
    let padded = List.replicate (target.Length - from.Length) 1 @ from
    let repeated =
        Shape.axes target
        |> List.filter (fun axis -> axis < target.Length - from.Length || padded[axis] <> target[axis])
    if g.IsScalar then length target repeated .* g else unary (Sum repeated) g |> reshaped from

let private ofSum (axes: int list) (from: Shape) (g: Node) : Node =
    let kept = from |> List.mapi (fun axis length -> if List.contains axis axes then 1 else length)
    if g.IsScalar then g
    elif axes = [ 0 .. axes.Length - 1 ] then unary (Broadcast from) g
    else unary (Broadcast from) (reshaped kept g)

/// The adjoint of a node that rearranges or adds up its operand. `g` and the result may be scalars that stand for arrays.
let ofRearrangement (node: Node) (position: int) (g: Node) : Node =
    let x = node.Operands[position]
    let full = spread node.Shape g
    let back (op: Op) (amounts: int list) = call op (Attr.ofInts (List.map (~-) amounts)) [| full |]
    match node.Op with
    | Sum axes -> ofSum axes x.Shape g
    | Broadcast shape -> ofBroadcast x.Shape shape g
    | Rotate _
    | Transpose _
    | Reshape _ when g.IsScalar -> g
    | Rotate amounts
    | Shift amounts -> back node.Op amounts
    | Transpose order -> unary (Transpose(Shape.axes order |> List.sortBy (fun axis -> order[axis]))) g
    | Slice cuts -> binary (Inject cuts) g (filled Real x.Shape System.Numerics.Complex.Zero)
    | Inject cuts when position = 1 -> binary (Inject cuts) zero full
    | Inject cuts when x.Shape = Cut.shape cuts -> unary (Slice cuts) full
    | Inject cuts -> total (unary (Slice cuts) full)
    | _ -> reshaped x.Shape g

let ofTransform (node: Node) (g: Node) : Node =
    match node.Op with
    | Ft axes -> length node.Shape axes .* unary (Ift axes) (spread node.Shape g)
    | Ift axes -> divide one (length node.Shape axes) .* unary (Ft axes) (spread node.Shape g)
    | op -> invalidArg (nameof node) $"'{Op.name op}' is no transform"

let ofMatrixProduct (node: Node) (position: int) (g: Node) : Node =
    let g = spread node.Shape g
    let a, b = conj node.Operands[0], conj node.Operands[1]
    let outer (column: Node) (row: Node) =
        binary MatMul (reshaped [ column.Count; 1 ] column) (reshaped [ 1; row.Count ] row)
    let transposed = unary (Transpose [ 1; 0 ])
    match position, a.Shape.Length, b.Shape.Length with
    | 0, 1, _ -> binary MatMul b g
    | 0, _, 1 -> outer g b
    | 0, _, _ -> binary MatMul g (transposed b)
    | _, 1, _ -> outer a g
    | _, _, 1 -> binary MatMul g a
    | _ -> binary MatMul (transposed a) g
