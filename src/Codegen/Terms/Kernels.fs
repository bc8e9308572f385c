namespace Termwise.Codegen

open System
open Termwise.Core
open Termwise.Codegen

/// Linear maps and routines as real terms.
[<Sealed>]
type internal Kernels(terms: Terms, reals: Reals, complexes: Complexes) =
    let factoring = Factoring(terms, reals, complexes)

    let fourier (shape: Shape) (axes: int list) (inverse: bool) (z: Planes) : Planes =
        match Shape.count (Shape.along axes shape) with
        | 1 -> z
        | points ->
            let planes = if complexes.IsReal z then [| z.Re |] else [| z.Re; z.Im |]
            let kind = Kind.Transform(axes, inverse, (if inverse then 1.0 / float points else 1.0))
            let both = terms.Make(kind, shape, planes |> Array.map (fun plane -> terms.Stored(shape, plane)))
            {
                Re = terms.Make(Kind.Plane 0, shape, [| both |])
                Im = terms.Make(Kind.Plane 1, shape, [| both |])
            }

    /// A procedure on a term for each of a node's operands, with results of the node's shape.
    let call (procedure: Procedure) (results: int) (node: Node) (x: Term list) : Term[] =
        let shapes = [ for operand in node.Operands -> operand.Shape ]
        terms.Call(procedure, List.zip shapes x, List.replicate results node.Shape)

    let runningSum (node: Node) (term: Term) (axis: int) : Term =
        if node.Shape[axis] = 1 then term else (call (Procedure.RunningSum axis) 1 node [ term ])[0]

    /// The heights of some knots, or NaN if those do not rise by finite steps. It is worked out once, with the data.
    let heights (count: int) (xs: Term) (ys: Term) : Term =
        let steps = [ count - 1 ]
        let from (first: int) = terms.View(steps, [| Coordinate.window 0 0 (count - 1) first |], xs)
        if count = 1 then
            ys
        else
            let step = reals.Subtract(from 1, from 0)
            let fault = reals.Select(step, 0.0, reals.One, reals.Select(step, Double.MaxValue, reals.Zero, reals.One))
            reals.Select(terms.Make(Kind.Sum [ 0 ], [], [| terms.Stored(steps, fault) |]), 0.0, ys, reals.Number nan)

    /// The array in which a scan finds an operand. A slice whose rows are each in one piece is read in place.
    let walked (isRow: bool) (shape: Shape) (term: Term) : (Shape * Term) * Walk =
        let extents = Array.ofList shape
        let dense = (shape, term), { First = 0L; Stride = if isRow then Step.below 0 extents else 0 }
        match term.Kind with
        | Kind.View map when isRow && not term.Operands[0].IsInline ->
            let whole = term.Operands[0]
            let address = Nest.address extents { Buffer = 0; Shape = Array.ofList whole.Shape; Index = map }
            let suits (axis: int) (runs: Run[]) =
                Coordinate.isLinear extents[axis] runs
                && (axis = 0 || extents[axis] = 1 || runs[0].Step = Step.below axis extents)
            if address.Axes |> Array.mapi suits |> Array.forall id then
                let first = address.Offset + (address.Axes |> Array.sumBy (fun runs -> int64 runs[0].Start))
                (whole.Shape, whole), { First = first; Stride = address.Axes[0].[0].Step }
            else
                dense
        | _ -> dense

    member _.Scan(loop: Recurrence, node: Node, x: Planes[]) : Term[] =
        let operands, walks =
            List.unzip [
                for position, leaf in Array.indexed loop.Leaves do
                    for plane in List.take leaf.Planes [ x[position].Re; x[position].Im ] do
                        walked loop.IsRow[position] node.Operands[position].Shape plane
            ]
        let scan = Procedure.Scan { Loop = loop; Walks = Array.ofList walks }
        terms.Call(scan, operands, List.replicate node.Planes node.Shape)

    member _.Apply(kernel: Kernel, node: Node, x: Planes[]) : Planes =
        let axes () = Attr.ints (Op.attribute node.Op)
        match kernel with
        | Kernel.Fourier inverse -> fourier node.Shape (axes ()) inverse x[0]
        | Kernel.RunningSum ->
            let sums (plane: Term) = List.fold (runningSum node) plane (axes ())
            { Re = sums x[0].Re; Im = if complexes.IsReal x[0] then x[0].Im else sums x[0].Im }
        | Kernel.StackedProduct ->
            complexes.Bilinear((fun a b -> (call Procedure.StackedProduct 1 node [ a; b ])[0]), x[0], x[1])
        | Kernel.Interpolation isSlope ->
            let ys = heights node.Operands[1].Count x[1].Re x[2].Re
            let results = call Procedure.Interpolation 2 node [ x[0].Re; x[1].Re; ys ]
            complexes.Real results[if isSlope then 1 else 0]
        | Kernel.Solve -> factoring.Solve(node.Shape, x[0], x[1])
        | Kernel.LogDeterminant -> complexes.Real(factoring.LogDeterminant(node.Operands[0].Shape.Head, x[0]))
        | Kernel.Cholesky -> complexes.Real(factoring.Cholesky(node.Shape, x[0].Re))
        | Kernel.External _ -> complexes.Real (call (Procedure.External node) 1 node [ for z in x -> z.Re ]).[0]
