/// Makes draft nodes. Each function is O(its operands) and raises `IllFormedException` on a mistake.
module Termwise.Core.Draft

open System

let variable (name: string) (element: Element) (shape: Shape) : Node = Node(Variable(name, element, shape), [||])

let parameter (name: string) (element: Element) (shape: Shape) : Node = Node(Parameter(name, element, shape), [||])

/// Adding 0 turns a negative zero into the one zero that the graph knows.
let filled (element: Element) (shape: Shape) (value: Numerics.Complex) : Node =
    let imaginary = if element.IsReal then 0.0 else value.Imaginary + 0.0
    Node(Constant(Numerics.Complex(value.Real + 0.0, imaginary), element, shape), [||])

let number (value: float) : Node = filled Real [] (Numerics.Complex(value, 0.0))

let complexNumber (value: Numerics.Complex) : Node = filled Complex [] value

let zerosLike (node: Node) : Node = filled node.Element node.Shape Numerics.Complex.Zero

let constant (tensor: Tensor) : Node =
    let uniform (plane: float[]) = plane |> Array.forall (fun value -> value.Equals plane[0])
    if tensor.Count > 0 && uniform tensor.Re && uniform tensor.Im then
        filled tensor.Element tensor.Shape tensor[0]
    else
        Node(Table tensor, [||])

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

let unary (op: Op) (operand: Node) : Node = Node(op, [| operand |])

let binary (op: Op) (a: Node) (b: Node) : Node = Node(op, [| a; b |])

/// An operator as the language writes it. `kind` comes from `Op.calls`, or is `Slice []`.
let call (kind: Op) (attribute: Attr) (operands: Node[]) : Node =
    let subject = Array.tryItem (if kind.IsInject then 1 else 0) operands
    Node(Attr.resolve kind attribute (subject |> Option.map _.Shape |> Option.defaultValue []), operands)

let private variadic (op: Op) (identity: float) (operands: Node[]) : Node =
    match operands with
    | [||] -> number identity
    | [| only |] -> only
    | _ -> Node(op, operands)

let sum (terms: Node[]) : Node = variadic Add 0.0 terms

let product (factors: Node[]) : Node = variadic Multiply 1.0 factors

let negate (node: Node) : Node =
    match node with
    | Uniform value -> filled node.Element node.Shape -value
    | _ -> binary Multiply (number -1.0) node

let subtract (a: Node) (b: Node) : Node = binary Add a (negate b)

let power (exponent: float) (node: Node) : Node = binary Power node (number exponent)

/// Two numbers are divided at once, because `49 * 49^-1` is not 1.
let divide (a: Node) (b: Node) : Node =
    match a, b with
    | Number x, Number y when a.IsScalar && b.IsScalar -> number (x / y)
    | Number 1.0, _ when a.IsScalar -> power -1.0 b
    | _ -> binary Multiply a (power -1.0 b)

let count (node: Node) : Node = number (float node.Count)

let total (node: Node) : Node = unary (Sum(Shape.axes node.Shape)) node

/// The node promoted to an element type and broadcast to a shape, where it does not have them yet.
let widen (element: Element) (shape: Shape) (node: Node) : Node =
    let widest = if node.IsReal then element else Complex
    match node with
    | _ when node.Element = widest && node.Shape = shape -> node
    | Uniform value when node.IsScalar || node.Shape = shape -> filled widest shape value
    | _ ->
        let promoted = if node.Element = widest then node else binary MakeComplex node (number 0.0)
        if promoted.Shape = shape then promoted else unary (Broadcast shape) promoted
