module Core.Tests.CalculusTests

open Swensen.Unquote
open Termwise.Core
open Xunit

[<Theory>]
[<InlineData("diff(x * diff(x + y, y), x)", "1")>]
[<InlineData("diff(diff(diff(x^5, x), x), x)", "60 * x^2")>]
[<InlineData("diff(grad(sum(u^3), u), u, v)", "6 * u * v")>]
[<InlineData("grad(norm2sq(z - m), z)", "2 * (z - m)")>]
[<InlineData("diff(p * sin(u * p), p)", "sin(u * p) + p * u * cos(u * p)")>]
[<InlineData("diff(ft(z * z), z, s)", "ft(2 * z * s)")>]
[<InlineData("subst(sin(u * v), u, v^2)", "sin(v^3)")>]
[<InlineData("subst(x - y, x, x + y)", "x")>]
[<InlineData("taylor(exp(x), x, 0, 3)", "1 + x + x^2 / 2 + x^3 / 6")>]
[<InlineData("taylor(x^3 * y, x, p, 7)", "x^3 * y")>]
[<InlineData("taylor(x^2.5, x, 0, 2)", "0")>]
[<InlineData("taylor(exp(1i * x * u), x, 0, 2)", "1 + 1i * x * u - (x * u)^2 / 2")>]
[<InlineData("taylor(abs(x) + max(x, x^2), x, 3, 4)", "x + x^2")>]
[<InlineData("taylor(y, x, 0, 2)", "y")>]
let ``Calculus gives the known result`` (text: string) (expected: string) =
    test <@ sameValue (parse text) (parse expected) @>

[<Fact>]
let ``A gradient inside a model is taken after stabilising`` () =
    valueAt [ "x", 800.0 ] (parse "grad(log(1 + exp(x)), x)") =! 1.0

[<Fact>]
let ``Substituting folds what became constant`` () =
    show (parse "subst(y * exp(x) + sin(x) * t + piecewise(x, [1], 2, log(t)), x, 0)")
    =! show (simplify (parse "2 + y"))

[<Sampled>]
let ``Taylor coefficients are the repeated derivatives`` (seed: int) =
    let sampler, t = Sampler seed, parse "t"
    let body = sampler.Expression(sampler.Element(), sampler.Shape(), 2)
    let inputs = sampler.Inputs [| body |]
    let along (node: Node) rebuilt =
        if node.Op.IsVariable then
            Draft.add node (Draft.multiply t (Draft.number (float (node.Hash % 7UL) / 7.0)))
        else
            rebuilt
    let curve = (Build.run (Graph.transform along [| body |]))[0]
    let series = Build.run (Calculus.taylor book curve t (Draft.number 0.0) 3)
    let derivatives =
        List.replicate 3 ()
        |> List.scan
            (fun (f, g) () -> Build.run (Calculus.diff book f t None), Build.run (Calculus.diff book g t None))
            (series, curve)
    for found, expected in derivatives do
        let at = valueIn (inputs.Add("t", scalar 0.0))
        Assert.True(agree 1e-8 (at found) (at expected), show curve)

[<Theory>]
[<InlineData "solve(k, exp(t * u))">]
[<InlineData "logdet(k + 1i * t * c)">]
[<InlineData "cholesky(k)">]
let ``A factorisation has a Taylor series`` (text: string) =
    let t, curve = parse "t", parse (text.Replace("(k", "(exp(t * a) + b + 9 * eye(4)"))
    let series = Build.run (Calculus.taylor book curve t (Draft.number 0.0) 5)
    let at = valueIn (Sampler(1).Inputs([| curve |]).Add("t", scalar 0.02))
    Assert.True(agree 1e-11 (at series) (at curve))

[<Fact>]
let ``A Taylor polynomial grows with the square of its degree`` () =
    let size (degree: int) =
        (Cost.measure [| parse $"taylor(exp(y / (1 - x) + sin(x * y)), x, t, {degree})" |]).Operators
    test <@ size 40 <= 5 * size 20 && size 40 <= 12_000 @>

[<Fact>]
let ``The adjoint of a linear map moves it across an inner product`` () =
    let adjoint text x w = Build.run (Calculus.adjoint book (parse text) (parse x) (parse w))
    test <@ sameValue (adjoint "d * ft(z)" "z" "s") (parse "4 * ift(d * s)") @>
    test <@ sameValue (adjoint "a @ rotate(u, [1]) - u" "u" "w") (parse "rotate(w @ a, [-1]) - w") @>
    for text in [ "u * u"; "u + 1"; "sin(u)"; "v"; "inject(u[:2], v[:2])" ] do
        Assert.Contains("not linear in 'u'", refusal (fun () -> adjoint text "u" "w"))

[<Theory>]
[<InlineData("grad(u, u)", "real scalar")>]
[<InlineData("grad(x, 2 * x)", "variable or a parameter")>]
[<InlineData("diff(u, u)", "needs a direction")>]
[<InlineData("subst(x, x, u)", "must be a real scalar")>]
[<InlineData("taylor(log(x), x, 0, 3)", "no Taylor polynomial")>]
[<InlineData("taylor(x, x, 0, 1000)", "degree")>]
[<InlineData("integrate(u, u)", "real scalar")>]
let ``A misuse is refused with its cause`` (text: string) (cause: string) =
    Assert.Contains(cause, refusal (fun () -> parse text))

[<Theory>]
[<InlineData("(x - y) * (x * t + 2)", "x^2 * t - x * y * t + 2 * x - 2 * y")>]
[<InlineData("(x + y)^3 - (x - y)^3", "2 * y * (y^2 + 3 * x * x)")>]
[<InlineData("(0.1 * x + 0.2 * x) * 10", "3 * x")>]
[<InlineData("(x / 3 + 1)^2 * 9", "(x + 3)^2")>]
[<InlineData("(u + 1i * v) * (u - 1i * v)", "u^2 + v^2 + 0i * z")>]
[<InlineData("sin((x + 1)^2) * (1 + y)", "sin(x * (x + 2) + 1) + y * sin(1 + x^2 + 2 * x)")>]
[<InlineData("(u + x) * x - u * x", "x^2 + 0 * v")>]
let ``Equal polynomials expand to the identical node`` (first: string) (second: string) =
    test <@ identical (parse $"expand({first})") (parse $"expand({second})") @>

[<Sampled>]
let ``Expanding and nesting keep the value`` (seed: int) =
    let sampler = Sampler seed
    let expression = sampler.Expression(sampler.Element(), sampler.Shape(), 2)
    for form in [ Calculus.expand; Calculus.horner ] do
        Assert.True(sameValue (Build.run (form expression)) expression, show expression)

[<Fact>]
let ``Horner's form takes out the commonest variable first`` () =
    let nested = parse "horner(x^3 * y^2 + 2 * x^2 * y^2 + 3 * x^2 * y + 4 * x * y + 5 * x + 6)"
    (Cost.measure [| nested |]).Multiplications =! 4.0

[<Fact>]
let ``A polynomial and its slope take two multiplications a degree`` () =
    let terms = [ for k in 0..20 -> $"{k + 2} * x^{k}" ]
    test <@ (costWithGradient (parse (String.concat " + " terms))).Multiplications <= 40.0 @>

[<Theory>]
[<InlineData("expand((x + y + t + p + q)^1000)")>]
[<InlineData("expand((x + 1)^1e12)")>]
let ``An expansion past the limit is refused`` (text: string) =
    Assert.Contains("too large to expand", refusal (fun () -> parse text))

[<Theory>]
[<InlineData("(x + 0.123456789)^1500")>]
[<InlineData("((x + 0.123456789)^40 + y)^30")>]
let ``An expansion whose coefficients grow too long is refused at a stated limit`` (text: string) =
    Assert.Contains("the limit is", refusal (fun () -> parse $"expand({text})"))
