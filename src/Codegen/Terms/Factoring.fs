namespace Termwise.Codegen

open Termwise.Core
open Termwise.Runtime
open Termwise.Codegen

/// A matrix as another one, transposed or conjugated. All that have the same `Plain` share its factors.
type internal Facing = { Plain: Planes; IsTransposed: bool; IsConjugated: bool }

/// Factorisations as real terms. A complex matrix is factored as the real one [[re, -im], [im, re]], whose transpose
/// stands for the conjugate transpose.
[<Sealed>]
type internal Factoring(terms: Terms, reals: Reals, complexes: Complexes) =
    /// Rules move scalars out of a transpose, so one is looked for beneath this many operations with them.
    [<Literal>]
    let MostScalars = 4

    let rec tryUntransposed (depth: int) (term: Term) : Term option =
        let arrays = term.Operands |> Array.filter (fun operand -> not operand.IsScalar)
        match term.Kind, arrays with
        | _ when term.IsScalar -> Some term
        | Kind.View map, _ when map |> Array.map _.Axis |> Array.filter (fun axis -> axis >= 0) = [| 1; 0 |] ->
            Some(terms.View(term.Shape, [| for axis in [ 1; 0 ] -> Coordinate.along axis term.Shape.Head |], term))
        | Kind.Compute operation, [| array |] when depth < MostScalars ->
            tryUntransposed (depth + 1) array
            |> Option.map (fun plain ->
                reals.Compute(operation, term.Operands |> Array.map (fun x -> if x.IsScalar then x else plain)))
        | _ -> None

    let facing (a: Planes) : Facing =
        let isConjugated = a.Im.Kind = Kind.Compute Operation.Negate
        let a = if isConjugated then complexes.Conjugate a else a
        match tryUntransposed 0 a.Re, tryUntransposed 0 a.Im with
        | Some re, Some im -> { Plain = { Re = re; Im = im }; IsTransposed = true; IsConjugated = isConjugated }
        | _ -> { Plain = a; IsTransposed = false; IsConjugated = isConjugated }

    /// Parts of one shape as one array, each with its place along every axis.
    let joined (part: Shape) (whole: Shape) (parts: (int list * Term) list) : Term =
        let put (rest: Term) (place: int list, term: Term) =
            let window (axis: int) (n: int) = Coordinate.window axis (place[axis] * n) ((place[axis] + 1) * n) 0
            let guard = List.mapi window part |> Array.ofList
            terms.Choose(whole, guard, terms.View(whole, guard, term), rest)
        List.fold put reals.Zero parts

    let call (procedure: Procedure) (operands: (Shape * Term) list) (result: Shape) : Term =
        terms.Call(procedure, operands, [ result ])[0]

    let luFactors (n: int) (a: Planes) : Term =
        let factor (order: int) (matrix: Term) =
            call Procedure.Lu [ [ order; order ], matrix ] [ int (LuFactors.Length order) ]
        if complexes.IsReal a then
            factor n a.Re
        else
            [ [ 0; 0 ], a.Re; [ 0; 1 ], reals.Negate a.Im; [ 1; 0 ], a.Im; [ 1; 1 ], a.Re ]
            |> joined [ n; n ] [ 2 * n; 2 * n ]
            |> factor (2 * n)

    let isCholeskyFactor (a: Planes) : bool =
        complexes.IsReal a
        && a.Re.Kind.IsResult
        && a.Re.Operands[0].Kind = Kind.Call(Procedure.Cholesky, [ a.Re.Shape ])

    member _.Solve(shape: Shape, matrix: Planes, b: Planes) : Planes =
        let n, a = shape.Head, facing matrix
        let procedure, factors =
            if isCholeskyFactor a.Plain then
                Procedure.TriangularSolve a.IsTransposed, a.Plain.Re
            else
                Procedure.LuSolve a.IsTransposed, luFactors n a.Plain
        let solved (shape: Shape) (sides: Term) = call procedure [ factors.Shape, factors; shape, sides ] shape
        if complexes.IsReal a.Plain then
            { Re = solved shape b.Re; Im = if complexes.IsReal b then b.Im else solved shape b.Im }
        else
            let turned (z: Planes) = if a.IsTransposed = a.IsConjugated then z else complexes.Conjugate z
            let b, tall = turned b, 2 * n :: shape.Tail
            let both = solved tall (joined shape tall [ [ 0; 0 ], b.Re; [ 1; 0 ], b.Im ])
            let from (first: int) =
                terms.View(shape, Array.updateAt 0 (Coordinate.window 0 0 n first) (Coordinate.identity shape), both)
            turned { Re = from 0; Im = from n }

    member _.LogDeterminant(n: int, matrix: Planes) : Term =
        let a = (facing matrix).Plain
        let ofReal = terms.View([], [| Coordinate.constant 0 |], luFactors n a)
        if complexes.IsReal a then ofReal else reals.Multiply(reals.Number 0.5, ofReal)

    member _.Cholesky(shape: Shape, a: Term) : Term = call Procedure.Cholesky [ shape, a ] shape
