namespace Termwise.Core

open System

/// What an expression's elements may be wherever they are defined, in exact arithmetic.
[<Flags>]
type Signs =
    | None = 0
    | Negative = 1
    | Zero = 2
    | Positive = 4
    | Fractional = 8

/// Sign and integer analysis of one operator. A nonzero complex number counts as both negative and positive.
module SignAnalysis =
    let private anySign: Signs = Signs.Negative ||| Signs.Zero ||| Signs.Positive

    let private may (wanted: Signs) (signs: Signs) : bool = signs &&& wanted <> Signs.None

    let private onlyIf (condition: bool) (signs: Signs) : Signs = if condition then signs else Signs.None

    let private ofNumber (value: Numerics.Complex) : Signs =
        if value.Imaginary <> 0.0 || Double.IsNaN value.Real then
            Signs.Negative ||| Signs.Positive ||| Signs.Fractional
        else
            onlyIf (value.Real < 0.0) Signs.Negative
            ||| onlyIf (value.Real = 0.0) Signs.Zero
            ||| onlyIf (value.Real > 0.0) Signs.Positive
            ||| onlyIf (not (Double.IsInteger value.Real)) Signs.Fractional

    let private add (a: Signs) (b: Signs) : Signs =
        let either = a ||| b
        let cancels = may Signs.Negative either && may Signs.Positive either
        (either &&& ~~~Signs.Zero) ||| onlyIf (cancels || may Signs.Zero (a &&& b)) Signs.Zero

    let private multiply (a: Signs) (b: Signs) : Signs =
        let both first second = may first a && may second b
        ((a ||| b) &&& (Signs.Zero ||| Signs.Fractional))
        ||| onlyIf (both Signs.Positive Signs.Positive || both Signs.Negative Signs.Negative) Signs.Positive
        ||| onlyIf (both Signs.Positive Signs.Negative || both Signs.Negative Signs.Positive) Signs.Negative

    let private magnitude (a: Signs) : Signs = (a &&& Signs.Zero) ||| Signs.Positive ||| Signs.Fractional

    let private power (a: Signs) (exponent: Op) : Signs =
        match exponent with
        | Constant(p, _, _) when p.Real % 2.0 = 0.0 || not (Double.IsInteger p.Real) -> magnitude a
        | _ -> magnitude a ||| (a &&& Signs.Negative)

    let private apply (f: Function) (a: Signs) : Signs =
        match f with
        | Sign -> a &&& anySign
        | Exp
        | Cosh
        | Sigmoid
        | Softplus -> Signs.Positive ||| Signs.Fractional
        | Sqrt -> magnitude a
        | Acos
        | Acosh -> magnitude Signs.Zero
        | Log1p
        | Expm1
        | Sinh
        | Tanh
        | Asin
        | Atan
        | Asinh
        | Atanh -> a ||| Signs.Fractional
        | Log
        | Sin
        | Cos
        | Tan -> anySign ||| Signs.Fractional

    /// The least of two values, where `low` is the sign that wins and `high` the one that loses.
    let private extreme (low: Signs) (high: Signs) (a: Signs) (b: Signs) : Signs =
        let reachesZero = may (Signs.Zero ||| high)
        ((a ||| b) &&& (low ||| Signs.Fractional))
        ||| (a &&& b &&& high)
        ||| onlyIf (may Signs.Zero (a ||| b) && reachesZero a && reachesZero b) Signs.Zero

    let private ofReal (op: Op) (operands: Signs[]) (last: Op) : Signs =
        match op with
        | Constant(value, _, _) -> ofNumber value
        | Table tensor -> Seq.init tensor.Count (fun index -> ofNumber tensor[index]) |> Seq.reduce (|||)
        | Add -> Array.reduce add operands
        | Multiply -> Array.reduce multiply operands
        | Power -> power operands[0] last
        | Apply f -> apply f operands[0]
        | Min -> extreme Signs.Negative Signs.Positive operands[0] operands[1]
        | Max -> extreme Signs.Positive Signs.Negative operands[0] operands[1]
        | Abs
        | Abs2
        | Norm2Sq
        | Norm
        | Norm1 -> magnitude operands[0]
        | Piecewise _ -> Array.reduce (|||) operands[1..]
        | Sum _ -> add operands[0] operands[0]
        | Dot
        | MatMul ->
            let term = multiply operands[0] operands[1]
            add term term
        | Shift _ -> operands[0] ||| Signs.Zero
        | Rotate _
        | Slice _
        | Inject _
        | Transpose _
        | Reshape _
        | Broadcast _ -> Array.reduce (|||) operands
        | _ -> anySign ||| Signs.Fractional

    /// `last` is the last operand's operator, which tells a constant exponent.
    let infer (op: Op) (element: Element) (operands: Signs[]) (last: Op) : Signs =
        let signs = ofReal op operands last
        if element = Real then
            signs
        else
            (signs &&& Signs.Zero) ||| Signs.Negative ||| Signs.Positive ||| Signs.Fractional
