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
