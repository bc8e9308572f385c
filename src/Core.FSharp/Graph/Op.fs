namespace Termwise.Core

open System

/// The pointwise functions of one operand whose slopes come from `derivative` rules.
/// Only `Exp` takes a complex operand.
type Function =
    | Exp
    | Sqrt
    | Log
    | Log1p
    | Expm1
    | Sin
    | Cos
    | Tan
    | Sinh
    | Cosh
    | Tanh
    | Asin
    | Acos
    | Atan
    | Asinh
    | Acosh
    | Atanh
    | Sigmoid
    | Softplus
    | Sign

/// What a node does to its operands. There is no subtraction or division:
/// `a - b` is `a + -1 * b`, and `a / b` is `a * b^-1`.
[<NoComparison>]
type Op =
    | Variable of name: string * element: Element * shape: Shape
    | Parameter of name: string * element: Element * shape: Shape
    /// One number in every position of a shape. It takes no memory, however large the shape.
    | Constant of value: Numerics.Complex * element: Element * shape: Shape
    /// A constant array whose elements differ.
    | Table of Tensor
    /// Two or more terms.
    | Add
    /// Two or more factors.
    | Multiply
    | Power
    | Apply of Function
    | Min
    | Max
    | MakeComplex
    | Re
    | Im
    | Conj
    | Abs
    | Abs2
    /// The condition, then one branch more than there are marks.
    | Piecewise of marks: float list
    /// Axes rise, here and in the transforms.
    | Sum of axes: int list
    | Dot
    | Norm2Sq
    | Norm
    | Norm1
    | Ft of axes: int list
    | Ift of axes: int list
    /// Each amount is the one nearest 0 among those that wrap round to the same place.
    | Rotate of amounts: int list
    /// No amount exceeds its axis's length.
    | Shift of amounts: int list
    | Slice of cuts: Cut list
    /// The part, then the base. A scalar part fills the slice.
    | Inject of cuts: Cut list
    | MatMul
    /// Axis k of the result is axis `order[k]` of the operand.
    | Transpose of order: int list
    | Reshape of shape: Shape
    | Broadcast of shape: Shape

module Op =
    /// The operators that the language writes as calls, with their attributes left empty.
    let calls: (string * Op) list = [
        "exp", Apply Exp
        "sqrt", Apply Sqrt
        "log", Apply Log
        "log1p", Apply Log1p
        "expm1", Apply Expm1
        "sin", Apply Sin
        "cos", Apply Cos
        "tan", Apply Tan
        "sinh", Apply Sinh
        "cosh", Apply Cosh
        "tanh", Apply Tanh
        "asin", Apply Asin
        "acos", Apply Acos
        "atan", Apply Atan
        "asinh", Apply Asinh
        "acosh", Apply Acosh
        "atanh", Apply Atanh
        "sigmoid", Apply Sigmoid
        "softplus", Apply Softplus
        "sign", Apply Sign
        "min", Min
        "max", Max
        "complex", MakeComplex
        "re", Re
        "im", Im
        "conj", Conj
        "abs", Abs
        "abs2", Abs2
        "piecewise", Piecewise []
        "sum", Sum []
        "dot", Dot
        "norm2sq", Norm2Sq
        "norm", Norm
        "norm1", Norm1
        "ft", Ft []
        "ift", Ift []
        "rotate", Rotate []
        "shift", Shift []
        "inject", Inject []
        "transpose", Transpose []
        "reshape", Reshape []
        "broadcast", Broadcast []
    ]

    let private functionHead (f: Function) : int =
        match f with
        | Exp -> 0
        | Sqrt -> 1
        | Log -> 2
        | Log1p -> 3
        | Expm1 -> 4
        | Sin -> 5
        | Cos -> 6
        | Tan -> 7
        | Sinh -> 8
        | Cosh -> 9
        | Tanh -> 10
        | Asin -> 11
        | Acos -> 12
        | Atan -> 13
        | Asinh -> 14
        | Acosh -> 15
        | Atanh -> 16
        | Sigmoid -> 17
        | Softplus -> 18
        | Sign -> 19

    /// How many values `head` takes.
    [<Literal>]
    let Heads = 51

    /// A small number for the operator without its attribute. Rules are indexed and operands sorted by it.
    let head (op: Op) : int =
        match op with
        | Constant _ -> 0
        | Table _ -> 1
        | Parameter _ -> 2
        | Variable _ -> 3
        | Add -> 4
        | Multiply -> 5
        | Power -> 6
        | Min -> 7
        | Max -> 8
        | MakeComplex -> 9
        | Re -> 10
        | Im -> 11
        | Conj -> 12
        | Abs -> 13
        | Abs2 -> 14
        | Piecewise _ -> 15
        | Sum _ -> 16
        | Dot -> 17
        | Norm2Sq -> 18
        | Norm -> 19
        | Norm1 -> 20
        | Ft _ -> 21
        | Ift _ -> 22
        | Rotate _ -> 23
        | Shift _ -> 24
        | Slice _ -> 25
        | Inject _ -> 26
        | MatMul -> 27
        | Transpose _ -> 28
        | Reshape _ -> 29
        | Broadcast _ -> 30
        | Apply f -> 31 + functionHead f

    /// The operator's name or symbol in the language, or a leaf's own name.
    let name (op: Op) : string =
        match op with
        | Variable(name, _, _)
        | Parameter(name, _, _) -> name
        | Constant _
        | Table _ -> "constant"
        | Add -> "+"
        | Multiply -> "*"
        | Power -> "^"
        | MatMul -> "@"
        | Slice _ -> "slice"
        | _ -> calls |> List.find (fun (_, call) -> head call = head op) |> fst

    /// Whether each element of the result depends only on the same element of each operand.
    let isPointwise (op: Op) : bool =
        match op with
        | Add
        | Multiply
        | Power
        | Apply _
        | Min
        | Max
        | MakeComplex
        | Re
        | Im
        | Conj
        | Abs
        | Abs2
        | Piecewise _ -> true
        | _ -> false
