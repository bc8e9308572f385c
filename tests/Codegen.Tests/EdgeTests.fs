/// Ties, kinks and special values, where a compiled program must do just what the interpreter does.
module Termwise.Codegen.Tests.EdgeTests

open System
open Xunit
open Termwise.Core
open Termwise.Codegen
open Termwise.Codegen.Tests.Support

let private special = [|
    0.0
    1.0
    -1.0
    0.1
    3.0
    0.1 * 3.0
    -2.5
    800.0
    -800.0
    1e-200
    1e200
    infinity
    -infinity
    nan
|]

let private pairs = special.Length * special.Length

/// x and y run through all pairs of the special values.
let private input (node: Node) =
    let pick (k: int) =
        special[if Op.name node.Op = "x" then k / special.Length else k % special.Length]
    Tensor.real node.Shape (Array.init node.Count pick)

let private check (signature: Signature) =
    let wanted = interpret input signature
    for width in [ 2; 4; 8 ] do
        let got = run input (Compiler.Jit(signature, 1, { Target.standard with Width = width }))
        for k in 0 .. wanted.Length - 1 do
            if
                not (
                    wanted[k].Equals got[k]
                    || Double.IsFinite wanted[k] && abs (wanted[k] - got[k]) <= 1e-14 * abs wanted[k]
                )
            then
                let x, y = special[k % pairs / special.Length], special[k % special.Length]
                Assert.Fail $"output {k / pairs} at x = {x}, y = {y}, width {width}: {got[k]} and not {wanted[k]}"

let private sumOf (text: string) =
    objective $"variable x: real[{pairs}]; variable y: real[{pairs}]; minimize sum({text})"

[<Theory>]
[<InlineData("min(x, y)")>]
[<InlineData("max(3 * x, y)")>]
[<InlineData("abs(3 * x - y)")>]
[<InlineData("sign(x) + y")>]
[<InlineData("piecewise(x, [0, 1], y, 2 * y, x)")>]
[<InlineData("piecewise(x, [0], y, sqrt(x))")>]
[<InlineData("piecewise(3 * x - y, [-1, 0], log(-x), 1, y)")>]
let ``kinks and branches have the interpreter's values and slopes`` (text: string) =
    let total = sumOf text
    let slopes = (withGradient false total).Roots[1..]
    check (ofRoots (Array.append total.Operands slopes))

[<Theory>]
[<InlineData("sigmoid(x) + 0 * y")>]
[<InlineData("softplus(-x)")>]
[<InlineData("x^y")>]
[<InlineData("x^3")>]
[<InlineData("abs(x)^-1.5")>]
[<InlineData("x / y")>]
[<InlineData("abs(complex(x, 1e-200))")>]
[<InlineData("shift(log(x), [3]) + y")>]
let ``lowered functions keep their whole range`` (text: string) = check (ofRoots (sumOf text).Operands)
