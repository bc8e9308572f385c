namespace Termwise.Codegen

open Termwise.Core
open Termwise.Codegen

/// Values of a loop over `Space`, to be added to an array at `Map` moved by `Offsets`.
type private Addend = { Space: Shape; Map: Coordinate[]; Values: Term; Offsets: Term }

/// Gathers and scatters as real terms. Whatever an index holds, it is rounded and held to its axis.
[<Sealed>]
type internal Indices(terms: Terms, reals: Reals) =
    let bias = reals.Number Offset.Bias

    /// The offsets of some indices, each with its axis's length and stride, in a loop whose first axes are theirs.
    let offsets (space: Shape) (indices: (Term * int * int) list) : Term =
        let distance (index: Term, length: int, stride: int) =
            let last = float (length - 1)
            let held =
                reals.Select(reals.Negate index, 0.0, reals.Select(index, last, index, reals.Number last), reals.Zero)
            let whole = reals.Subtract(reals.Plus(held, bias), bias)
            reals.Multiply(whole, reals.Number(float stride))
        let sum = indices |> List.map distance |> List.fold (fun a b -> reals.Plus(a, b)) bias
        if sum.IsScalar then
            sum
        else
            terms.View(space, Coordinate.identity sum.Shape, terms.Stored(sum.Shape, sum))

    /// From a loop whose last axes are those that no index names, to the first of the rows that indices choose among.
    let firstRow (space: Shape) (shape: Shape) (indexed: int) : Coordinate[] =
        shape
        |> List.mapi (fun axis length ->
            if axis < indexed then
                Coordinate.constant 0
            else
                Coordinate.along (space.Length - shape.Length + axis) length)
        |> Array.ofList

    /// An array as a map into memory. Slices and transposes stay in place, if each indexed axis rises by even steps.
    let inMemory (shape: Shape) (indexed: int) (term: Term) : Coordinate[] * Term =
        let rises (c: Coordinate) =
            c.Axis < 0 || c.Axis >= indexed || Coordinate.isLinear shape[c.Axis] c.Runs && c.Runs[0].Step > 0
        match term.Kind with
        | Kind.View map when Array.forall rises map && not term.Operands[0].IsInline -> map, term.Operands[0]
        | _ -> Coordinate.identity shape, terms.Stored(shape, term)

    let addUp (shape: Shape) (addends: Addend[]) : Term =
        let target =
            terms.Fresh(shape, addends |> Array.exists (fun a -> a.Values.Varies || a.Offsets.Varies), reals.Zero)
        let scatters = addends |> Array.map (fun a -> terms.Scatter(a.Space, a.Map, a.Values, target, a.Offsets))
        terms.Make(Kind.Alias, shape, Array.append [| target |] scatters)

    /// What a term adds up, if it varies and is a scatter, perhaps times fixed scalars.
    let rec addends (depth: int) (term: Term) : Addend[] =
        let x = term.Operands
        let scaled (change: Term -> Term) (inner: Term) =
            addends (depth - 1) inner |> Array.map (fun a -> { a with Values = change a.Values })
        let isFactor (factor: Term) = factor.IsScalar && not factor.Varies
        match term.Kind with
        | _ when depth = 0 || not term.Varies -> [||]
        | Kind.Compute Operation.Negate -> scaled reals.Negate x[0]
        | Kind.Compute Operation.Multiply when isFactor x[0] -> scaled (fun v -> reals.Multiply(x[0], v)) x[1]
        | Kind.Compute Operation.Multiply when isFactor x[1] -> scaled (fun v -> reals.Multiply(x[1], v)) x[0]
        | Kind.Alias -> [|
            for part in x[1..] do
                match part.Kind with
                | Kind.Scatter map -> {
                    Space = part.Shape
                    Map = map
                    Values = part.Operands[0]
                    Offsets = part.Operands[2]
                  }
                | _ -> ()
          |]
        | _ -> [||]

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

    /// Zeros, with values of the shape `space` added to the rows that the indices name.
    member _.Scatter(shape: Shape, space: Shape, indices: Term list, values: Term) : Term =
        let strides = Shape.strides shape
        let moves = offsets space (indices |> List.mapi (fun axis index -> index, shape[axis], strides[axis]))
        addUp shape [|
            {
                Space = space
                Map = firstRow space shape indices.Length
                Values = values
                Offsets = moves
            }
        |]

    /// The terms of a sum whose order is free, with one target for all its scatters that have no other use.
    member _.Pool(shape: Shape, parts: Term[], hasOtherUse: int -> bool) : Term[] =
        let found = parts |> Array.map (addends 4)
        match [| 0 .. parts.Length - 1 |] |> Array.filter (fun k -> found[k].Length > 0 && not (hasOtherUse k)) with
        | [||]
        | [| _ |] -> parts
        | pooled ->
            let rest = Array.copy parts
            pooled |> Array.iter (fun k -> rest[k] <- reals.Zero)
            rest[pooled[0]] <- addUp shape (Array.collect (Array.get found) pooled)
            rest
