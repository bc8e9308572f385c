module Core.Tests.DerivativeTests

open Swensen.Unquote
open Termwise.Core
open Xunit

let private inner (a: Tensor) (b: Tensor) =
    Seq.init a.Count (fun k -> (System.Numerics.Complex.Conjugate a[k] * b[k]).Real) |> Seq.sum

let private directionsFor (sampler: Sampler) (variables: Node[]) =
    variables |> Array.map (fun x -> sampler.Tensor(x.Element, x.Shape))

let private gradientMatchesDifferences (simplifies: bool) (seed: int) =
    let sampler = Sampler seed
    let objective = sampler.Objective 3
    let variables, inputs = variablesOf objective, sampler.Inputs [| objective |]
    let directions = directionsFor sampler variables
    let at (step: float) =
        let move (point: Map<string, Tensor>) (x: Node) (v: Tensor) =
            point.Change(
                Op.name x.Op,
                Option.map (fun start -> Tensor.init x.Element x.Shape (fun k -> start[k] + step * v[k]))
            )
        (valueIn (Array.fold2 move inputs variables directions) objective).Re[0]
    let gradient = (Pipeline.withGradient { settings with Simplify = simplifies } objective variables).Derived
    let slope = Array.map2 (valueIn inputs >> inner) gradient directions |> Array.sum
    let difference = (at 1e-6 - at -1e-6) / 2e-6
    Assert.True(
        abs (slope - difference) <= 1e-6 * (1.0 + abs slope + abs (at 0.0)),
        $"{slope}, not {difference}: {show objective}"
    )

[<Sampled>]
let ``The gradient as written matches finite differences`` (seed: int) = gradientMatchesDifferences false seed

[<Sampled>]
let ``The optimised gradient matches finite differences`` (seed: int) = gradientMatchesDifferences true seed

[<Sampled>]
let ``Forward and reverse mode are adjoint: <w, J v> = <Jt w, v>`` (seed: int) =
    let sampler = Sampler seed
    let output = sampler.Expression(sampler.Element(), sampler.Shape(), 1 + abs seed % 3)
    let variables, inputs = variablesOf output, sampler.Inputs [| output |]
    let v, w = directionsFor sampler variables, sampler.Tensor(output.Element, output.Shape)
    let pushed = Build.run (Forward.pushForward book (Array.zip variables (Array.map Draft.constant v)) [| output |])
    let pulled = Build.run (Reverse.pullBack book [| output, Draft.constant w |] variables)
    let left, right = inner w (valueIn inputs pushed[0]), Array.map2 (valueIn inputs >> inner) pulled v |> Array.sum
    Assert.True(near 1e-10 left right, $"{left}, not {right}: {show output}")

[<Theory>]
[<InlineData("abs(x)", 0.0)>]
[<InlineData("sign(x)", 0.0)>]
[<InlineData("norm(x * [1, 2])", 0.0)>]
[<InlineData("norm1(ft(x * [1, 2]))", 0.0)>]
[<InlineData("max(2 * x, 3 * x)", 2.0)>]
[<InlineData("min(3 * x, 2 * x)", 3.0)>]
[<InlineData("y ^ (x + 2)", 0.0)>]
[<InlineData("piecewise(x, [0], 5 * x, log(x))", 5.0)>]
[<InlineData("piecewise(x, [1], x, sqrt(x - 1) * exp(sqrt(x - 1)))", 1.0)>]
[<InlineData("sum(piecewise([1, -1], [0], 0, rotate(sqrt(x + [-1, 4]), [1])))", 0.25)>]
let ``A kink or an untaken branch has its stated slope at 0`` (text: string) (expected: float) =
    let objective, x = parse text, parse "x"
    let reverse simplifies =
        (Pipeline.withGradient { settings with Simplify = simplifies } objective [| x |]).Derived[0]
    let slopes = [ reverse true; reverse false; Build.run (Calculus.diff book objective x None) ]
    slopes |> List.map (valueAt [ "x", 0.0; "y", 0.0 ]) =! List.replicate 3 expected

/// The slope in x in reverse mode, with and without the rules, and in forward mode, where y and p are 0 and q is 1.
let private slopesAt (point: float) (text: string) =
    let objective, x = parse text, parse "x"
    let reverse simplifies =
        (Pipeline.withGradient { settings with Simplify = simplifies } objective [| x |]).Derived[0]
    [ reverse true; reverse false; Build.run (Calculus.diff book objective x None) ]
    |> List.map (valueAt [ "x", point; "y", 0.0; "p", 0.0; "q", 1.0 ])

[<Theory>]
// Roots and powers of what a zero datum holds still
[<InlineData("sqrt(2 * x * p)", 1.0, 0.0)>]
[<InlineData("sum(sqrt(x * [0, 4]))", 1.0, 1.0)>]
[<InlineData("(p / x)^0.5 + (p / q)^x", 0.5, 0.0)>]
[<InlineData("1 / (1 + (p / x)^x)", 0.5, 0.0)>]
[<InlineData("(x * (1 - exp(-x * p)))^0.7", 2.0, 0.0)>]
[<InlineData("acos(1 - x * p) + acosh(1 + p * x)", 2.0, 0.0)>]
[<InlineData("sum(sqrt([[0, 0], [2, 2]] @ (x * [1, 1])))", 1.0, 1.0)>]
[<InlineData("sum(sqrt(shift(x * [4, 9], [1])))", 1.0, 1.0)>]
[<InlineData("sqrt(max(x, 0))", -1.0, 0.0)>]
// Cusps times a smooth zero
[<InlineData("x * sqrt(x)", 0.0, 0.0)>]
[<InlineData("sin(x) * (2 + x^0.3)", 0.0, 2.0)>]
[<InlineData("x / (2 + sqrt(x))", 0.0, 0.5)>]
[<InlineData("p * sqrt(x) + x", 0.0, 1.0)>]
// Functions that level off
[<InlineData("exp(-exp(x))", 800.0, 0.0)>]
[<InlineData("exp(-x * exp(x))", 709.0, 0.0)>]
[<InlineData("1 / (1 + 2 * exp(x))^2", 800.0, 0.0)>]
[<InlineData("x + tanh(x * cosh(x)) + atan(sinh(x))", 800.0, 1.0)>]
[<InlineData("sqrt(x * exp(-x))", 800.0, 0.0)>]
[<InlineData("x / (1 + (x / p)^x)", 2.0, 0.0)>]
[<InlineData("sigmoid(x * (log(p) - log(x)))", 2.0, 0.0)>]
// Tails
[<InlineData("sigmoid(x)", 40.0, 4.248354255291589e-18)>]
[<InlineData("tanh(x)", -20.0, 1.6993417021166355e-17)>]
[<InlineData("asinh(x)", 1e200, 1e-200)>]
[<InlineData("norm(x * [3, 4])", 1e-200, 5.0)>]
let ``A slope is right where the limits of the parts settle it`` (text: string) (point: float) (expected: float) =
    for slope in slopesAt point text do
        test <@ abs (slope - expected) <= 1e-14 * expected @>

[<Theory>]
[<InlineData("cos(sqrt(x))")>]
[<InlineData("sqrt(x) * sqrt(2 * x)")>]
[<InlineData("(1 + x) * cos(sqrt(x))")>]
[<InlineData("(x^3)^(1 / 3)")>]
[<InlineData("atan(1 / x)")>]
[<InlineData("1 / (exp(x) + 1 / x)")>]
[<InlineData("exp(q * log(x))")>]
let ``A slope that the parts leave open is not called 0`` (text: string) =
    test <@ slopesAt 0.0 text |> List.forall System.Double.IsNaN @>

[<Theory>]
[<InlineData("diff(grad(abs(x)^2, x), x)", 2.0)>]
[<InlineData("diff(grad(abs(x) * abs(x), x), x)", 2.0)>]
[<InlineData("grad(grad(norm(x * [1, 2])^2, x), x)", 10.0)>]
[<InlineData("grad(grad(abs(complex(x, 2 * x))^2, x), x)", 10.0)>]
[<InlineData("grad(grad(y * sqrt(1 + x), x), y)", 0.5)>]
[<InlineData("grad(grad((exp(-exp(x)) - exp(-1))^2, x), x) * exp(2)", 2.0)>]
let ``A second derivative is right where a factor is 0`` (text: string) (expected: float) =
    test <@ near 1e-14 (valueAt [ "x", 0.0; "y", 0.0 ] (parse text)) expected @>

[<Fact>]
let ``Derivatives that are nested without end are refused at a stated limit`` () =
    let nested = List.fold (fun inner _ -> $"grad({inner}, x)") "sin(x) * exp(x^2) / (1 + x^2)" [ 1..40 ]
    Assert.Contains("the limit is 100000 operators", refusal (fun () -> parse nested))

[<Theory>]
[<InlineData(4)>]
[<InlineData(30)>]
[<InlineData(300)>]
let ``A product and its gradient take three multiplications a factor`` (n: int) =
    let product = List.init n (fun k -> Draft.variable $"x{k}" Real []) |> List.reduce (Draft.multiply)
    test <@ (costWithGradient product).Multiplications <= 3.0 * float n - 4.0 @>

[<Fact>]
let ``A quotient divides once for its value, and once for all of its gradient`` () =
    let objective = parse "sin(x * y + 1) / (1 + x + y)"
    let optimised = Pipeline.withGradient settings objective (variablesOf objective)
    let quotients = Graph.postOrder (Array.append optimised.Roots optimised.Derived) |> Array.filter _.Op.IsDivide
    Array.map show quotients =! [| "sin(1 + x * y) / (1 + x + y)"; "1 / (1 + x + y)" |]
