/// Binary numbers of 1,300 bits and any exponent, which hold 1e160 + 1e-160 exactly. A result that has no value, or
/// is out of reach, raises `ArithmeticException`.
module Termwise.Codegen.Tests.Wide

open System
open System.Numerics

[<Literal>]
let private Bits = 1300

[<NoComparison>]
type Wide = private { Digits: BigInteger; Exponent: int }

let private make (digits: BigInteger) exponent =
    let excess = int ((abs digits).GetBitLength()) - Bits
    if digits.IsZero then
        { Digits = digits; Exponent = -10_000_000 }
    else
        {
            Digits = BigInteger digits.Sign * (abs digits >>> excess)
            Exponent = exponent + excess
        }

let private require holds =
    if not holds then
        raise (ArithmeticException())

let ofFloat (value: float) =
    require (Double.IsFinite value)
    let exponent = if value = 0.0 then 0 else Math.ILogB value - 52
    make (BigInteger(Math.ScaleB(value, -exponent))) exponent

let toFloat a = Math.ScaleB(float (a.Digits >>> (Bits - 64)), a.Exponent + Bits - 64)

let private one = ofFloat 1.0

let private halved times a = if a.Digits.IsZero then a else { a with Exponent = a.Exponent - times }

let negate a = { a with Digits = -a.Digits }

let rec add a b =
    if a.Exponent < b.Exponent then add b a
    elif a.Exponent - b.Exponent > 2 * Bits then a
    else make ((a.Digits <<< (a.Exponent - b.Exponent)) + b.Digits) b.Exponent

let subtract a b = add a (negate b)

let multiply a b = make (a.Digits * b.Digits) (a.Exponent + b.Exponent)

let divide a b =
    require (not b.Digits.IsZero)
    make ((a.Digits <<< Bits) / b.Digits) (a.Exponent - b.Exponent - Bits)

let abs a = { a with Digits = abs a.Digits }

/// Σ first · ratio(1) · … · ratio(k).
let private series first ratio =
    Seq.initInfinite ((+) 1)
    |> Seq.scan (fun term k -> multiply term (ratio k)) first
    |> Seq.takeWhile (fun term -> not term.Digits.IsZero && term.Exponent > first.Exponent - Bits)
    |> Seq.fold add (ofFloat 0.0)

let private over (k: int) a = make (a.Digits / BigInteger k) a.Exponent

let exp a =
    require (Math.Abs(toFloat a) < 5000.0)
    let small = halved 40 a
    List.fold (fun power _ -> multiply power power) (series one (fun k -> over k small)) [ 1..40 ]

/// Each step doubles the digits of the guess.
let private refined guess step = List.fold (fun root _ -> step root) guess [ 1..5 ]

let log a =
    require (a.Digits.Sign > 0)
    if a = one then
        ofFloat 0.0
    else
        let scale = a.Exponent + Bits
        refined (ofFloat (Math.Log(toFloat (halved scale a)) + float scale * Math.Log 2.0)) (fun y ->
            add y (subtract (divide a (exp y)) one))

let sqrt a =
    require (a.Digits.Sign >= 0)
    let half = (a.Exponent + Bits) / 2
    if a.Digits.IsZero then
        a
    else
        refined (halved -half (ofFloat (Math.Sqrt(toFloat (halved (2 * half) a))))) (fun y ->
            halved 1 (add y (divide a y)))

let private circular first shift a =
    require (Math.Abs(toFloat a) < 100.0)
    let square = negate (multiply a a)
    series first (fun k -> over ((2 * k + shift) * (2 * k + shift - 1)) square)

let sin a = circular a 1 a

let cos a = circular one 0 a
