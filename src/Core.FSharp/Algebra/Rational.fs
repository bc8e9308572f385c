namespace Termwise.Core

open System
open System.Globalization
open System.Numerics

/// An exact fraction in lowest terms, with a positive denominator.
[<NoComparison>]
type Rational = private {
    Above: BigInteger
    Below: BigInteger
} with

    static member Of(numerator: BigInteger, denominator: BigInteger) : Rational =
        if denominator.IsOne then
            { Above = numerator; Below = denominator }
        elif denominator.IsZero then
            raise (DivideByZeroException())
        else
            let common = BigInteger.GreatestCommonDivisor(numerator, denominator) * BigInteger denominator.Sign
            { Above = numerator / common; Below = denominator / common }

    member value.Numerator: BigInteger = value.Above
    member value.Denominator: BigInteger = value.Below
    member value.Sign: int = value.Above.Sign

    static member (+)(a: Rational, b: Rational) : Rational =
        Rational.Of(a.Above * b.Below + b.Above * a.Below, a.Below * b.Below)
    static member (~-)(a: Rational) : Rational = { a with Above = -a.Above }
    static member (-)(a: Rational, b: Rational) : Rational = a + -b
    static member (*)(a: Rational, b: Rational) : Rational = Rational.Of(a.Above * b.Above, a.Below * b.Below)
    static member (/)(a: Rational, b: Rational) : Rational = Rational.Of(a.Above * b.Below, a.Below * b.Above)

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Rational =
    let ofInt (value: int) : Rational = Rational.Of(BigInteger value, BigInteger.One)

    let zero: Rational = ofInt 0

    let one: Rational = ofInt 1

    let private scaled (radix: int) (exponent: int) (digits: BigInteger) : Rational =
        let scale = BigInteger.Pow(BigInteger radix, abs exponent)
        if exponent >= 0 then Rational.Of(digits * scale, BigInteger.One) else Rational.Of(digits, scale)

    /// The exact value of a finite double.
    let ofFloat (value: float) : Rational =
        let exponent = if value = 0.0 then 0 else Math.ILogB value - 52
        scaled 2 exponent (BigInteger(Math.ScaleB(value, -exponent)))

    /// The fraction that a finite double was written for: 0.1 is a tenth, and 1 / 3 a third.
    /// It is a fraction of small numbers that rounds to the double, or else the shortest decimal that does.
    let intended (value: float) : Rational =
        let fits (below: int) = abs value < 1e6 && round (value * float below) / float below = value
        match Seq.tryFind fits (seq { 1..1000 }) with
        | Some below -> Rational.Of(BigInteger(round (value * float below)), BigInteger below)
        | None when Double.IsInteger value && abs value < 1e18 -> ofFloat value
        | None ->
            let parts = value.ToString("R", CultureInfo.InvariantCulture).Split 'E'
            let decimals = if parts[0].Contains '.' then parts[0].Length - 1 - parts[0].IndexOf '.' else 0
            let exponent = if parts.Length > 1 then int parts[1] else 0
            scaled 10 (exponent - decimals) (BigInteger.Parse(parts[0].Replace(".", ""), CultureInfo.InvariantCulture))

    /// The nearest double.
    let toFloat (value: Rational) : float =
        let above = BigInteger.Abs value.Numerator
        let shift = 62 - int (above.GetBitLength() - value.Denominator.GetBitLength())
        let struct (quotient, remainder) = BigInteger.DivRem(above <<< max shift 0, value.Denominator <<< max -shift 0)
        // The lowest bit stands for the remainder, so that a value just past a tie is not rounded as one.
        let bits = int64 quotient ||| (if remainder.IsZero then 0L else 1L)
        float value.Sign * Math.ScaleB(float bits, -shift)
