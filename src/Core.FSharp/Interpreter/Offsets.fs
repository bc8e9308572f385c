/// Where the elements of a result come from, as row-major offsets.
module Termwise.Core.Offsets

let position (shape: Shape) (offset: int) : int list =
    List.mapFoldBack (fun length rest -> rest % length, rest / length) shape offset |> fst

let private offset (shape: Shape) (position: int list) : int =
    List.fold2 (fun total length index -> total * length + index) 0 shape position

let private read (sources: AxisMap list) (wraps: bool) (from: Shape) (target: Shape) (index: int) : int option =
    let at = position target index
    let place (length: int) (source: AxisMap) =
        let place = source.Along |> Option.fold (fun first axis -> first + source.Step * at[axis]) source.First
        if wraps then (place % length + length) % length else place
    let places = List.map2 place from sources
    if List.forall2 (fun length place -> place >= 0 && place < length) from places then
        Some(offset from places)
    else
        None

/// The elements of a movement's result. `element` gives an operand's at an offset, and must take any for a scalar.
let moved (map: IndexMap) (node: Node) (zero: 'T) (element: int -> int -> 'T) : 'T[] =
    let placing (holes: Cut list[]) (result: 'T[]) =
        for operand, cuts in Array.indexed holes do
            let hole, sources = Cut.shape cuts, Movements.sources cuts
            for index in 0 .. Shape.count hole - 1 do
                read sources false node.Shape hole index
                |> Option.iter (fun target -> result[target] <- element operand index)
        result
    match map with
    | IndexMap.Reads(sources, wraps) ->
        let source = read sources wraps node.Operands[0].Shape node.Shape
        Array.init node.Count (source >> Option.fold (fun _ -> element 0) zero)
    | IndexMap.InOrder -> Array.init node.Count (element 0)
    | IndexMap.Replaces cuts -> Array.init node.Count (element 1) |> placing [| cuts |]
    | IndexMap.Joins(axis, isNew) -> Array.create node.Count zero |> placing (Movements.places axis isNew node.Operands)

/// For each element of a gather's result or of a scatter's values, its offset in the array that is indexed.
/// `indices` gives the whole numbers of each index, and `from` is the shape of that array.
let indexed (from: Shape) (indices: int[][]) : int[] =
    let strides = Array.ofList (Shape.strides from)
    let row = strides[indices.Length - 1]
    Array.init (row * Array.max (Array.map Array.length indices)) (fun element ->
        let mutable offset = element % row
        for axis in 0 .. indices.Length - 1 do
            offset <- offset + strides[axis] * indices[axis][element / row % indices[axis].Length]
        offset)

/// The offset in a sum over `axes` to which element `index` of the operand is added.
let reduced (axes: int list) (from: Shape) (index: int) : int =
    if axes.Length = from.Length then
        0
    else
        offset (Shape.without axes from) (Shape.without axes (position from index))
