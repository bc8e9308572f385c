/// Drafts that put many small nodes into one array, and take them out again by tables of constant indices.
module internal Termwise.Core.Tables

open Termwise.Core.Draft

let flattened (node: Node) : Node = Movements.reshaped [ node.Count ] node

let private index (shape: Shape) (places: int[]) : Node = constant (Tensor.real shape (Array.map float places))

/// Rows of an array, in a shape.
let take (shape: Shape) (rows: int[]) (array: Node) : Node = Indexing.gather Blame.Nowhere array [| index shape rows |]

/// Numbers or tables of one shape and type, as the rows of one table.
let ofLiterals (nodes: Node[]) : Node =
    let first, size = nodes[0], nodes[0].Count
    let element (offset: int) =
        match nodes[offset / size].Op with
        | Table table -> table[offset % size]
        | _ -> Numbers.valueOf nodes[offset / size]
    constant (Tensor.init first.Element (nodes.Length :: first.Shape) element)

/// Slices of one array that differ only in where they start, as the rows of one gather.
let ofSlices (slices: Cut list[]) (array: Node) : Node =
    let isWhole (axis: int) = slices[0][axis] = Cut.whole array.Shape[axis]
    let isSame (axis: int) = slices |> Array.forall (fun cuts -> cuts[axis] = slices[0][axis])
    let later = Shape.axes array.Shape |> List.rev |> List.takeWhile (fun axis -> isWhole axis && isSame axis)
    let axes = max 1 (array.Shape.Length - later.Length)
    let within = Cut.shape (List.take axes slices[0])
    let size = Shape.count within
    let along (axis: int) =
        let stride = Shape.count (Cut.shape (List.take axes slices[0] |> List.skip (axis + 1)))
        Array.init (slices.Length * size) (fun offset ->
            match slices[offset / size][axis] with
            | At position -> position
            | Stride(first, count, step) -> first + offset % size / stride % count * step)
        |> index (slices.Length :: within)
    Indexing.gather Blame.Nowhere array (Array.init axes along)

/// Some of many entries: their positions among all, and an array that has them as its rows.
[<NoComparison; NoEquality>]
type Piece = { Positions: int[]; Rows: Node }

/// The entries at some positions as they are, with one stack for each shape.
let stacked (entries: Node[]) (positions: int[]) : Piece[] =
    positions
    |> Array.groupBy (fun position -> entries[position].Shape)
    |> Array.map (fun (_, same) -> { Positions = same; Rows = stack 0 (same |> Array.map (Array.get entries)) })

/// The elements of all pieces in one vector, and where each entry starts in it.
let joined (pieces: Piece[]) : Node * int[] =
    let pieces = pieces |> Array.sortBy (fun piece -> piece.Positions[0])
    let starts = Array.zeroCreate (pieces |> Array.sumBy _.Positions.Length)
    let mutable next = 0
    for piece in pieces do
        let size = piece.Rows.Count / piece.Positions.Length
        for position in piece.Positions do
            starts[position] <- next
            next <- next + size
    concat (pieces |> Array.map (_.Rows >> flattened)), starts

/// The elements of the entries end to end, in the entries' order.
let inOrder (entries: Node[]) (pieces: Piece[]) : Node =
    let all, starts = joined pieces
    if pieces.Length = 1 then
        all
    else
        let elements (position: int) = Array.init entries[position].Count ((+) starts[position])
        take all.Shape (Array.collect elements [| 0 .. entries.Length - 1 |]) all
