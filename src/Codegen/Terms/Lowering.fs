namespace Termwise.Codegen

open System.Collections
open System.Collections.Generic
open Termwise.Core
open Termwise.Core.Movements
open Termwise.Codegen

/// From the graph's operators to real terms. `leaf` gives the planes of a variable or a parameter, and `table` the
/// term for a plane of constants.
[<Sealed>]
type internal Lowering(terms: Terms, leaf: Node -> Term[], table: Shape -> float[] -> Term) =
    /// Up to this many injections are choices in the loop that reads them. More are written into memory one by one.
    [<Literal>]
    let FewInjections = 4

    /// A sum of this few along the last axis would leave vectors mostly empty, so it is a sum of slices.
    [<Literal>]
    let FewLanes = 4

    /// One loop takes the greatest among this many stretches of an axis.
    [<Literal>]
    let Stretches = 16

    let reals = Reals terms
    let complexes = Complexes reals
    let kernels = Kernels(terms, reals, complexes)
    let indices = Indices(terms, reals)
    let lowered = Dictionary<Node, Planes>()
    let mutable census = Census [||]

    let each (change: Term -> Term) (z: Planes) : Planes = {
        Re = change z.Re
        Im = if complexes.IsReal z then z.Im else change z.Im
    }

    /// A sign stays outside a rearrangement.
    let signless (change: Term -> Term) (term: Term) : Term =
        match term.Kind with
        | Kind.Compute Operation.Negate -> reals.Negate(change term.Operands[0])
        | _ -> change term

    let view (shape: Shape) (map: Coordinate[]) : Planes -> Planes =
        each (signless (fun term -> terms.View(shape, map, term)))

    let multiply (factors: Planes[]) : Planes = factors |> Array.reduce (fun a b -> complexes.Multiply(a, b))

    let add (terms: Planes[]) : Planes = terms |> Array.reduce (fun a b -> complexes.Add(a, b))

    let sum (shape: Shape) (axes: int list) (term: Term) : Term =
        let kept = Shape.without axes shape
        if axes.IsEmpty then
            term
        elif term.IsScalar then
            reals.Multiply(reals.Number(float (Shape.count shape / Shape.count kept)), term)
        elif kept.IsEmpty || List.last axes < shape.Length - 1 || Shape.count shape > FewLanes * Shape.count kept then
            terms.Make(Kind.Sum axes, kept, [| term |])
        else
            let choices (axis: int) (length: int) =
                if List.contains axis axes then List.init length At else [ Cut.whole length ]
            Shape.choices (List.mapi choices shape)
            |> List.map (fun cuts -> terms.View(kept, Coordinate.ofCuts cuts, term))
            |> List.reduce (fun a b -> reals.Add(a, b))

    /// The greatest along some axes. Each pass over memory takes it among a few stretches of an axis, which may overlap.
    let rec greatest (axes: int list) (term: Term) : Term =
        match axes with
        | _ when term.IsScalar -> term
        | [] -> term
        | axis :: later ->
            let n = term.Shape[axis]
            let length = (n + Stretches - 1) / Stretches
            let stretches =
                if length = 1 then
                    List.init n At
                else
                    [ for first in 0..length .. n - 1 -> Cut.stride (min first (n - length)) length 1 ]
            let views = stretches |> List.map (fun cut -> Cut.along axis cut term.Shape)
            let shape = Cut.shape views.Head
            let source = terms.Stored(term.Shape, term)
            views
            |> List.map (fun cuts -> terms.View(shape, Coordinate.ofCuts cuts, source))
            |> List.reduce (fun a b -> reals.Compute(Operation.Max, [| a; b |]))
            |> greatest (if length = 1 then List.map (fun other -> other - 1) later else axes)

    let total (shape: Shape) (term: Term) : Term = sum shape (Shape.axes shape) term

    let reshape (target: Shape) (term: Term) : Term =
        let long (shape: Shape) = List.indexed shape |> List.filter (fun (_, length) -> length > 1)
        if term.IsScalar then
            term
        elif List.map snd (long term.Shape) = List.map snd (long target) then
            let map = Array.create term.Shape.Length (Coordinate.constant 0)
            for (from, length), (axis, _) in List.zip (long term.Shape) (long target) do
                map[from] <- Coordinate.along axis length
            terms.View(target, map, term)
        else
            terms.Make(Kind.Alias, target, [| terms.Stored(term.Shape, term) |])

    /// A matrix product reads slices and transposes in place.
    let strided (shape: Shape) (term: Term) : Term =
        let isStride (coordinate: Coordinate) =
            coordinate.Axis < 0
            || Coordinate.isLinear shape[coordinate.Axis] coordinate.Runs && coordinate.Runs[0].Step > 0
        match term.Kind with
        | Kind.View map when
            Array.forall isStride map && (map |> Array.filter (fun c -> c.Axis >= 0)).Length = shape.Length
            ->
            let whole = term.Operands[0]
            if not whole.IsInline || Shape.count whole.Shape = Shape.count shape then
                terms.View(shape, map, terms.Stored(whole.Shape, whole))
            else
                terms.Stored(shape, term)
        | _ -> terms.Stored(shape, term)

    let product (node: Node) (left: Term) (right: Term) : Term =
        let operands (left: Term) (right: Term) = [|
            strided node.Operands[0].Shape left
            strided node.Operands[1].Shape right
        |]
        left
        |> signless (fun left ->
            right |> signless (fun right -> terms.Make(Kind.Product, node.Shape, operands left right)))

    /// Writes parts into a copy of an array.
    let scatter (node: Node) (mode: Mode) (whole: Planes) (parts: (Cut list * Planes)[]) : Planes =
        let plane (pick: Planes -> Term) =
            let varies = (pick whole).Varies || parts |> Array.exists (fun (_, part) -> (pick part).Varies)
            let target = terms.Fresh(node.Shape, varies, pick whole)
            let put (cuts: Cut list, part: Planes) =
                terms.Make(Kind.Put(Coordinate.ofCuts cuts, mode), Cut.shape cuts, [| pick part; target |])
            terms.Make(Kind.Alias, node.Shape, Array.append [| target |] (Array.map put parts))
        { Re = plane _.Re; Im = if node.IsReal then reals.Zero else plane _.Im }

    let inject (node: Node) (cuts: Cut list) (part: Planes) (whole: Planes) : Planes =
        let covered (axis: int) (cut: Cut) =
            match cut with
            | At index -> Some(Coordinate.window axis index (index + 1) 0)
            | Stride(first, count, 1) -> Some(Coordinate.window axis first (first + count) 0)
            | Stride(first, count, -1) ->
                Some(
                    Coordinate.ofRuns axis [
                        { First = first - count + 1; End = first + 1; Start = count - 1; Step = -1 }
                    ]
                )
            | Stride _ -> None
        match List.mapi covered cuts |> List.choose id |> Array.ofList with
        | guard when guard.Length = cuts.Length ->
            let placed =
                part |> view node.Shape (guard |> Array.filter (fun coordinate -> cuts[coordinate.Axis].IsStride))
            {
                Re = terms.Choose(node.Shape, guard, placed.Re, whole.Re)
                Im = terms.Choose(node.Shape, guard, placed.Im, whole.Im)
            }
        | _ -> scatter node Mode.Set whole [| cuts, part |]

    let baseOf (node: Node) : Node option =
        match node.Op with
        | Inject _ -> Some node.Operands[1]
        | _ -> None

    /// A chain of injections that do not overlap, such as an array built element by element.
    let tryChain (top: Node) : Planes option =
        let links = List.unfold (fun (node: Node) -> baseOf node |> Option.map (fun whole -> node, whole)) top
        let cutsOf (link: Node) = Attr.cuts (Op.attribute link.Op)
        let areApart () =
            let painted = BitArray top.Count
            let rec paint (offset: int) (cuts: Cut list) (strides: int list) =
                match cuts, strides with
                | At index :: cuts, stride :: strides -> paint (offset + index * stride) cuts strides
                | Stride(first, count, step) :: cuts, stride :: strides ->
                    seq { 0 .. count - 1 }
                    |> Seq.forall (fun k -> paint (offset + (first + k * step) * stride) cuts strides)
                | _ ->
                    let wasBlank = not painted[offset]
                    painted[offset] <- true
                    wasBlank
            links |> List.forall (fun link -> paint 0 (cutsOf link) (Shape.strides top.Shape))
        if links.Length > FewInjections && areApart () then
            let parts = links |> List.map (fun link -> cutsOf link, lowered[link.Operands[0]]) |> Array.ofList
            Some(scatter top Mode.Set lowered[(List.last links).Operands[1]] parts)
        else
            None

    /// A small part among zeros, perhaps times scalars: the gradient of a slice.
    let rec trySparse (node: Node) : (Cut list * Planes) option =
        match node.Op, node.Operands with
        | Inject cuts, [| part; whole |] when Draft.isZero whole ->
            if 2 * Shape.count (Cut.shape cuts) <= node.Count then Some(cuts, lowered[part]) else None
        | Arithmetic Multiply, factors ->
            match factors |> Array.filter (fun factor -> not factor.IsScalar) with
            | [| array |] when (baseOf array).IsSome ->
                let scaled (part: Planes) =
                    factors |> Array.map (fun factor -> if factor.IsScalar then lowered[factor] else part) |> multiply
                trySparse array |> Option.map (fun (cuts, part) -> cuts, scaled part)
            | _ -> None
        | _ -> None

    let poolScatters (node: Node) (x: Planes[]) : Planes[] =
        let pool (plane: Planes -> Term) =
            indices.Pool(node.Shape, Array.map plane x, fun position -> census.Uses node.Operands[position] <> 1)
        Array.map2 (fun re im -> { Re = re; Im = im }) (pool _.Re) (pool _.Im)

    /// Many small parts are added into memory after the other terms, so a written sum must have them last.
    let addUp (order: Order) (node: Node) (x: Planes[]) : Planes =
        let x = if order.IsFree && not node.IsScalar then poolScatters node x else x
        let sparse = if node.IsScalar then [||] else Array.map trySparse node.Operands
        match Array.choose id sparse with
        | parts when
            parts.Length > FewInjections
            && (order.IsFree || Array.forall Option.isSome sparse[x.Length - parts.Length ..])
            ->
            let dense =
                Array.mapi (fun position z -> if sparse[position].IsNone then z else complexes.Real reals.Zero) x
            scatter node Mode.Add (add dense) parts
        | _ when order.IsWritten && node.IsReal ->
            complexes.Real(x |> Array.map _.Re |> Array.reduce (fun a b -> reals.Plus(a, b)))
        | _ -> add x

    /// A complex base has whole constant exponents. Where they differ, each element takes the squares of its own bits.
    let complexPower (z: Planes) (exponent: Node) : Planes =
        match exponent.Op with
        | Table exponents ->
            let where (holds: float -> bool) =
                table exponent.Shape (exponents.Re |> Array.map (fun p -> if holds p then 1.0 else 0.0))
            let mutable result, square, bit = complexes.Real reals.One, z, 1.0
            while bit <= (exponents.Re |> Array.map abs |> Array.max) do
                let place = bit
                result <-
                    complexes.Select(
                        where (fun p -> floor (abs p / place) % 2.0 = 1.0),
                        0.0,
                        result,
                        complexes.Multiply(result, square)
                    )
                square <- complexes.Multiply(square, square)
                bit <- 2.0 * bit
            complexes.Select(where (fun p -> p < 0.0), 0.0, result, complexes.Reciprocal result)
        | Constant(value, _, _) -> complexes.Power(z, value.Real)
        | op -> invalidArg (nameof exponent) $"'{Op.name op}' is no constant"

    let ofPlanes (planes: Term[]) : Planes = {
        Re = planes[0]
        Im = if planes.Length > 1 then planes[1] else reals.Zero
    }

    let arithmetic (operator: Arithmetic) (node: Node) (x: Planes[]) : Planes =
        let real = complexes.Real
        match operator with
        | Add order -> addUp order node x
        | Multiply -> multiply x
        | Divide -> complexes.Divide(x[0], x[1])
        | Power when node.IsReal -> real (reals.Power(x[0].Re, x[1].Re))
        | Power -> complexPower x[0] node.Operands[1]
        | Piecewise marks ->
            Array.foldBack2
                (fun mark low high -> complexes.Select(x[0].Re, mark, low, high))
                (Array.ofList marks)
                x[1 .. x.Length - 2]
                (Array.last x)
        | Min -> real (reals.Compute(Operation.Min, Array.map _.Re x))
        | Max -> real (reals.Compute(Operation.Max, Array.map _.Re x))
        | MakeComplex -> { Re = x[0].Re; Im = x[1].Re }
        | Re -> real x[0].Re
        | Im -> real x[0].Im
        | Conj -> complexes.Conjugate x[0]
        | Abs -> real (complexes.Abs x[0])
        | Abs2 -> real (complexes.Abs2 x[0])

    let reduce (reduction: Reduction) (from: Shape) (axes: int list) (z: Planes) : Planes =
        match reduction.Measure with
        | Measure.Value -> each (sum from axes) z
        | Measure.Greatest -> complexes.Real(greatest axes z.Re)
        | Measure.Modulus -> complexes.Real(sum from axes (complexes.Abs z))
        | Measure.SquaredModulus -> complexes.Real(sum from axes (complexes.Abs2 z))
        | Measure.Length -> complexes.Real(complexes.Length(sum from axes, z))

    let move (movement: Movement<Node>) (attribute: Attr) (node: Node) (x: Planes[]) : Planes =
        let from = (Array.last node.Operands).Shape
        match movement.Map attribute from with
        | IndexMap.Reads(sources, wraps) ->
            let map = List.map2 (Coordinate.ofSource node.Shape wraps) from sources |> Array.ofList
            let moved = view node.Shape map x[0]
            if movement.Holds.IsCopiesAndZeros then
                moved |> each (fun plane -> terms.Choose(node.Shape, map, plane, reals.Zero))
            else
                moved
        | IndexMap.InOrder -> each (signless (reshape node.Shape)) x[0]
        | IndexMap.Replaces cuts -> inject node cuts x[0] x[1]
        | IndexMap.Joins(axis, isNew) ->
            let parts = Array.zip (places axis isNew node.Operands) x
            if parts.Length > FewInjections then
                scatter node Mode.Set (complexes.Real reals.Zero) parts
            else
                parts
                |> Array.fold (fun whole (cuts, part) -> inject node cuts part whole) (complexes.Real reals.Zero)

    let index (indexing: Indexing) (node: Node) (x: Planes[]) : Planes =
        let from, places = node.Operands[0].Shape, [ for index in x[1..] -> index.Re ]
        match indexing with
        | Indexing.Gather -> x[0] |> each (signless (fun plane -> indices.Gather(from, node.Shape, places, plane)))
        | Indexing.Scatter _ -> x[0] |> each (fun plane -> indices.Scatter(node.Shape, from, places, plane))

    let rec lower (node: Node) (x: Planes[]) : Planes =
        match node.Op with
        | Variable _
        | Parameter _ -> ofPlanes (leaf node)
        | Constant(value, _, _) -> { Re = reals.Number value.Real; Im = reals.Number value.Imaginary }
        | Table tensor ->
            [| tensor.Re; tensor.Im |]
            |> Array.filter (Array.isEmpty >> not)
            |> Array.map (table node.Shape)
            |> ofPlanes
        | Arithmetic operator -> arithmetic operator node x
        | Apply f -> if node.IsReal then complexes.Real(reals.Apply(f, x[0].Re)) else complexes.Apply(f, x[0])
        | Reduce(reduction, axes) -> reduce reduction node.Operands[0].Shape axes x[0]
        | Move(movement, attribute) -> move movement attribute node x
        | Op.Transform(map, _) -> kernels.Apply(map.Kernel, node, x)
        | Contract contraction ->
            let first = if contraction.ConjugatesFirst then complexes.Conjugate x[0] else x[0]
            if contraction.IsTotal then
                each (total node.Operands[0].Shape) (complexes.Multiply(first, x[1]))
            else
                complexes.Bilinear(product node, first, x[1])
        | Indexed(indexing, _) -> index indexing node x
        | Call _ -> Termwise.Core.Calls.through lower node x
        | Routine routine -> kernels.Apply(routine.Kernel, node, x)
        | Scan loop -> ofPlanes (kernels.Scan(loop, node, x))

    /// The planes of each root.
    member _.Lower(roots: Node[]) : Planes[] =
        census <- Census roots
        let order = census.Nodes
        let links = HashSet<Node>(Array.choose baseOf order)
        lowered.EnsureCapacity order.Length |> ignore
        for node in order do
            lowered[node] <-
                match (if (baseOf node).IsSome && not (links.Contains node) then tryChain node else None) with
                | Some chain -> chain
                | None -> lower node (node.Operands |> Array.map (fun operand -> lowered[operand]))
        roots |> Array.map (fun root -> lowered[root])
