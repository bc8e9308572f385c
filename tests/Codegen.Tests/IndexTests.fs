/// Gathers, scatters and arrays that are split into components.
module Termwise.Codegen.Tests.IndexTests

open Xunit
open Swensen.Unquote
open Termwise.Core
open Termwise.Core.Draft
open Termwise.Rules
open Termwise.Codegen
open Termwise.Codegen.Tests.Support
open Termwise.Codegen.Tests.Items

let private targets = [|
    tiny
    Target.standard
    { tiny with LongestBody = 500; NearCache = 64; ShortAxis = 0 }
    { tiny with LargestAsScalars = 9; MostScalars = 0 }
    { Target.standard with LargestAsScalars = 16 }
|]

let private report (seed: int) (signature: Signature) =
    Option.iter (fun fault -> Assert.Fail $"seed {seed}: {fault}\n{Printer.expression signature.Roots[0]}")

[<Theory>]
[<InlineData(2, 0)>]
[<InlineData(4, 1000)>]
[<InlineData(8, 2000)>]
let ``random indices agree at every width and thread count`` (width: int) (firstSeed: int) =
    for seed in firstSeed .. firstSeed + 79 do
        let signature = Items.random seed
        fault { targets[seed % 5] with Width = width } (input seed) (interpret (input seed) signature) signature
        |> report seed signature

[<SkippableFact>]
let ``random indices agree in C`` () =
    CTests.requireCompiler ()
    for seed in 3000..3019 do
        let signature = Items.random seed
        run (input seed) (new C.CProgram(signature, { targets[seed % 5] with HasFftw = true; MostTasks = 1 }))
        |> difference signature (interpret (input seed) signature)
        |> report seed signature

[<Fact>]
let ``random graphs agree when small arrays are scalars`` () =
    for seed in 4000..4059 do
        let signature = AgreementTests.random seed
        fault targets[3 + seed % 3 % 2] (sampled seed) (interpret (sampled seed) signature) signature
        |> report seed signature

let private wild = [| nan; infinity; -infinity; -1.0; -0.0; 0.4; 2.5; 5.9999; 7.0; 4294967297.0; -1e300; 1e300; 3.0 |]

/// Where the plan takes an index into 7 rows to lead.
let private held (index: float) = if index >= 0.0 then min 6.0 (round index) else 0.0

let private wildModels = [
    "variable x: real[7]; parameter i: real[39]; minimize sum(x[i]^3) + norm1(scatter(sin(x[i]), i, 7))"
    "variable x: complex[7, 7, 3]; parameter i: real[39]; minimize sum(norm(x[i[k], i[38 - k]]) for k in 0:39)"
    "variable x: real[20, 7]; parameter i: real[39]; minimize norm1(shift(x[:, i], [2, -3]) - 1)"
    "variable x: real[7, 20]; parameter i: real[39]; minimize sum(x[i[0]]^2) + sum(x[i[9]]^3) + x[i[11], 4] * x[i[3], 1]"
]

let private withIndices (change: float -> float) (node: Node) =
    if node.Op.IsParameter then
        Tensor.real [ 39 ] (Array.init 39 (fun k -> change wild[k % 13]))
    else
        sampled 1 node

[<Fact>]
let ``a wild index is rounded and held to its axis`` () =
    for signature in List.map model wildModels do
        for target in targets do
            fault target (withIndices id) (interpret (withIndices held) signature) signature
            |> report 0 signature

[<SkippableFact>]
let ``a wild index is rounded and held to its axis in C`` () =
    CTests.requireCompiler ()
    for signature in List.map model wildModels do
        run (withIndices id) (new C.CProgram(signature, { targets[3] with HasFftw = true; MostTasks = 1 }))
        |> difference signature (interpret (withIndices held) signature)
        |> report 0 signature

[<Fact>]
let ``an index may be an input that varies`` () =
    let x, i, p = variable "x" Real [ 7; 3 ], index "i" 7 [ 50 ], index "p" 7 []
    let rows = apply Functions.exp (Items.gather x [ i ])
    let shifted = unary (Move(Movements.shift, Attr.ofInts [ 2; 0 ])) rows
    let roots = [| scatter (add rows shifted) [ i ] [ 7 ]; Items.gather x [ p ]; scatter (total x) [ p ] [ 7 ] |]
    let signature = Signature([| [| x; i; p |] |], [||], [| Build.run (Build.internAll roots) |])
    for seed, target in Array.indexed targets do
        fault target (input seed) (interpret (input seed) signature) signature |> report seed signature

[<Fact>]
let ``components keep the signs of zeros`` () =
    let p = objective "variable p: real[40, 2]; minimize sum(1 / ([0, p[k, 0]] - p[k] * 0)[0] for k in 0:40)"
    let signature = ofRoots [| p |]
    let ones (node: Node) = Tensor.real node.Shape (Array.create node.Count 1.0)
    run ones (Compiler.Jit(signature, 1)) =! [| infinity |]

let private planOf (text: string) = Planner.plan Target.standard (model text)

let private loopsOver (length: int) (plan: Plan) =
    Schedule.steps plan.Evaluate
    |> Array.filter (fun step -> step.Work.IsLoop && Array.contains length step.Extents)

let private springs (points: int) =
    $"variable p: real[{points}, 3]; parameter i: real[4000000]; parameter j: real[4000000]; "
    + "minimize sum(norm(p[i[k]] - p[j[k]]) for k in 0:4000000)"

[<Fact>]
let ``small vectors run along the loop, in one stage with one target`` () =
    let plan = planOf (springs 1000)
    let loops = loopsOver 4000000 plan
    test <@ loops |> Array.forall (fun step -> step.Extents.Length = 1) @>
    let scattered = loops |> Array.collect _.Writes |> Array.filter _.Mode.IsScatter
    (scattered.Length, (scattered |> Array.distinctBy _.Access.Buffer).Length) =! (6, 1)
    test <@ plan.Evaluate.WorkLength < 64L * 3100L @>

[<Fact>]
let ``one small matrix times each item's own runs along the loop`` () =
    let plan =
        planOf (
            "variable m: real[50, 3, 3]; variable r: real[3, 3]; variable b: real[3]; parameter i: real[9000]; "
            + "minimize sum(norm(m[i[k]] @ b) + norm1(r @ m[i[k]]) for k in 0:9000)"
        )
    (loopsOver 27000 plan).Length =! 0
    test <@ plan.Evaluate.WorkLength < 9000L @>

[<Fact>]
let ``a large target is not copied for many tasks`` () =
    test <@ (planOf (springs 1000000)).Evaluate.WorkLength < 7000000L @>

[<Fact>]
let ``an array that a loop can treat as flat is not split`` () =
    let plan = planOf "variable p: real[9000, 3]; parameter q: real[9000, 3]; minimize sum(exp(p * q))"
    test <@ loopsOver 9000 plan |> Array.forall (fun step -> step.Extents = [| 9000; 3 |]) @>

[<Fact>]
let ``small arrays become scalars where the target asks for it`` () =
    let signature = model "variable m: real[3, 3]; variable p: real[3]; minimize norm(m @ sin(p) - rotate(p, [1]))"
    let plan = Planner.plan { Target.standard with LargestAsScalars = 9 } signature
    test <@ Schedule.steps plan.Evaluate |> Array.forall (fun step -> step.Extents.Length = 0) @>
