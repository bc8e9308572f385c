/// Arithmetic on drafts that leaves out what is plainly idle, so that derivatives are short before any rule runs.
module internal Termwise.Core.Formula

open Termwise.Core.Draft

let zero: Node = number 0.0

let one: Node = number 1.0

let (.*) (a: Node) (b: Node) : Node =
    match a, b with
    | Number 1.0, _ when a.IsScalar -> b
    | _, Number 1.0 when b.IsScalar -> a
    | _ -> multiply a b

let (.+) (a: Node) (b: Node) : Node = add a b

let conj (node: Node) : Node = if node.IsReal then node else unary (Arithmetic Conj) node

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
