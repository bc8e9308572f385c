module Core.Tests.SimplifyTests

open Swensen.Unquote
open Termwise.Core
open Xunit

let private sample (seed: int) =
    let sampler = Sampler seed
    let expression = sampler.Expression(sampler.Element(), sampler.Shape(), 4)
    expression, sampler.Inputs [| expression |]

[<Sampled>]
let ``Simplifying keeps the value, the shape and the element type`` (seed: int) =
    let expression, inputs = sample seed
    let optimised = Pipeline.simplify settings [| expression |]
    for result in [ optimised.Roots[0]; optimised.Simplified[0] ] do
        Assert.True(
            agree 1e-9 (valueIn inputs result) (valueIn inputs expression),
            $"{show expression} gave {show result}"
        )
    Assert.Empty optimised.Journal.Warnings

[<Sampled>]
let ``Simplifying twice changes nothing more`` (seed: int) =
    let once = simplify (fst (sample seed))
    let twice = simplify once
    Assert.True(identical once twice, $"{show once} gave {show twice}")

[<Sampled>]
let ``Each normalising step keeps the value at every node`` (seed: int) =
    let expression, inputs = sample seed
    let flat = Rewriting.toFixpoint { Normalise = (fun _ -> Normal.arrange); Rules = RuleIndex [] }
    let nodes = Graph.postOrder (Build.run (flat (Build.run (Build.internAll [| expression |]))))
    let unshared _ = false
    for step in [ Numbers.fold; Normal.asWritten unshared; Normal.full unshared; Selection.compose ] do
        for node in nodes |> Array.filter (fun node -> not (obj.ReferenceEquals(step node, node))) do
            Assert.True(
                agree 1e-11 (valueIn inputs (step node)) (valueIn inputs node),
                $"{show node} gave {show (step node)}"
            )

[<Theory>]
[<InlineData("x + (y + t)", "(t + y) + x")>]
[<InlineData("x + x + 2 * x + y - y", "4 * x")>]
[<InlineData("x * y * x / y", "x^2")>]
[<InlineData("(x + y) - (x + y)", "0")>]
[<InlineData("x + y + t - y", "x + t")>]
[<InlineData("2 * x * 3 + 1 + 2", "6 * x + 3")>]
[<InlineData("6 * x / 3 + y / 4", "2 * x + 0.25 * y")>]
[<InlineData("-x * -y * -t", "-(x * y * t)")>]
[<InlineData("log(1 + x^2 + y^2)", "log1p(x^2 + y^2)")>]
[<InlineData("y * exp(x) / (1 + exp(x))", "y * sigmoid(x)")>]
[<InlineData("sin(x + y + t)^2 + cos(t + y + x)^2", "1")>]
[<InlineData("ft(z) - 1 + ft(s)", "ft(z + s) - 1")>]
[<InlineData("ift(ft(z) / p)", "z / p")>]
[<InlineData("x * y / (x * y)", "1")>]
[<InlineData("x * y * t / (x * y)", "t")>]
[<InlineData("sin(x)^2 + y + cos(x)^2", "1 + y")>]
[<InlineData("3 * sin(x)^2 + 3 * cos(x)^2", "3")>]
[<InlineData("ift(x * ft(z))", "x * z")>]
[<InlineData("norm2sq(ft(z))", "4 * norm2sq(z)")>]
[<InlineData("rotate(rotate(u, [1]), [3])", "u")>]
[<InlineData("u[1:][::2]", "u[1::2]")>]
[<InlineData("transpose(transpose(a))", "a")>]
[<InlineData("re(complex(u, v) * complex(u, -v))", "u^2 + v^2")>]
[<InlineData("a @ b @ u", "a @ (b @ u)")>]
[<InlineData("a @ u + a @ v", "a @ (u + v)")>]
[<InlineData("ft(z) + ft(s)", "ft(z + s)")>]
[<InlineData("u * v + u * w", "u * (v + w)")>]
[<InlineData("1 + 2 * x + 3 * x^2 + 4 * x^3", "1 + x * (2 + x * (3 + 4 * x))")>]
[<InlineData("piecewise(2, [0], log(x), x)", "x")>]
let ``Two ways to write one thing end as one node`` (text: string) (simpler: string) =
    show (simplify (parse text)) =! show (simplify (parse simpler))

[<Theory>]
[<InlineData("log(1 + x)", 1e-20, 1e-20, 1.0)>]
[<InlineData("exp(x) - 1", 1e-20, 1e-20, 1.0)>]
[<InlineData("1 - cos(x)", 1e-10, 5e-21, 1e-10)>]
[<InlineData("-log(1 / (1 + exp(-x)))", -800.0, 800.0, -1.0)>]
[<InlineData("-log(1 - 1 / (1 + exp(-x)))", 800.0, 800.0, 1.0)>]
[<InlineData("log(exp(x) / (1 + exp(x)))", -800.0, -800.0, 1.0)>]
[<InlineData("log(1 + exp(x))", 800.0, 800.0, 1.0)>]
[<InlineData("log(exp(x) + exp(2 * x))", 800.0, 1600.0, 2.0)>]
[<InlineData("(x - 1e8)^2", 100000001.0, 1.0, 2.0)>]
[<InlineData("1 - exp(-22 * x)", 100.0, 1.0, 0.0)>]
[<InlineData("1 - erf(x)", 10.0, 2.088487583762545e-45, -4.197656231354417e-44)>]
[<InlineData("0.5 + 0.5 * erf(x)", -10.0, 1.0442437918812724e-45, 2.0988281156772085e-44)>]
[<InlineData("log((1 + erf(x)) / 2)", -10.0, -103.57303620540483, 20.099024116734604)>]
[<InlineData("log(1 + erf(x))", -10.0, -102.87988902484489, 20.099024116734604)>]
let ``A delicate formula keeps its digits`` (text: string) (x: float) (value: float) (slope: float) =
    let optimised = Pipeline.withGradient settings (parse text) [| parse "x" |]
    for node, expected in [ optimised.Roots[0], value; optimised.Derived[0], slope ] do
        let found = valueAt [ "x", x ] node
        test <@ abs (found - expected) <= 1e-12 * abs expected @>

[<Theory>]
[<InlineData("exp(log(x))")>]
[<InlineData("sqrt(x)^2")>]
[<InlineData("sqrt(x) * sqrt(x)")>]
[<InlineData("(x^0.25)^4")>]
let ``A limit on the domain stays`` (text: string) =
    test <@ System.Double.IsNaN(valueAt [ "x", -1.0 ] (simplify (parse text))) @>

[<Theory>]
[<InlineData("x + y + t")>]
[<InlineData("x - y + (t - p)")>]
[<InlineData("log(1 - x + y)")>]
[<InlineData("x + y + 1e-20 * x")>]
[<InlineData("1 + x + 1e-20")>]
[<InlineData("x / 10")>]
[<InlineData("x / y / y")>]
[<InlineData("t / x^2")>]
[<InlineData("x * y * x")>]
[<InlineData("0.5 * x * x")>]
[<InlineData("1e200 * (1e200 * x)")>]
[<InlineData("sum(u / d)")>]
[<InlineData("sum(u - d)")>]
[<InlineData("dot(u / p, v / p)")>]
[<InlineData("(1e-160 * a) @ (p * u)")>]
[<InlineData("x - 1 + 1e-20 * x^2 + 1e-30 * x^3")>]
let ``What could overflow, underflow or cancel in another order stays as written`` (text: string) =
    show (simplify (parse text)) =! text
