namespace Termwise.Core

open System
open System.Collections.Generic
open Termwise.Core.Draft

/// Random well-typed expressions over every operator, and values for their inputs. One seed gives one sequence.
/// Operands are kept inside their functions' domains and of moderate size, so values and slopes are finite.
[<Sealed>]
type Sampler(seed: int, longestAxis: int) =
    let random = Random seed
    let made = List<Node>()
    let pick (choices: 'T list) = choices[random.Next choices.Length]
    let chance (percent: int) = random.Next 100 < percent
    let length () = random.Next(1, longestAxis + 1)
    let someAxes (shape: Shape) = Shape.axes shape |> List.filter (fun _ -> chance 70)
    let plus (value: float) (x: Node) = add x (number value)
    let positive (x: Node) = plus 0.5 (unary (Arithmetic Abs2) x)
    let bounded (x: Node) = if x.IsReal then apply Functions.sin x else divide x (positive x)

    let tensor (element: Element) (shape: Shape) =
        let value () = (0.2 + 0.8 * random.NextDouble()) * (if chance 50 then 1.0 else -1.0)
        Tensor.init element shape (fun _ -> Numerics.Complex(value (), value ()))

    let leaf (element: Element) (shape: Shape) =
        let name (letters: string list) = pick letters + String.Join("x", shape)
        match random.Next 12, element with
        | 0, _ -> constant (tensor element shape)
        | 1, _ -> filled element shape (Numerics.Complex(pick [ 0.0; 1.0; -1.0; 2.0; 0.5 ], pick [ 0.0; 1.0 ]))
        | (2 | 3), Real -> parameter (name [ "p"; "q" ]) element shape
        | (2 | 3), Complex -> parameter (name [ "m" ]) element shape
        | _, Real -> variable (name [ "x"; "y" ]) element shape
        | _, Complex -> variable (name [ "z"; "w" ]) element shape

    /// A cut that takes `count` positions, and the length of an axis that it fits.
    let cutTaking (count: int) =
        let step, before = pick [ 1; 1; 1; 2; -1; -2 ], random.Next 3
        let span = (count - 1) * abs step
        Cut.stride (if step > 0 then before else before + span) count step, before + span + 1 + random.Next 2

    let cutInto (length: int) =
        let first, step = random.Next length, pick [ 1; 1; 2; -1 ]
        let room = (if step > 0 then length - 1 - first else first) / abs step + 1
        if chance 20 then At first else Cut.stride first (random.Next(1, room + 1)) step

    /// An index for each of some axes. Only the first is sure to have the shape, and the others may be scalars.
    let indicesInto (lengths: Shape) (shape: Shape) = [|
        for axis, length in List.indexed lengths do
            let own = if axis > 0 && chance 25 then [] else shape
            constant (Tensor.real own (Array.init (Shape.count own) (fun _ -> float (random.Next length))))
    |]

    /// An operand made of `x` at which a function has a moderate value and slope.
    let suiting (f: Pointwise) (x: Node) =
        let isSteep = f.Course.IsBranches || abs (f.Real 10.0) > 100.0 || abs (f.Real -10.0) > 100.0
        match Double.IsFinite f.Domain.Low, Double.IsFinite f.Domain.High with
        | _ when not x.IsReal -> bounded x
        | true, true ->
            let middle, reach = (f.Domain.Low + f.Domain.High) / 2.0, (f.Domain.High - f.Domain.Low) / 2.0
            plus middle (multiply (number (0.8 * reach)) (bounded x))
        | true, false -> plus f.Domain.Low (positive x)
        | false, true -> subtract (number f.Domain.High) (positive x)
        | false, false when not f.Steep.IsEmpty -> plus (List.max f.Steep + 1.5) (bounded x)
        | false, false -> if isSteep then bounded x else x

    /// A square matrix made of `x` whose diagonal outweighs the rest, so that it is positive definite.
    let dominant (x: Node) =
        let n = x.Shape.Head
        let diagonal = Array.init x.Count (fun index -> if index % (n + 1) = 0 then 2.0 else 0.0)
        add (multiply (number (1.0 / float n)) (bounded x)) (constant (Tensor.real x.Shape diagonal))

    /// Arithmetic comes up most often, as it does in models.
    let kinds =
        let arithmetic, others = Operators.all |> List.partition _.IsArithmetic
        let functions, structural = others |> List.partition _.IsApply
        let common = [ Op.add; Op.multiply; Op.add; Op.multiply; Op.divide; Op.power ]
        [ common; common; arithmetic; arithmetic; functions; structural; structural; structural ]

    new(seed: int) = Sampler(seed, 4)

    /// A scalar or an array of up to three axes, now and then four.
    member _.Shape() : Shape =
        List.init (pick [ 0; 1; 1; 1; 2; 2; 2; 2; 3; 3; 4 ]) (fun axis ->
            if axis < 2 then length () else random.Next(1, 4))

    member _.Element() : Element = if chance 65 then Real else Complex

    member private sampler.Arithmetic(operator: Arithmetic, element: Element, shape: Shape, depth: int) : Node =
        let full (element: Element) = sampler.Expression(element, shape, depth)
        let other (element: Element) = sampler.Expression(element, (if chance 25 then [] else shape), depth)
        let narrower () = other (if element.IsReal then Real else sampler.Element())
        let mixed () =
            if chance 50 then [| full element; narrower () |] else [| narrower (); full element; narrower () |]
        match operator with
        | Add _ -> if chance 33 then subtract (narrower ()) (full element) else sum (mixed ())
        | Multiply -> product (mixed ())
        | Divide -> binary Op.divide (full element) (plus 2.0 (bounded (narrower ())))
        | Power when element.IsReal && chance 33 ->
            binary Op.power (positive (full Real)) (if chance 50 then bounded (other Real) else number 0.5)
        | Power when chance 50 -> power (pick [ 2.0; 2.0; 3.0; 1.0; 0.0 ]) (full element)
        | Power -> power (pick [ -1.0; -2.0; 4.0 ]) (plus 2.0 (bounded (full element)))
        | Piecewise _ -> piecewise (other Real) [ -0.31; 0.43 ] [| full element; narrower (); narrower () |]
        | Min
        | Max
        | MakeComplex -> binary (Arithmetic operator) (full Real) (other Real)
        | Conj -> unary (Arithmetic operator) (full element)
        | Re
        | Im
        | Abs
        | Abs2 -> unary (Arithmetic operator) (full (pick [ Real; Complex; Complex ]))

    /// An attribute, and the shape of an operand of which it makes this shape.
    member private sampler.Giving(takes: Takes, shape: Shape) : (Attr * Shape) option =
        let place = random.Next(shape.Length + 1)
        match takes with
        | Takes.Nothing -> Some(Attr.Absent, shape)
        | Takes.Marks
        | Takes.Parts
        | Takes.Lengths -> None
        | Takes.Axes -> Some(Attr.ofInts (someAxes shape), shape)
        | Takes.Axis -> if shape.IsEmpty then None else Some(Attr.ofInts [ place % shape.Length ], shape)
        | Takes.Amounts -> Some(Attr.ofInts (shape |> List.map (fun _ -> random.Next(-2, 3))), shape)
        | Takes.Order ->
            let order = Shape.axes shape |> List.sortBy (fun _ -> random.Next())
            Some(Attr.ofInts order, List.zip order shape |> List.sortBy fst |> List.map snd)
        | Takes.Regrouping -> Some(Attr.ofInts shape, pick [ [ Shape.count shape ]; List.rev shape ])
        | Takes.Repetition -> Some(Attr.ofInts shape, List.skip place shape |> List.map (fun n -> pick [ n; n; 1 ]))
        | Takes.Slice when Shape.count shape > 40 * longestAxis * longestAxis -> None
        | Takes.Slice ->
            let cuts = List.map cutTaking shape
            let cuts =
                if shape.IsEmpty || shape.Length < 3 && chance 30 then List.insertAt place (At 1, 3) cuts else cuts
            Some(Attr.Cuts(List.map fst cuts), List.map snd cuts)

    /// An operator of this kind, on operands about `depth` deep, if it can give this type.
    member sampler.TryOperator(kind: Op, element: Element, shape: Shape, depth: int) : Node option =
        // The types of operand of which the operator makes the wanted one.
        let elements =
            [ Real; Complex ]
            |> List.filter (fun own ->
                Typing.result kind own = element
                && (own.IsReal || Typing.takesComplex kind 0 || Op.takes kind = Takes.Marks))
        let from (shape: Shape) = sampler.Expression(pick elements, shape, depth)
        let narrower (shape: Shape) =
            sampler.Expression((if element.IsReal then Real else sampler.Element()), shape, depth)
        let call (attribute: Attr, from': Shape) = Node.call kind attribute [| from from' |]
        match kind, shape with
        | _ when elements.IsEmpty -> None
        | (Variable _ | Parameter _ | Constant _ | Table _), _ -> Some(leaf element shape)
        | Arithmetic operator, _ -> Some(sampler.Arithmetic(operator, element, shape, depth))
        | Apply f, _ -> Some(apply f (suiting f (from shape)))
        | Reduce _, [] -> Some(call (Attr.Absent, sampler.Shape()))
        | Reduce _, _ when shape.Length < 4 ->
            let place = random.Next(shape.Length + 1)
            Some(call (Attr.ofInts [ place ], List.insertAt place (random.Next(1, 4)) shape))
        | Reduce _, _ -> None
        | Op.Joins(_, isNew), _ :: _ ->
            let axis = random.Next shape.Length
            let shapes =
                if isNew then
                    List.replicate shape[axis] (List.removeAt axis shape)
                else
                    List.splitInto (random.Next(1, 7)) [ 1 .. shape[axis] ]
                    |> List.map (fun run -> List.updateAt axis run.Length shape)
            let parts = shapes |> List.mapi (fun index own -> if index = 0 then from own else narrower own)
            Some(Node.call kind (Attr.ofInts [ axis ]) (Array.ofList parts))
        | Move({ Operands = 2 }, _), [] -> None
        | Move({ Operands = 2; Takes = Takes.Slice }, _), _ ->
            let cuts = List.map cutInto shape
            Some(Node.call kind (Attr.Cuts cuts) [| narrower (Cut.shape cuts); from shape |])
        | (Move _ | Transform _), _ -> sampler.Giving(Op.takes kind, shape) |> Option.map call
        | Indexed(Indexing.Gather, _), _ when shape.Length < 4 ->
            let places, rest = List.splitAt (random.Next(shape.Length + 1)) shape
            let lengths = List.init (pick [ 1; 1; 2 ]) (fun _ -> length ())
            Some(Node.make kind (Array.append [| from (lengths @ rest) |] (indicesInto lengths places)))
        | Indexed(Indexing.Scatter _, _), _ :: _ when shape.Length < 4 ->
            let lengths, rest = List.splitAt (min shape.Length (pick [ 1; 1; 2 ])) shape
            let places = List.init (pick [ 0; 1; 1; 1; 2 ]) (fun _ -> length ())
            Some(
                Node.call
                    kind
                    (Attr.ofInts lengths)
                    (Array.append [| from (places @ rest) |] (indicesInto lengths places))
            )
        | Contract { IsTotal = true }, [] ->
            let inner = sampler.Shape()
            Some(binary kind (from inner) (narrower inner))
        | Contract { IsTotal = false }, ([ _ ] | [ _; _ ]) ->
            let rows, columns = List.splitAt (if shape.Length = 2 then 1 else random.Next 2) shape
            let inner = [ length () ]
            Some(binary kind (from (rows @ inner)) (narrower (inner @ columns)))
        | Routine { Kernel = Kernel.Solve }, ([ n ] | [ n; _ ]) ->
            let isMatrixWidest = chance 50
            let matrix = (if isMatrixWidest then from else narrower) [ n; n ]
            Some(binary kind (dominant matrix) ((if isMatrixWidest then narrower else from) shape))
        | Routine { Kernel = Kernel.LogDeterminant }, [] ->
            Some(unary kind (dominant (from (List.replicate 2 (length ())))))
        | Routine { Kernel = Kernel.Cholesky }, [ m; n ] when m = n -> Some(unary kind (dominant (from shape)))
        | Routine { Kernel = Kernel.Interpolation _ }, _ ->
            let knots = constant (Tensor.real [ 4 ] [| -0.83; -0.11; 0.47; 0.91 |])
            Some(Node.make kind [| from shape; knots; constant (tensor Real [ 4 ]) |])
        | (Contract _ | Indexed _ | Routine _ | Call _ | Scan _), _ -> None

    /// A draft of this type, about `depth` operators deep, that now and then shares a part with an earlier one.
    member sampler.Expression(element: Element, shape: Shape, depth: int) : Node =
        let earlier = made.FindLast(fun node -> node.Element = element && node.Shape = shape && node.Depth <= 3 * depth)
        if depth = 0 then
            leaf element shape
        elif chance 15 && not (isNull (box earlier)) then
            earlier
        else
            let node =
                Seq.initInfinite (fun _ -> pick (pick kinds))
                |> Seq.pick (fun kind -> sampler.TryOperator(kind, element, shape, depth - 1))
                |> widen element shape
            made.Add node
            node

    /// A real scalar that depends on every element of a random array expression.
    member sampler.Objective(depth: int) : Node =
        let body = sampler.Expression(sampler.Element(), sampler.Shape(), depth)
        if chance 50 then
            Node.call (Reduce(Reductions.norm2sq, [])) Attr.Absent [| plus 0.3 body |]
        else
            unary (Arithmetic Re) (binary (Contract Contractions.dot) (constant (tensor body.Element body.Shape)) body)

    /// Elements between 0.2 and 1 in size.
    member _.Tensor(element: Element, shape: Shape) : Tensor = tensor element shape

    /// A value for each variable and parameter below the roots, by name.
    member _.Inputs(roots: Node[]) : Map<string, Tensor> =
        Graph.inputs roots
        |> Array.map (fun input -> Op.name input.Op, tensor input.Element input.Shape)
        |> Map.ofArray
