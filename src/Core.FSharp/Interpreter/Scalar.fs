/// The meaning of the pointwise operators on single numbers.
module Termwise.Core.Scalar

open System

let private wholePower (z: Numerics.Complex) (exponent: float) : Numerics.Complex =
    let mutable result = Numerics.Complex.One
    let mutable square = z
    let mutable left = abs exponent
    while left > 0.0 do
        if left % 2.0 = 1.0 then
            result <- result * square
        square <- square * square
        left <- floor (left / 2.0)
    if exponent < 0.0 then Numerics.Complex.One / result else result

/// The index of the branch that a condition takes.
let branch (marks: float list) (condition: float) : int =
    marks |> List.tryFindIndex (fun mark -> condition <= mark) |> Option.defaultValue marks.Length

let private real (value: float) : Numerics.Complex = Numerics.Complex(value, 0.0)

/// A real factor scales both parts, so that an infinite one meets no imaginary zero.
let times (a: Numerics.Complex) (b: Numerics.Complex) : Numerics.Complex =
    if a.Imaginary = 0.0 && b.Imaginary = 0.0 then real (a.Real * b.Real)
    elif a.Imaginary = 0.0 then Numerics.Complex(a.Real * b.Real, a.Real * b.Imaginary)
    elif b.Imaginary = 0.0 then Numerics.Complex(a.Real * b.Real, a.Imaginary * b.Real)
    else a * b

let abs2 (z: Numerics.Complex) : float = z.Real * z.Real + z.Imaginary * z.Imaginary

let modulus (z: Numerics.Complex) : float = Double.Hypot(z.Real, z.Imaginary)

let private arithmetic (operator: Arithmetic) (element: Element) (x: Numerics.Complex[]) : Numerics.Complex =
    match operator with
    | Add _ -> Array.reduce (+) x
    | Multiply -> Array.reduce times x
    | Divide when element.IsReal -> real (x[0].Real / x[1].Real)
    | Divide when x[1].Imaginary = 0.0 -> Numerics.Complex(x[0].Real / x[1].Real, x[0].Imaginary / x[1].Real)
    | Divide -> x[0] / x[1]
    | Power when element.IsReal -> real (Math.Pow(x[0].Real, x[1].Real))
    | Power -> wholePower x[0] x[1].Real
    | Piecewise marks -> x[1 + branch marks x[0].Real]
    | Min -> real (Math.Min(x[0].Real, x[1].Real))
    | Max -> real (Math.Max(x[0].Real, x[1].Real))
    | MakeComplex -> Numerics.Complex(x[0].Real, x[1].Real)
    | Re -> real x[0].Real
    | Im -> real x[0].Imaginary
    | Conj -> Numerics.Complex.Conjugate x[0]
    | Abs -> real (modulus x[0])
    | Abs2 -> real (abs2 x[0])

let pointwise (op: Op) (element: Element) (x: Numerics.Complex[]) : Numerics.Complex =
    match op with
    | Arithmetic operator -> arithmetic operator element x
    | Apply { Complex = Some value } when element.IsComplex -> value x[0]
    | Apply f -> real (f.Real x[0].Real)
    | _ -> invalidArg (nameof op) $"'{Op.name op}' is not pointwise"

/// The same for a node, which may be a call.
let rec ofNode (node: Node) (x: Numerics.Complex[]) : Numerics.Complex =
    match node.Op with
    | Constant(value, _, _) -> value
    | Call _ -> Calls.through ofNode node x
    | op -> pointwise op node.Element x
