namespace Termwise.Codegen

open Termwise.Core
open Termwise.Codegen

/// Values of a loop over `Space`, to be added to an array at `Map` moved by `Offsets`.
[<NoComparison>]
type internal Addend = { Space: Shape; Map: Coordinate[]; Values: Term; Offsets: Term }

/// Gathers and scatters as real terms. Whatever an index holds, it is rounded and held to its axis.
[<Sealed>]
type internal Indices(terms: Terms, reals: Reals) =
    let bias = reals.Number Offset.Bias

    /// The offsets of some indices, each with the length and the stride of its axis, in a loop whose first axes are theirs.
    let offsets (space: Shape) (indices: (Term * int * int) list) : Term =
        let distance (index: Term, length: int, stride: int) =
            let last = float (length - 1)
            let held = reals.Select(reals.Negate index, 0.0, reals.Select(index, last, index, reals.Number last), reals.Zero)
            let whole = reals.Subtract(reals.Plus(held, bias), bias)
            reals.Multiply(whole, reals.Number(float stride))
        let sum = indices |> List.map distance |> List.fold (fun a b -> reals.Plus(a, b)) bias
        if sum.IsScalar then sum else terms.View(space, Coordinate.identity sum.Shape, terms.Stored(sum.Shape, sum))

    /// From a loop whose last axes are those that no index names, to the first of the rows that indices choose among.
    let firstRow (space: Shape) (shape: Shape) (indexed: int) : Coordinate[] =
        shape
        |> List.mapi (fun axis length ->
            if axis < indexed then Coordinate.constant 0 else Coordinate.along (space.Length - shape.Length + axis) length)
        |> Array.ofList

    /// An array as a map into memory. Slices and transposes stay in place, if each indexed axis rises by even steps.
    let inMemory (shape: Shape) (indexed: int) (term: Term) : Coordinate[] * Term =
        let rises (c: Coordinate) =
            c.Axis < 0 || c.Axis >= indexed || Coordinate.isLinear shape[c.Axis] c.Runs && c.Runs[0].Step > 0
        match term.Kind with
        | Kind.View map when Array.forall rises map && not term.Operands[0].IsInline -> map, term.Operands[0]
        | _ -> Coordinate.identity shape, terms.Stored(shape, term)

    /// The rows of an array of shape `from` that the indices name.
    member _.Gather(from: Shape, space: Shape, indices: Term list, source: Term) : Term =
        if source.IsScalar then
            source
        else
            let map, whole = inMemory from indices.Length source
            let stride (axis: int) =
                List.zip (List.ofArray map) (Shape.strides whole.Shape)
                |> List.sumBy (fun (c, stride) -> if c.Axis = axis then c.Runs[0].Step * stride else 0)
            let moves = offsets space (indices |> List.mapi (fun axis index -> index, from[axis], stride axis))
            terms.Gather(space, Coordinate.compose (firstRow space from indices.Length) map, whole, moves)

    member _.Addend(shape: Shape, space: Shape, indices: Term list, values: Term) : Addend =
        let strides = Shape.strides shape
        {
            Space = space
            Map = firstRow space shape indices.Length
            Values = values
            Offsets = offsets space (indices |> List.mapi (fun axis index -> index, shape[axis], strides[axis]))
        }

    /// A copy of `start`, with all the addends added to it.
    member _.Scatter(shape: Shape, start: Term, addends: Addend list) : Term =
        match addends |> List.filter (fun addend -> addend.Values <> reals.Zero) with
        | [] -> start
        | present ->
            let varies = start.Varies || present |> List.exists (fun a -> a.Values.Varies || a.Offsets.Varies)
            let target = terms.Fresh(shape, varies, start)
            let scatters = [| for a in present -> terms.Scatter(a.Space, a.Map, a.Values, target, a.Offsets) |]
            terms.Make(Kind.Alias, shape, Array.append [| target |] scatters)
