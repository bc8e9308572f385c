/// Makes draft nodes. Each function is O(its operands) and raises `IllFormedException` on a mistake.
module Termwise.Core.Draft

open System

let variable (name: string) (element: Element) (shape: Shape) : Node = Node.make (Variable(name, element, shape)) [||]

let parameter (name: string) (element: Element) (shape: Shape) : Node = Node.make (Parameter(name, element, shape)) [||]

let filled (element: Element) (shape: Shape) (value: Numerics.Complex) : Node =
    Node.make (Constant((if element.IsReal then Numerics.Complex(value.Real, 0.0) else value), element, shape)) [||]

let number (value: float) : Node = filled Real [] (Numerics.Complex(value, 0.0))

let complexNumber (value: Numerics.Complex) : Node = filled Complex [] value

/// A number that is real unless it has an imaginary part.
let scalar (value: Numerics.Complex) : Node = if value.Imaginary = 0.0 then number value.Real else complexNumber value

let zerosLike (node: Node) : Node = filled node.Element node.Shape Numerics.Complex.Zero

let constant (tensor: Tensor) : Node =
    let uniform (plane: float[]) = plane |> Array.forall (fun value -> Bits.areSame value plane[0])
    if tensor.Count > 0 && uniform tensor.Re && uniform tensor.Im then
        filled tensor.Element tensor.Shape tensor[0]
    else
        Node.make (Table tensor) [||]

/// The value of a constant that is the same everywhere.
[<return: Struct>]
let (|Uniform|_|) (node: Node) : Numerics.Complex voption =
    match node.Op with
    | Constant(value, _, _) -> ValueSome value
    | _ -> ValueNone

/// The value of a real constant that is the same everywhere.
[<return: Struct>]
let (|Number|_|) (node: Node) : float voption =
    match node.Op with
    | Constant(value, Real, _) -> ValueSome value.Real
    | _ -> ValueNone

let unary (op: Op) (operand: Node) : Node = Node.make op [| operand |]

let binary (op: Op) (a: Node) (b: Node) : Node = Node.make op [| a; b |]

let add (a: Node) (b: Node) : Node = binary Op.add a b

let multiply (a: Node) (b: Node) : Node = binary Op.multiply a b

let apply (f: Pointwise) (x: Node) : Node = unary (Apply f) x

let modulus (x: Node) : Node = unary (Arithmetic Abs) x

let piecewise (condition: Node) (marks: float list) (branches: Node[]) : Node =
    Node.make (Arithmetic(Piecewise marks)) (Array.append [| condition |] branches)

/// A power whose exponent is one real number.
[<return: Struct>]
let (|Raised|_|) (node: Node) : struct (Node * float) voption =
    match node.Op, node.Operands with
    | Arithmetic Power, [| under; Number p |] -> ValueSome(under, p)
    | _ -> ValueNone

/// A product of a number and one other factor.
[<return: Struct>]
let (|Scaled|_|) (node: Node) : struct (Node * Node) voption =
    match node.Op, node.Operands with
    | Arithmetic Multiply, [| scale; rest |] when scale.Op.IsConstant -> ValueSome(scale, rest)
    | _ -> ValueNone

/// `1 / x`.
[<return: Struct>]
let (|Reciprocal|_|) (node: Node) : Node voption =
    match node.Op, node.Operands with
    | Arithmetic Divide, [| Number 1.0 as one; under |] when one.IsScalar -> ValueSome under
    | _ -> ValueNone

/// The operand of a node that applies this function.
[<return: Struct>]
let (|Applied|_|) (f: Pointwise) (node: Node) : Node voption =
    match node.Op with
    | Apply other when obj.ReferenceEquals(f, other) -> ValueSome node.Operands[0]
    | _ -> ValueNone

let isZero (node: Node) : bool =
    match node with
    | Uniform value -> value = Numerics.Complex.Zero
    | _ -> false

/// A sum or a product of any number of operands.
let variadic (op: Op) (operands: Node[]) : Node =
    match operands with
    | [||] -> number (if op.IsAdd then 0.0 else 1.0)
    | [| only |] -> only
    | _ -> Node.make op operands

let sum (terms: Node[]) : Node = variadic Op.add terms

/// A sum whose terms may be added in any order.
let gather (terms: Node[]) : Node = variadic Op.gather terms

let product (factors: Node[]) : Node = variadic Op.multiply factors

let negate (node: Node) : Node =
    match node with
    | Uniform value -> filled node.Element node.Shape -value
    | _ -> multiply (number -1.0) node

let subtract (a: Node) (b: Node) : Node = add a (negate b)

let power (exponent: float) (node: Node) : Node = binary Op.power node (number exponent)

let powerOrSelf (exponent: float) (node: Node) : Node = if exponent = 1.0 then node else power exponent node

let terms (node: Node) : Node[] = if node.Op.IsAdd then node.Operands else [| node |]

let divide (a: Node) (b: Node) : Node =
    match a, b with
    | Number x, Number y when a.IsScalar && b.IsScalar -> number (x / y)
    | _ -> binary Op.divide a b

let count (node: Node) : Node = number (List.fold (fun count length -> count * float length) 1.0 node.Shape)

let sumOver (axes: int list) (node: Node) : Node = unary (Reduce(Reductions.sum, axes)) node

let total (node: Node) : Node = sumOver (Shape.axes node.Shape) node

let broadcast (shape: Shape) (node: Node) : Node = unary (Move(Movements.broadcast, Attr.ofInts shape)) node

let slice (cuts: Cut list) (node: Node) : Node = unary (Move(Movements.slice, Attr.Cuts cuts)) node

/// The real arrays that hold a node: itself, or its real and its imaginary part.
let planes (node: Node) : Node[] =
    if node.IsReal then [| node |] else [| unary (Arithmetic Re) node; unary (Arithmetic Im) node |]

let ofPlanes (parts: Node[]) : Node = variadic (Arithmetic MakeComplex) parts

let stack (axis: int) (parts: Node[]) : Node = Node.make (Move(Movements.stack, Attr.ofInts [ axis ])) parts

/// Arrays one after another along their first axis.
let concat (parts: Node[]) : Node = variadic (Move(Movements.concat, Attr.ofInts [ 0 ])) parts

/// What some drafting makes, unless that is ill-formed.
let attempt (make: unit -> 'T) : 'T option =
    try
        Some(make ())
    with :? IllFormedException ->
        None

/// The node promoted to an element type and broadcast to a shape, where it does not have them yet.
let widen (element: Element) (shape: Shape) (node: Node) : Node =
    let widest = if node.IsReal then element else Complex
    match node with
    | _ when node.Element = widest && node.Shape = shape -> node
    | Uniform value when node.IsScalar || node.Shape = shape -> filled widest shape value
    | _ ->
        let promoted = if node.Element = widest then node else binary (Arithmetic MakeComplex) node (number 0.0)
        if promoted.Shape = shape then promoted else broadcast shape promoted

/// A draft widened to stand where a node stands.
let like (node: Node) (draft: Node) : Node = widen node.Element node.Shape draft

/// A value for each element of a reduction's result, repeated for each element that went into it.
let unreduced (axes: int list) (from: Shape) (g: Node) : Node =
    let kept = from |> List.mapi (fun axis length -> if List.contains axis axes then 1 else length)
    if g.IsScalar then g
    elif axes = [ 0 .. axes.Length - 1 ] then broadcast from g
    else broadcast from (Movements.reshaped kept g)
