/// Where the elements of a rearranged array come from, as row-major offsets.
module Termwise.Core.IndexMap

let private position (shape: Shape) (offset: int) : int list =
    List.mapFoldBack (fun length rest -> rest % length, rest / length) shape offset |> fst

let private offset (shape: Shape) (position: int list) : int =
    List.fold2 (fun total length index -> total * length + index) 0 shape position

let rec private throughCuts (cuts: Cut list) (position: int list) : int list =
    match cuts, position with
    | At index :: cuts, _ -> index :: throughCuts cuts position
    | Stride(first, _, step) :: cuts, index :: position -> first + index * step :: throughCuts cuts position
    | _ -> []

/// The offset in an operand of shape `from` that element `index` of a result of shape `target` reads.
/// It is None where a shift moves a zero in.
let source (op: Op) (from: Shape) (target: Shape) (index: int) : int option =
    let at = position target index
    match op with
    | Rotate amounts ->
        List.map3 (fun length i amount -> ((i - amount) % length + length) % length) from at amounts
        |> offset from
        |> Some
    | Shift amounts ->
        let moved = List.map2 (-) at amounts
        if List.forall2 (fun length i -> i >= 0 && i < length) from moved then
            Some(offset from moved)
        else
            None
    | Slice cuts -> Some(offset from (throughCuts cuts at))
    | Transpose order -> List.zip order at |> List.sortBy fst |> List.map snd |> offset from |> Some
    | Broadcast _ ->
        List.map2 (fun length i -> i % length) from (List.skip (target.Length - from.Length) at)
        |> offset from
        |> Some
    | Reshape _ -> Some index
    | _ -> invalidArg (nameof op) $"'{Op.name op}' does not rearrange"

/// The offset in a sum over `axes` to which element `index` of the operand is added.
let reduced (axes: int list) (from: Shape) (index: int) : int =
    let kept (values: int list) =
        values
        |> List.indexed
        |> List.filter (fun (axis, _) -> not (List.contains axis axes))
        |> List.map snd
    offset (kept from) (kept (position from index))
