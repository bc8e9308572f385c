/// Composes operators that only pick elements. That takes arithmetic on slices and permutations, which the rule
/// language does not have. Like each step of `Normal`, it returns the node itself if it has nothing to do.
module Termwise.Core.Selection

open Termwise.Core.Draft
open Termwise.Core.Movements

/// The lowest and the highest position that a cut takes.
let private extent (cut: Cut) : int * int =
    match cut with
    | At index -> index, index
    | Stride(first, count, step) -> min first (first + (count - 1) * step), max first (first + (count - 1) * step)

let private misses (hole: Cut) (cut: Cut) : bool =
    snd (extent cut) < fst (extent hole) || snd (extent hole) < fst (extent cut)

/// The cut as seen from inside a hole with no gaps: None if it reaches outside, and empty where the axis is gone.
let private within (hole: Cut) (cut: Cut) : Cut list option =
    match hole, cut with
    | At index, At wanted when index = wanted -> Some []
    | Stride(first, _, 1), _ when first <= fst (extent cut) && snd (extent cut) <= snd (extent hole) ->
        match cut with
        | At index -> Some [ At(index - first) ]
        | Stride(from, count, step) -> Some [ Stride(from - first, count, step) ]
    | _ -> None

/// A slice of more parts or injections is left as it is, since a search of them for each slice would take
/// quadratic time.
[<Literal>]
let private MostParts = 64

/// The array under the injections that miss a slice, unless there are more of them than `most`.
let rec private beneath (most: int) (cuts: Cut list) (array: Node) : Node option =
    match array.Op with
    | Inject hole when List.exists2 misses hole cuts ->
        if most = 0 then None else beneath (most - 1) cuts array.Operands[1]
    | _ -> Some array

let private sliceOf (inner: Node) (cuts: Cut list) : Node option =
    match inner.Op, inner.Operands with
    | Slice first, [| whole |] -> Some(Draft.slice (Cut.compose first cuts) whole)
    | Inject hole, _ when List.exists2 misses hole cuts -> beneath MostParts cuts inner |> Option.map (Draft.slice cuts)
    | Inject hole, [| part; _ |] when hole <> cuts && not part.IsScalar ->
        let inside = List.map2 within hole cuts
        if List.contains None inside then None else Some(Draft.slice (List.collect Option.get inside) part)
    | Op.Joins(axis, isNew), parts when parts.Length <= MostParts ->
        let inPart (place: Cut list, part: Node) =
            within place[axis] cuts[axis]
            |> Option.map (fun inside -> List.removeAt axis cuts |> List.insertManyAt axis inside)
            |> Option.map (fun own -> if own.IsEmpty then part else Draft.slice own part)
        Array.zip (places axis isNew parts) parts |> Array.tryPick inPart
    | _ -> None

let compose (node: Node) : Node =
    let isWhole (cuts: Cut list) (shape: Shape) = cuts = List.map Cut.whole shape
    let x = node.Operands
    match node.Op with
    | Slice cuts when isWhole cuts x[0].Shape -> Some x[0]
    | Slice cuts -> sliceOf x[0] cuts
    | Inject cuts when isWhole cuts node.Shape -> Some x[0]
    | Transpose order when order.Length > 2 ->
        match x[0].Op with
        | _ when order = Shape.axes node.Shape -> Some x[0]
        | Transpose first -> Some(Node.call node.Op (Attr.ofInts (Shape.along order first)) x[0].Operands)
        | _ -> None
    | _ -> None
    |> Option.map (like node)
    |> Option.defaultValue node
