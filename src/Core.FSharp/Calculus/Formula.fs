/// Arithmetic on drafts that leaves out what is plainly idle, so that derivatives are short before any rule runs.
module internal Termwise.Core.Formula

open Termwise.Core.Draft

let zero: Node = number 0.0

let one: Node = number 1.0

/// A node as a number of moderate size times the rest.
let private scaleOf (node: Node) : struct (float * Node) =
    let isModerate (scale: float) = abs scale >= 1e-6 && abs scale <= 1e6
    match node with
    | Number scale when node.IsScalar && isModerate scale -> scale, one
    | Scaled(Number scale as first, rest) when first.IsScalar && isModerate scale -> scale, rest
    | _ -> 1.0, node

/// A step of the chain rule. Numbers move outwards, where they merge, and the other factors keep their order.
let (.*) (a: Node) (b: Node) : Node =
    let struct (s, x), struct (t, y) = scaleOf a, scaleOf b
    let scaled (node: Node) = if s * t = 1.0 then node else multiply (number (s * t)) node
    match obj.ReferenceEquals(x, one), obj.ReferenceEquals(y, one) with
    | true, true -> number (s * t)
    | true, false -> if s = 1.0 then b else scaled y
    | false, true -> if t = 1.0 then a else scaled x
    | _ when x.IsScalar && not y.IsScalar -> multiply (scaled x) y
    | _ when y.IsScalar && not x.IsScalar -> multiply (scaled y) x
    | _ -> scaled (multiply x y)

let reciprocal (node: Node) : Node = divide one node

let conj (node: Node) : Node = Contractions.conj node

let re (node: Node) : Node = if node.IsReal then node else unary (Arithmetic Re) node

let im (node: Node) : Node = if node.IsReal then zero else unary (Arithmetic Im) node

let timesI (node: Node) : Node =
    if node.IsReal then
        binary (Arithmetic MakeComplex) zero node
    else
        complexNumber System.Numerics.Complex.ImaginaryOne .* node

/// `value` where `size`, which is never negative, is not 0, and 0 elsewhere.
let unlessZero (size: Node) (value: Node) : Node = piecewise size [ 0.0 ] [| zero; value |]

/// A derivative may be a scalar that stands for every element. This gives it its shape.
let spread (shape: Shape) (node: Node) : Node = widen Real shape node
