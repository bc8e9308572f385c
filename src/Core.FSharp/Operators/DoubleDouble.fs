namespace Termwise.Core

open System

/// A finite number of about 31 digits, as the nearest double and the rest.
[<Struct; NoComparison; NoEquality>]
type DoubleDouble(high: float, low: float) =
    member _.High: float = high
    member _.Low: float = low

    static member Of(value: float) : DoubleDouble = DoubleDouble(value, 0.0)

    /// The exact sum.
    static member private Sum(a: float, b: float) : DoubleDouble =
        let sum = a + b
        let fromB = sum - a
        DoubleDouble(sum, (a - (sum - fromB)) + (b - fromB))

    static member (~-)(a: DoubleDouble) : DoubleDouble = DoubleDouble(-a.High, -a.Low)

    static member (+)(a: DoubleDouble, b: DoubleDouble) : DoubleDouble =
        let highs = DoubleDouble.Sum(a.High, b.High)
        DoubleDouble.Sum(highs.High, highs.Low + (a.Low + b.Low))

    static member (-)(a: DoubleDouble, b: DoubleDouble) : DoubleDouble = a + -b

    static member (*)(a: DoubleDouble, b: DoubleDouble) : DoubleDouble =
        let product = a.High * b.High
        DoubleDouble.Sum(product, Math.FusedMultiplyAdd(a.High, b.High, -product) + (a.High * b.Low + a.Low * b.High))

    static member (/)(a: DoubleDouble, b: DoubleDouble) : DoubleDouble =
        let quotient = a.High / b.High
        let remainder = Math.FusedMultiplyAdd(-quotient, b.High, a.High) + (a.Low - quotient * b.Low)
        DoubleDouble.Sum(quotient, remainder / b.High)
