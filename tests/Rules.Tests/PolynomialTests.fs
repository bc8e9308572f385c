module Termwise.Rules.Tests.PolynomialTests

open System
open Xunit
open FsCheck
open FsCheck.Xunit
open Swensen.Unquote
open Termwise.Core

let private polynomial (terms: (sbyte * byte * byte) list) =
    let monomial (x: byte) (y: byte) =
        [ 0, int x % 3; 1, int y % 3 ] |> List.filter (fun (_, exponent) -> exponent > 0)
    Polynomial.ofTerms [ for c, x, y in terms -> monomial x y, Rational.ofInt (int c) / Rational.ofInt 6 ]

[<Property(Replay = "1,1")>]
let ``equal polynomials are equal data`` a b c =
    let a, b, c = polynomial a, polynomial b, polynomial c
    Polynomial.multiply a (Polynomial.add b c) = Polynomial.add (Polynomial.multiply c a) (Polynomial.multiply a b)

[<Property(Replay = "1,1")>]
let ``a product divides by its factor`` a b =
    let a, b = polynomial a, polynomial b
    Polynomial.tryDivide (Polynomial.multiply a b) b = (if Polynomial.isZero b then None else Some a)

[<Property(Replay = "1,1", MaxTest = 500)>]
let ``a double survives the way through a fraction`` (NormalFloat digits) (exponent: sbyte) =
    let value = Math.ScaleB(digits, 4 * int exponent)
    Rational.toFloat (Rational.ofFloat value) = value
    && Rational.toFloat (Rational.intended value) = value

[<Fact>]
let ``a double is read as the fraction that it was written for`` () =
    test <@ Rational.intended 0.1 + Rational.intended 0.2 = Rational.intended 0.3 @>
    test <@ Rational.intended (1.0 / 3.0) * Rational.ofInt 3 = Rational.one @>

[<Fact>]
let ``a polynomial past the limit is refused`` () =
    let wide = Polynomial.sum (List.init 300 Polynomial.atom)
    Assert.Throws<IllFormedException>(fun () -> Polynomial.power 8 wide :> obj) |> ignore
