/// Makes draft nodes. Each function is O(its operands) and raises `IllFormedException` on a mistake.
module Termwise.Core.Draft

open System

let variable (name: string) (element: Element) (shape: Shape) : Node = Node.make (Variable(name, element, shape)) [||]

let parameter (name: string) (element: Element) (shape: Shape) : Node = Node.make (Parameter(name, element, shape)) [||]

/// Adding 0 turns a negative zero into the one zero that the graph knows.
let filled (element: Element) (shape: Shape) (value: Numerics.Complex) : Node =
    let imaginary = if element.IsReal then 0.0 else value.Imaginary + 0.0
    Node.make (Constant(Numerics.Complex(value.Real + 0.0, imaginary), element, shape)) [||]

let number (value: float) : Node = filled Real [] (Numerics.Complex(value, 0.0))

let complexNumber (value: Numerics.Complex) : Node = filled Complex [] value

let zerosLike (node: Node) : Node = filled node.Element node.Shape Numerics.Complex.Zero

let constant (tensor: Tensor) : Node =
    let uniform (plane: float[]) = plane |> Array.forall (fun value -> value.Equals plane[0])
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

let private variadic (op: Op) (identity: float) (operands: Node[]) : Node =
    match operands with
    | [||] -> number identity
    | [| only |] -> only
    | _ -> Node.make op operands

let sum (terms: Node[]) : Node = variadic Op.add 0.0 terms

let product (factors: Node[]) : Node = variadic Op.multiply 1.0 factors

let negate (node: Node) : Node =
    match node with
    | Uniform value -> filled node.Element node.Shape -value
    | _ -> multiply (number -1.0) node

let subtract (a: Node) (b: Node) : Node = add a (negate b)

let power (exponent: float) (node: Node) : Node = binary Op.power node (number exponent)

/// Two numbers are divided at once, because `49 * 49^-1` is not 1.
let divide (a: Node) (b: Node) : Node =
    match a, b with
    | Number x, Number y when a.IsScalar && b.IsScalar -> number (x / y)
    | Number 1.0, _ when a.IsScalar -> power -1.0 b
    | _ -> multiply a (power -1.0 b)

let count (node: Node) : Node = number (float node.Count)

let sumOver (axes: int list) (node: Node) : Node = unary (Reduce(Reductions.sum, axes)) node

let total (node: Node) : Node = sumOver (Shape.axes node.Shape) node

let broadcast (shape: Shape) (node: Node) : Node = unary (Move(Movements.broadcast, Attr.ofInts shape)) node

let slice (cuts: Cut list) (node: Node) : Node = unary (Move(Movements.slice, Attr.Cuts cuts)) node

/// The node promoted to an element type and broadcast to a shape, where it does not have them yet.
let widen (element: Element) (shape: Shape) (node: Node) : Node =
    let widest = if node.IsReal then element else Complex
    match node with
    | _ when node.Element = widest && node.Shape = shape -> node
    | Uniform value when node.IsScalar || node.Shape = shape -> filled widest shape value
    | _ ->
        let promoted = if node.Element = widest then node else binary (Arithmetic MakeComplex) node (number 0.0)
        if promoted.Shape = shape then promoted else broadcast shape promoted
