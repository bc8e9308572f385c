/// The meaning of the pointwise operators on single numbers.
module Termwise.Core.Scalar

open System

/// The rounding error of 1 + x cancels between the logarithm and the divisor.
let private log1p (x: float) : float =
    let u = 1.0 + x
    if u = 1.0 || Double.IsPositiveInfinity x then x else log u * (x / (u - 1.0))

let private expm1 (x: float) : float =
    let u = exp x
    if u = 1.0 then x
    elif abs x > 1.0 then u - 1.0
    else (u - 1.0) * (x / log u)

let apply (f: Function) (x: float) : float =
    match f with
    | Exp -> exp x
    | Sqrt -> sqrt x
    | Log -> log x
    | Log1p -> log1p x
    | Expm1 -> expm1 x
    | Sin -> sin x
    | Cos -> cos x
    | Tan -> tan x
    | Sinh -> sinh x
    | Cosh -> cosh x
    | Tanh -> tanh x
    | Asin -> asin x
    | Acos -> acos x
    | Atan -> atan x
    | Asinh -> Math.Asinh x
    | Acosh -> Math.Acosh x
    | Atanh -> Math.Atanh x
    | Sigmoid -> if x >= 0.0 then 1.0 / (1.0 + exp -x) else exp x / (1.0 + exp x)
    | Softplus -> Math.Max(x, 0.0) + log1p (exp -(abs x))
    | Sign -> if Double.IsNaN x then x else float (sign x)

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

let pointwise (op: Op) (element: Element) (x: Numerics.Complex[]) : Numerics.Complex =
    match op with
    | Add -> Array.reduce (+) x
    | Multiply -> Array.reduce times x
    | Power when element.IsReal -> real (Math.Pow(x[0].Real, x[1].Real))
    | Power -> wholePower x[0] x[1].Real
    | Apply f when element.IsReal -> real (apply f x[0].Real)
    | Apply _ -> Numerics.Complex.Exp x[0]
    | Min -> real (Math.Min(x[0].Real, x[1].Real))
    | Max -> real (Math.Max(x[0].Real, x[1].Real))
    | MakeComplex -> Numerics.Complex(x[0].Real, x[1].Real)
    | Re -> real x[0].Real
    | Im -> real x[0].Imaginary
    | Conj -> Numerics.Complex.Conjugate x[0]
    | Abs -> real (Double.Hypot(x[0].Real, x[0].Imaginary))
    | Abs2 -> real (abs2 x[0])
    | Piecewise marks -> x[1 + branch marks x[0].Real]
    | _ -> invalidArg (nameof op) $"'{Op.name op}' is not pointwise"
