namespace Termwise.Core

open System
open System.Collections.Generic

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
    let apply (f: Function) (x: Node) = Draft.unary (Apply f) x
    let plus (value: float) (x: Node) = Draft.binary Add x (Draft.number value)
    let positive (x: Node) = plus 0.5 (Draft.unary Abs2 x)
    let bounded (x: Node) = if x.IsReal then apply Sin x else Draft.divide x (positive x)

    let tensor (element: Element) (shape: Shape) =
        let value () = (0.2 + 0.8 * random.NextDouble()) * (if chance 50 then 1.0 else -1.0)
        Tensor.init element shape (fun _ -> Numerics.Complex(value (), value ()))

    let leaf (element: Element) (shape: Shape) =
        let name (letters: string list) = pick letters + String.Join("x", shape)
        match random.Next 12, element with
        | 0, _ -> Draft.constant (tensor element shape)
        | 1, _ -> Draft.filled element shape (Numerics.Complex(pick [ 0.0; 1.0; -1.0; 2.0; 0.5 ], pick [ 0.0; 1.0 ]))
        | (2 | 3), Real -> Draft.parameter (name [ "p"; "q" ]) element shape
        | (2 | 3), Complex -> Draft.parameter (name [ "m" ]) element shape
        | _, Real -> Draft.variable (name [ "x"; "y" ]) element shape
        | _, Complex -> Draft.variable (name [ "z"; "w" ]) element shape

    /// A cut that takes `count` positions, and the length of an axis that it fits.
    let cutTaking (count: int) =
        let step, before = pick [ 1; 1; 1; 2; -1; -2 ], random.Next 3
        let span = (count - 1) * abs step
        Cut.stride (if step > 0 then before else before + span) count step, before + span + 1 + random.Next 2

    let cutInto (length: int) =
        let first, step = random.Next length, pick [ 1; 1; 2; -1 ]
        let room = (if step > 0 then length - 1 - first else first) / abs step + 1
        if chance 20 then At first else Cut.stride first (random.Next(1, room + 1)) step

    let realFunction (x: Node) =
        match pick (Op.calls |> List.map snd |> List.filter _.IsApply) with
        | Apply(Sqrt | Log | Log1p as f) -> apply f (positive x)
        | Apply Acosh -> apply Acosh (plus 1.0 (positive x))
        | Apply(Asin | Acos | Atanh | Tan as f) -> apply f (Draft.binary Multiply (Draft.number 0.8) (bounded x))
        | Apply(Exp | Expm1 | Sinh | Cosh as f) -> apply f (apply Asinh x)
        | op -> Draft.unary op x

    new(seed: int) = Sampler(seed, 4)

    /// A scalar or an array of up to three axes, now and then four.
    member _.Shape() : Shape =
        List.init (pick [ 0; 1; 1; 1; 2; 2; 2; 2; 3; 3; 4 ]) (fun axis ->
            if axis < 2 then length () else random.Next(1, 4))

    member _.Element() : Element = if chance 65 then Real else Complex

    member private sampler.Pointwise(element: Element, shape: Shape, depth: int) : Node =
        let full (element: Element) = sampler.Expression(element, shape, depth)
        let other (element: Element) = sampler.Expression(element, (if chance 25 then [] else shape), depth)
        let narrower () = other (if element.IsReal then Real else sampler.Element())
        let mixed () =
            if chance 50 then [| full element; narrower () |] else [| narrower (); full element; narrower () |]
        match random.Next 14, element with
        | (0 | 1), _ -> Draft.sum (mixed ())
        | (2 | 3), _ -> Draft.product (mixed ())
        | 4, _ -> Draft.subtract (narrower ()) (full element)
        | 5, _ -> Draft.divide (full element) (plus 2.0 (bounded (narrower ())))
        | 6, _ -> Draft.power (pick [ 2.0; 2.0; 3.0; 1.0; 0.0 ]) (full element)
        | 7, _ -> Draft.power (pick [ -1.0; -2.0; 4.0 ]) (plus 2.0 (bounded (full element)))
        | 8, _ -> Node(Piecewise [ -0.31; 0.43 ], [| other Real; full element; narrower (); narrower () |])
        | 9, Real ->
            Draft.binary Power (positive (full Real)) (if chance 50 then bounded (other Real) else Draft.number 0.5)
        | 10, Real -> Draft.binary (pick [ Min; Max ]) (full Real) (other Real)
        | 11, Real -> Draft.unary (pick [ Re; Im; Abs; Abs2 ]) (full (pick [ Real; Complex; Complex ]))
        | _, Real -> realFunction (full Real)
        | 9, Complex -> apply Exp (bounded (full Complex))
        | (10 | 11), Complex -> Draft.binary MakeComplex (full Real) (other Real)
        | _, Complex -> Draft.unary Conj (full Complex)

    member private sampler.Structural(element: Element, shape: Shape, depth: int) : Node =
        let from (shape: Shape) = sampler.Expression(element, shape, depth)
        let narrower (shape: Shape) =
            sampler.Expression((if element.IsReal then Real else sampler.Element()), shape, depth)
        let call (kind: Op) (numbers: int list) (x: Node) = Draft.call kind (Attr.ofInts numbers) [| x |]
        let place = random.Next(shape.Length + 1)
        match random.Next 12, shape with
        | (0 | 1 | 2), [] when element.IsReal ->
            Draft.unary
                (pick [ Norm2Sq; Norm2Sq; Norm; Norm1 ])
                (sampler.Expression(sampler.Element(), sampler.Shape(), depth))
        | (3 | 4), [] ->
            let inner = sampler.Shape()
            Draft.binary Dot (from inner) (narrower inner)
        | (5 | 6), [] -> Draft.total (from (sampler.Shape()))
        | (0 | 1 | 2), _ when element.IsComplex -> call (pick [ Ft []; Ift [] ]) (someAxes shape) (narrower shape)
        | (0 | 3 | 4), _ ->
            call (pick [ Rotate []; Shift [] ]) (shape |> List.map (fun _ -> random.Next(-2, 3))) (from shape)
        | (1 | 5), [ n ] ->
            let k = length ()
            if chance 50 then
                Draft.binary MatMul (from [ n; k ]) (narrower [ k ])
            else
                Draft.binary MatMul (narrower [ k ]) (from [ k; n ])
        | (1 | 5), [ m; n ] ->
            let k = length ()
            Draft.binary MatMul (from [ m; k ]) (narrower [ k; n ])
        | 6, _ ->
            let cuts = List.map cutInto shape
            Draft.binary (Inject cuts) (narrower (Cut.shape cuts)) (from shape)
        | 7, _ when shape.Length < 4 ->
            Draft.unary (Sum [ place ]) (from (List.insertAt place (random.Next(1, 4)) shape))
        | 8, _ :: _ ->
            let order = Shape.axes shape |> List.sortBy (fun _ -> random.Next())
            Draft.unary (Transpose order) (from (List.zip order shape |> List.sortBy fst |> List.map snd))
        | 9, _ -> Draft.unary (Reshape shape) (from (pick [ [ Shape.count shape ]; List.rev shape ]))
        | 10, _ :: _ ->
            Draft.unary (Broadcast shape) (from (List.skip place shape |> List.map (fun n -> pick [ n; n; 1 ])))
        | _ when Shape.count shape > 40 * longestAxis * longestAxis -> from shape
        | _ ->
            let cuts = List.map cutTaking shape
            let cuts =
                if shape.IsEmpty || shape.Length < 3 && chance 30 then List.insertAt place (At 1, 3) cuts else cuts
            Draft.unary (Slice(List.map fst cuts)) (from (List.map snd cuts))

    /// A draft of this type, about `depth` operators deep, that now and then shares a part with an earlier one.
    member sampler.Expression(element: Element, shape: Shape, depth: int) : Node =
        let earlier = made.FindLast(fun node -> node.Element = element && node.Shape = shape && node.Depth <= 3 * depth)
        if depth = 0 then
            leaf element shape
        elif chance 15 && not (isNull (box earlier)) then
            earlier
        else
            let node =
                if chance 60 then
                    sampler.Pointwise(element, shape, depth - 1)
                else
                    sampler.Structural(element, shape, depth - 1)
            let node = Draft.widen element shape node
            made.Add node
            node

    /// A real scalar that depends on every element of a random array expression.
    member sampler.Objective(depth: int) : Node =
        let body = sampler.Expression(sampler.Element(), sampler.Shape(), depth)
        if chance 50 then
            Draft.unary Norm2Sq (plus 0.3 body)
        else
            Draft.unary Re (Draft.binary Dot (Draft.constant (tensor body.Element body.Shape)) body)

    /// Elements between 0.2 and 1 in size.
    member _.Tensor(element: Element, shape: Shape) : Tensor = tensor element shape

    /// A value for each variable and parameter below the roots, by name.
    member _.Inputs(roots: Node[]) : Map<string, Tensor> =
        Graph.inputs roots
        |> Array.map (fun input -> Op.name input.Op, tensor input.Element input.Shape)
        |> Map.ofArray
