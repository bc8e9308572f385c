/// Optimising never makes an answer worse: where plain doubles in the written order are accurate, so is the program.
module Termwise.Codegen.Tests.ContractTests

open System
open Termwise.Core
open Termwise.Codegen
open Termwise.Codegen.Tests.Support
open Xunit

/// A formula three times: as text, in plain doubles and in wide numbers. A point has a value for each of `names`.
type private Formula = { Text: string; Plain: float[] -> float; Exact: float[] -> Wide.Wide }

let private names = [| "x"; "y"; "u"; "p"; "q" |]

let private literals = [| 1.0; 1.0; 1.0; 2.0; 3.0; 0.5; 10.0; 49.0; 0.1; 1e-20; 1e16; 1e160; 1e-160 |]

let private awkward = [| 1.0; 1.0; 0.0; 0.3; 3.0; 49.0; 40.0; 1e-20; 1e16; 1e160; 1e-160; 0.7311 |]

let private binaries = [|
    for _ in 1..3 do
        "+", (+), Wide.add
        "-", (-), Wide.subtract
    for _ in 1..2 do
        "*", (*), Wide.multiply
        "/", (/), Wide.divide
|]

let private unaries = [|
    "-#", (~-), Wide.negate
    "exp(#)", exp, Wide.exp
    "log(#)", log, Wide.log
    "sqrt(#)", sqrt, Wide.sqrt
    "sin(#)", sin, Wide.sin
    "cos(#)", cos, Wide.cos
    "abs(#)", abs, Wide.abs
    "#^2", (fun x -> x * x), (fun x -> Wide.multiply x x)
    "#^3", (fun x -> x ** 3.0), (fun x -> Wide.multiply x (Wide.multiply x x))
|]

let rec private formula (random: Random) depth =
    let pick (choices: 'T[]) = choices[random.Next choices.Length]
    match random.Next 100 with
    | draw when depth = 0 || draw < 10 ->
        let index, literal = random.Next(names.Length + 2), pick literals
        let plain (point: float[]) = if index < names.Length then point[index] else literal
        {
            Text =
                if index < names.Length then
                    names[index]
                else
                    literal.ToString("R", Globalization.CultureInfo.InvariantCulture)
            Plain = plain
            Exact = plain >> Wide.ofFloat
        }
    | draw when draw < 30 ->
        let (text, plain, exact), a = pick unaries, formula random (depth - 1)
        {
            Text = "(" + text.Replace("#", a.Text) + ")"
            Plain = a.Plain >> plain
            Exact = a.Exact >> exact
        }
    | _ ->
        let (symbol, plain, exact), a, b = pick binaries, formula random (depth - 1), formula random (random.Next depth)
        let a, b = if random.Next 3 = 0 then b, a else a, b
        {
            Text = $"({a.Text} {symbol} {b.Text})"
            Plain = fun point -> plain (a.Plain point) (b.Plain point)
            Exact = fun point -> exact (a.Exact point) (b.Exact point)
        }

/// Values that are often equal or opposite.
let private point (random: Random) =
    let few = Array.init 3 (fun _ -> awkward[random.Next awkward.Length])
    names |> Array.map (fun _ -> few[random.Next 3] * (if random.Next 4 = 0 then -1.0 else 1.0))

[<Literal>]
let private Points = 6

let private isWithin tolerance (exact: float) (found: float) = abs (found - exact) <= tolerance * abs exact

/// How many of the formula's points plain doubles get right, and those of them that the program gets wrong.
let private trial (settings: Settings) (seed: int) =
    let random = Random seed
    let written, points = formula random (2 + seed % 3), Array.init Points (fun _ -> point random)
    let declared =
        names
        |> Array.mapi (fun k name -> (if k < 3 then "variable " else "parameter ") + $"{name}: real[{Points}]; ")
    let root = (objective $"""{String.Concat declared}minimize sum({written.Text})""").Operands[0]
    let variables = Graph.inputs [| root |] |> Array.filter _.Op.IsVariable |> Array.distinctBy _.Op
    // The gradient is compiled too, since what it shares changes what the search makes of the value.
    let optimised =
        Pipeline.optimise settings [| Draft.widen Real [ Points ] root |] (fun roots ->
            Reverse.pullBack settings.Rules [| roots[0], Draft.number 1.0 |] variables)
    let input (node: Node) =
        Tensor.real [ Points ] [| for point in points -> point[Array.IndexOf(names, Op.name node.Op)] |]
    let found = run input (Compiler.Jit(ofRoots (Array.append optimised.Roots optimised.Derived), 1))
    let accurate = [
        for k, point in Array.indexed points do
            let exact =
                try
                    Wide.toFloat (written.Exact point)
                with :? ArithmeticException ->
                    nan
            if (exact = 0.0 || Double.IsNormal exact) && isWithin 1e-14 exact (written.Plain point) then
                k, exact
    ]
    accurate.Length,
    [
        for k, exact in accurate do
            if not (isWithin 1e-10 exact found[k]) then
                let compiled = Termwise.Rules.Printer.brief optimised.Roots[0] 200
                $"%s{written.Text} at %A{points[k]} is {found[k]}, not {exact}: %s{compiled}"
    ]

[<Theory>]
[<InlineData(true, 3000)>]
[<InlineData(false, 500)>]
let ``wherever plain doubles agree with wide ones, so does the compiled formula`` (simplifies: bool) (count: int) =
    let accurate, faults = Array.Parallel.init count (trial (settings simplifies)) |> Array.unzip
    Assert.True(Array.sum accurate > count * Points / 2, "Too few points count.")
    Assert.Empty(List.concat faults)
