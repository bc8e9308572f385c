/// Resolves long chains of `inject`, by which an array is filled or updated a few elements at a time.
/// A slice in such a chain becomes what was last written there, and the final array is put together once. As written,
/// each link and its adjoint would cost a whole array.
module internal Termwise.Core.Overwrites

open System.Collections.Generic
open Termwise.Core.Draft
open Termwise.Core.Movements

[<Literal>]
let private ShortestChain = 64

/// A larger part or slice is worth a pass over the array, and ends a chain.
[<Literal>]
let private LargestPart = 1024

/// The tables of a chain take as much memory as its array.
[<Literal>]
let private LargestArray = 16_777_216

/// An array while a chain writes into it.
[<Sealed>]
type private Canvas(first: Node) =
    let parts = List [ first ]
    /// For each element, the part that was written there last, and the element of that part.
    let owners, elements = Array.zeroCreate<int> first.Count, Array.init first.Count id

    let offsets (cuts: Cut list) =
        let along (offsets: int[]) (cut: Cut) (stride: int) =
            match cut with
            | At position -> offsets |> Array.map ((+) (position * stride))
            | Stride(first, count, step) ->
                offsets
                |> Array.collect (fun offset -> Array.init count (fun k -> offset + (first + k * step) * stride))
        List.fold2 along [| 0 |] cuts (Shape.strides first.Shape)

    let among (shape: Shape) (wanted: int[]) (part: Node) =
        Tables.take shape (wanted |> Array.map (Array.get elements)) (Tables.flattened part)

    /// Of the first array, which may be large, only what is wanted is copied.
    let ofSeveral (shape: Shape) (wanted: int[]) (sources: int[]) =
        let kept = wanted |> Array.filter (fun offset -> owners[offset] = 0)
        let entries =
            sources
            |> Array.map (fun owner -> if owner = 0 then among [ kept.Length ] kept first else parts[owner])
        let all, starts = Tables.joined (Tables.stacked entries [| 0 .. entries.Length - 1 |])
        let startOf = dict (Array.zip sources starts)
        let place (earlier: int) (offset: int) =
            if owners[offset] = 0 then
                startOf[0] + earlier, earlier + 1
            else
                startOf[owners[offset]] + elements[offset], earlier
        Tables.take shape (fst (Array.mapFold place 0 wanted)) all

    member _.Write(cuts: Cut list, part: Node) : unit =
        offsets cuts
        |> Array.iteri (fun element offset ->
            owners[offset] <- parts.Count
            elements[offset] <- if part.IsScalar then 0 else element)
        parts.Add part

    member _.Read(cuts: Cut list) : Node =
        let shape, wanted = Cut.shape cuts, offsets cuts
        match wanted |> Array.map (Array.get owners) |> Array.distinct with
        | [| 0 |] -> Draft.slice cuts first
        | [| only |] when parts[only].IsScalar -> parts[only]
        | [| only |] when
            parts[only].Shape = shape && wanted |> Array.mapi (fun k at -> elements[at] = k) |> Array.forall id
            ->
            parts[only]
        | [| only |] -> among shape wanted parts[only]
        | sources -> ofSeveral shape wanted sources

let private cutsOf (node: Node) : Cut list = Attr.cuts (Op.attribute node.Op)

let private isLink (node: Node) : bool =
    match node.Op with
    | Inject hole -> Shape.count (Cut.shape hole) <= LargestPart && node.Count <= LargestArray
    | _ -> false

/// The long chains, in which nothing uses an array but the next link and small slices, and those slices of each link.
let private chains (census: Census) : Node[][] * Dictionary<Node, Node list> =
    let slices, next = Dictionary<Node, Node list>(), Dictionary<Node, Node>()
    for node in census.Nodes do
        match node.Op, node.Operands with
        | Slice _, [| array |] when isLink array && node.Count <= max ShortestChain array.Operands[0].Count ->
            slices[array] <- node :: slices.GetValueOrDefault(array, [])
        | Inject _, [| _; array |] when isLink node && isLink array -> next[array] <- node
        | _ -> ()
    let goesOn (link: Node) =
        next.ContainsKey link && census.Uses link = 1 + slices.GetValueOrDefault(link, []).Length
    let from (first: Node) =
        Array.append
            [| first |]
            (first |> Array.unfold (fun link -> if goesOn link then Some(next[link], next[link]) else None))
    census.Nodes
    |> Array.filter (fun node -> isLink node && not (goesOn node.Operands[1]))
    |> Array.map from
    |> Array.filter (fun links -> links.Length >= ShortestChain),
    slices

/// Interned roots without such chains.
let resolve (roots: Node[]) : Build<Node[]> =
    build {
        let! census = Build.census roots
        let long, slices = chains census
        let lastOf =
            dict [
                for links in long do
                    for link in links -> link, Array.last links
            ]
        let canvases, standIns = Dictionary<Node, Canvas>(), Dictionary<Node, Node>()
        let write (link: Node) (last: Node) (rebuilt: Node) =
            if not (canvases.ContainsKey last) then
                canvases[last] <- Canvas rebuilt.Operands[1]
            let canvas = canvases[last]
            canvas.Write(cutsOf link, rebuilt.Operands[0])
            for read in slices.GetValueOrDefault(link, []) do
                standIns[read] <- like read (canvas.Read(cutsOf read))
            if link = last then like link (canvas.Read(List.map Cut.whole link.Shape)) else rebuilt
        let change (node: Node) (rebuilt: Node) =
            if lastOf.ContainsKey node then
                write node lastOf[node] rebuilt
            else
                standIns.GetValueOrDefault(node, rebuilt)
        return! if long.Length = 0 then build { return roots } else Graph.transform change roots
    }
