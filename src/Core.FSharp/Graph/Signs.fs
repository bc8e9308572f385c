namespace Termwise.Core

open System

/// What an expression's elements may be wherever they are defined, in exact arithmetic.
/// A nonzero complex number counts as both negative and positive.
[<Flags>]
type Signs =
    | None = 0
    | Negative = 1
    | Zero = 2
    | Positive = 4
    | Fractional = 8

/// The signs of a result, from those of its operands.
module SignOf =
    let anything: Signs = Signs.Negative ||| Signs.Zero ||| Signs.Positive ||| Signs.Fractional

    let private may (wanted: Signs) (signs: Signs) : bool = signs &&& wanted <> Signs.None

    let private onlyIf (condition: bool) (signs: Signs) : Signs = if condition then signs else Signs.None

    let number (value: Numerics.Complex) : Signs =
        if value.Imaginary <> 0.0 || Double.IsNaN value.Real then
            Signs.Negative ||| Signs.Positive ||| Signs.Fractional
        else
            onlyIf (value.Real < 0.0) Signs.Negative
            ||| onlyIf (value.Real = 0.0) Signs.Zero
            ||| onlyIf (value.Real > 0.0) Signs.Positive
            ||| onlyIf (not (Double.IsInteger value.Real)) Signs.Fractional

    let sum (a: Signs) (b: Signs) : Signs =
        let either = a ||| b
        let cancels = may Signs.Negative either && may Signs.Positive either
        (either &&& ~~~Signs.Zero) ||| onlyIf (cancels || may Signs.Zero (a &&& b)) Signs.Zero

    let product (a: Signs) (b: Signs) : Signs =
        let both first second = may first a && may second b
        ((a ||| b) &&& (Signs.Zero ||| Signs.Fractional))
        ||| onlyIf (both Signs.Positive Signs.Positive || both Signs.Negative Signs.Negative) Signs.Positive
        ||| onlyIf (both Signs.Positive Signs.Negative || both Signs.Negative Signs.Positive) Signs.Negative

    let magnitude (a: Signs) : Signs = (a &&& Signs.Zero) ||| Signs.Positive ||| Signs.Fractional

    /// The least of two values, where `low` is the sign that wins and `high` the one that loses.
    let extreme (low: Signs) (high: Signs) (a: Signs) (b: Signs) : Signs =
        let reachesZero = may (Signs.Zero ||| high)
        ((a ||| b) &&& (low ||| Signs.Fractional))
        ||| (a &&& b &&& high)
        ||| onlyIf (may Signs.Zero (a ||| b) && reachesZero a && reachesZero b) Signs.Zero
