module Core.Tests.SpecialFunctionTests

open System
open Swensen.Unquote
open Termwise.Core
open Xunit

let private valueOf (name: string) (x: float) = valueAt [ "x", x ] (parse $"{name}(x)")

/// The expected values are mpmath's, at 50 digits.
[<Theory>]
[<InlineData("erf", 1e-300, 1.1283791670955126e-300)>]
[<InlineData("erf", -0.7, -0.6778011938374184)>]
[<InlineData("erf", 2.999, 0.9999777698314002)>]
[<InlineData("erf", 3.0, 0.9999779095030014)>]
[<InlineData("erfc", -3.5, 1.9999992569016276)>]
[<InlineData("erfc", 0.5, 0.4795001221869535)>]
[<InlineData("erfc", 2.999, 2.2230168599834058e-05)>]
[<InlineData("erfc", 3.0, 2.209049699858544e-05)>]
[<InlineData("erfc", 26.1, 3.081217493314593e-298)>]
[<InlineData("lgamma", 5e-324, 744.4400719213812)>]
[<InlineData("lgamma", 1.0000000000000002, -1.2816762426960008e-16)>]
[<InlineData("lgamma", 1.00000001, -5.772156531688512e-09)>]
[<InlineData("lgamma", 1.9999999999, -4.2278437004755317e-11)>]
[<InlineData("lgamma", 7.3, 7.147892523022248)>]
[<InlineData("lgamma", 1e+300, 6.897755278982137e+302)>]
[<InlineData("lgamma", -0.25, 1.589575312551186)>]
[<InlineData("lgamma", -2.4570247, 5.792758455100296e-08)>]
[<InlineData("lgamma", -1000000.5, -12815524.147683937)>]
[<InlineData("digamma", 1e-10, -10000000000.577215)>]
[<InlineData("digamma", 1.4616321449683, -6.02550050576728e-14)>]
[<InlineData("digamma", 50.5, 3.912039670928392)>]
[<InlineData("digamma", 1e+300, 690.7755278982137)>]
[<InlineData("digamma", -0.504083, 7.388256696842615e-08)>]
[<InlineData("digamma", -1000000.25, 16.957103961553827)>]
[<InlineData("cbrt", 5e-324, 1.7031839360032603e-108)>]
[<InlineData("cbrt", 1.7e+308, 5.539658256754465e+102)>]
let ``The interpreter is within an ulp, in tails and beside roots too`` (name: string) (x: float) (expected: float) =
    Assert.InRange(valueOf name x, Math.BitDecrement expected, Math.BitIncrement expected)

[<Fact>]
let ``The interpreter finds whole cube roots exactly`` () =
    let missed = [ -2000.0 .. 2000.0 ] |> List.filter (fun root -> Functions.cbrt.Real(root * root * root) <> root)
    test <@ List.isEmpty missed @>

[<Theory>]
[<InlineData("floor(sigmoid(x))", Signs.Zero ||| Signs.Positive)>]
[<InlineData("floor(-sigmoid(x))", Signs.Negative)>]
[<InlineData("floor(sign(exp(x)))", Signs.Positive)>]
let ``Rounding down reaches 0 only from a positive fraction`` (text: string) (expected: Signs) =
    Assert.Equal(expected, (parse text).Signs)
