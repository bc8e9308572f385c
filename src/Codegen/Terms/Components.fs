/// Splits arrays with short axes, such as a 3-vector for each of many items, into an array for each component, so that
/// loops run along the long axis in whole vectors. Movements among components then cost nothing, and sums and products
/// over short axes are written out in order.
module internal Termwise.Codegen.Components

open System.Collections.Generic
open Termwise.Core
open Termwise.Codegen

/// Rebuilds terms, each after its operands.
[<Sealed>]
type private Splitter(axes: ShortAxes, terms: Terms) =
    let reals = Reals terms
    /// Null for a term that is not split.
    let components: Term[][] = Array.zeroCreate terms.Count
    let wholes: Lazy<Term>[] = Array.zeroCreate terms.Count

    let whole (term: Term) : Term = wholes[term.Id].Value

    /// Sums that cannot be -0, so that adding 0 leaves them as they are. Derivatives of slices add many zeros.
    let unsigned = HashSet [ reals.Zero ]

    let compute (operation: Operation) (x: Term[]) : Term =
        match operation with
        | Operation.Add when x[0] = reals.Zero && unsigned.Contains x[1] -> x[1]
        | Operation.Add when x[1] = reals.Zero && unsigned.Contains x[0] -> x[0]
        | Operation.Add ->
            let sum = reals.Plus(x[0], x[1])
            if Array.exists unsigned.Contains x then
                unsigned.Add sum |> ignore
            sum
        | Operation.Multiply -> reals.Multiply(x[0], x[1])
        | _ -> terms.Compute(operation, x)

    /// One element that stands for an array is a scalar, so that work on it is done once.
    let view (space: Shape) (map: Coordinate[]) (term: Term) : Term =
        terms.View((if map |> Array.forall (fun c -> c.Axis < 0) then [] else space), map, term)

    /// A term as a loop over `space` sees it through a map.
    let read (space: Shape) (map: Coordinate[]) (term: Term) : Term =
        match (if term.IsScalar then None else axes.TryComponent(term.Shape, map)) with
        | Some(index, inner) when not (isNull components[term.Id]) -> view space inner (components[term.Id][index])
        // Data is laid out by components once.
        | Some(index, inner) when not term.Varies && not term.IsInline && axes.IsNarrow term.Shape ->
            let long = axes.Long term.Shape
            terms.Stored(long, terms.View(long, axes.Picks(term.Shape)[index], whole term)) |> view space inner
        | _ -> view space map (whole term)

    let each (shape: Shape) (make: Shape -> Coordinate[] -> Term) : Term[] =
        axes.Picks shape |> Array.map (make (axes.Long shape))

    let componentAt (shape: Shape) (pick: Coordinate[]) : int = fst (axes.TryComponent(shape, pick)).Value

    /// The sums over some axes of what `element` gives for each component of a shape.
    let sums (shape: Shape) (summed: int list) (element: Shape -> Coordinate[] -> Term) : Term[] =
        let long, kept = axes.Long shape, Shape.without summed shape
        let place (pick: Coordinate[]) =
            componentAt kept [| for axis in List.except summed (Shape.axes shape) -> pick[axis] |]
        let overLong (pick: Coordinate[]) (sum: Term) =
            match summed |> List.map (fun axis -> pick[axis].Axis) |> List.filter (fun axis -> axis >= 0) with
            | [] -> sum
            | left when sum.IsScalar -> reals.Multiply(reals.Number(float (Shape.count (Shape.along left long))), sum)
            | left -> terms.Make(Kind.Sum left, axes.Long kept, [| sum |])
        axes.Picks shape
        |> Array.groupBy place
        |> Array.map (fun (_, picks) ->
            picks |> Array.map (element long) |> Array.reduce (fun a b -> reals.Add(a, b)) |> overLong picks[0])

    /// A sum of products over one axis of `shape`. Each factor comes with the axes of that shape which it has.
    let contract (shape: Shape) (depth: int) (factors: (Term * int list) list) : Term[] =
        sums shape [ depth ] (fun long pick ->
            factors
            |> List.map (fun (factor, own) -> read long [| for axis in own -> pick[axis] |] factor)
            |> List.reduce (fun a b -> reals.Multiply(a, b)))

    let afterPuts (term: Term) : Term[] =
        let start = term.Operands[0].Operands[0]
        let result = each term.Shape (fun long pick -> read long pick start)
        for put in term.Operands[1..] do
            for pick in axes.Picks put.Shape do
                let value = read (axes.Long put.Shape) pick put.Operands[0]
                match put.Kind with
                | Kind.Put(map, mode) ->
                    let index = componentAt term.Shape (Coordinate.compose pick map)
                    result[index] <- if mode.IsSet then value else reals.Add(result[index], value)
                | kind -> invalidOp $"{kind} is no put."
        result

    let split (term: Term) : Term[] =
        let x = term.Operands
        match term.Kind with
        | Kind.Compute operation -> each term.Shape (fun long pick -> compute operation (Array.map (read long pick) x))
        | Kind.View map -> each term.Shape (fun long pick -> read long (Coordinate.compose pick map) x[0])
        | Kind.Choose guard ->
            each term.Shape (fun long pick ->
                terms.Choose(long, Coordinate.compose pick guard, read long pick x[0], read long pick x[1]))
        | Kind.Keep -> each term.Shape (fun long pick -> read long pick x[0])
        | Kind.Gather map ->
            each term.Shape (fun long pick ->
                terms.Gather(
                    long,
                    Coordinate.compose pick map,
                    terms.Stored(x[0].Shape, whole x[0]),
                    read long pick x[1]
                ))
        | Kind.Scatter map ->
            each term.Shape (fun long pick ->
                terms.Scatter(long, Coordinate.compose pick map, read long pick x[0], whole x[1], read long pick x[2]))
        | Kind.Sum summed -> sums x[0].Shape summed (fun long pick -> read long pick x[0])
        | Kind.Product ->
            let shape, depth = x[0].Shape @ x[1].Shape.Tail, x[0].Shape.Length - 1
            contract shape depth [ x[0], [ 0..depth ]; x[1], [ depth .. shape.Length - 1 ] ]
        | Kind.Result _ ->
            let a, b = x[0].Operands[0], x[0].Operands[1]
            let depth = a.Shape.Length - 1
            contract (a.Shape @ [ List.last b.Shape ]) depth [
                a, [ 0..depth ]
                b, [ 0 .. depth - 2 ] @ [ depth; depth + 1 ]
            ]
        | Kind.Alias when x.Length = 1 -> each x[0].Shape (fun long pick -> read long pick x[0])
        | Kind.Alias -> afterPuts term
        | kind -> invalidOp $"{kind} has no components."

    let join (shape: Shape) (parts: Term[]) : Term =
        let long = axes.Long shape
        if parts.Length = 1 then
            terms.View(shape, Coordinate.identity shape |> Array.filter (fun c -> shape[c.Axis] > 1), parts[0])
        else
            let target = terms.Make(Kind.Blank(terms.Count, Array.exists<Term> _.Varies parts), shape, [||])
            let put (pick: Coordinate[]) (part: Term) = terms.Make(Kind.Put(pick, Mode.Set), long, [| part; target |])
            terms.Make(Kind.Alias, shape, Array.append [| target |] (Array.map2 put (axes.Picks shape) parts))

    /// What was in memory, or was a view of it, may no longer be.
    let inMemory (term: Term) : Term[] =
        match term.Kind, components[term.Id] with
        | Kind.Scatter _, scatters when not (isNull scatters) ->
            scatters |> Array.filter (fun scatter -> scatter.Operands[0] <> reals.Zero)
        | Kind.View map, null -> [|
            terms.View(term.Shape, map, terms.Stored(term.Operands[0].Shape, whole term.Operands[0]))
          |]
        | _ -> [| terms.Stored(term.Shape, whole term) |]

    let unsplit (term: Term) : Term =
        let x = term.Operands
        match term.Kind with
        | Kind.Gather _ -> terms.With([| terms.Stored(x[0].Shape, whole x[0]); whole x[1] |], term)
        | Kind.Number _
        | Kind.Source _
        | Kind.Blank _
        | Kind.Compute _
        | Kind.View _
        | Kind.Choose _
        | Kind.Keep
        | Kind.Fresh _
        | Kind.Put _
        | Kind.Scatter _
        | Kind.Sum _ -> terms.With(Array.map whole x, term)
        | Kind.Alias
        | Kind.Product
        | Kind.Transform _
        | Kind.Pass _
        | Kind.Reorder _
        | Kind.Plane _
        | Kind.Call _
        | Kind.Result _ -> terms.Make(term.Kind, term.Shape, Array.collect inMemory x)

    member _.Whole(term: Term) : Term = whole term

    member _.Rebuild(term: Term, isSplit: bool) : unit =
        if isSplit then
            components[term.Id] <- split term
        // A view of what is whole needs no copy.
        wholes[term.Id] <-
            if
                isSplit
                && not (term.Kind.IsView && isNull components[term.Operands[0].Id] && not term.Operands[0].IsInline)
            then
                lazy (join term.Shape components[term.Id])
            else
                Lazy<Term>(unsplit term)

let split (target: Target) (terms: Terms) (roots: Term[]) : Term[] =
    let order = terms.Below roots
    let axes = ShortAxes(target, order)
    let isSplit = Regions.choose target axes terms.Count order
    if Array.contains true isSplit then
        let splitter = Splitter(axes, terms)
        for term in order do
            splitter.Rebuild(term, isSplit[term.Id])
        Array.map splitter.Whole roots
    else
        roots
