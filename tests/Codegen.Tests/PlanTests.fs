/// The savings that plans are meant to make, as facts about the plans.
module Termwise.Codegen.Tests.PlanTests

open Xunit
open Swensen.Unquote
open Termwise.Core
open Termwise.Codegen
open Termwise.Codegen.Tests.Support

let private planOf (text: string) = Planner.plan Target.standard (model text)

let private arrayLoops (schedule: Schedule) =
    Schedule.steps schedule |> Array.filter (fun step -> step.Work.IsLoop && step.Extents.Length > 0)

let private tiled (plan: Plan) =
    plan.Evaluate.Phases |> Array.collect _.Stages |> Array.filter (fun stage -> stage.Rows > 0)

let private functions (schedule: Schedule) = [
    for step in Schedule.steps schedule do
        match step.Work with
        | Work.Loop(body, _) ->
            for instruction in body do
                match instruction with
                | Instruction.Compute(Operation.Apply f, _) -> f.Name
                | _ -> ()
        | _ -> ()
]

let private scan (shape: string) =
    $"variable x: real[{shape}]; parameter k: real[{shape}]; parameter m: complex[{shape}]; "
    + "minimize norm2sq(k * (ft(x) - m)) + 30 * norm2sq(rotate(x, [1, 0]) - x)"

[<Fact>]
let ``a cheap stencil and its gradient are one loop`` () =
    let plan = planOf "variable x: real[100000]; minimize norm2sq(x[1:] - x[:-1]^2) + norm2sq(1 - x[:-1])"
    (arrayLoops plan.Evaluate).Length =! 1
    test <@ plan.Evaluate.WorkLength < 2000L @>

[<Fact>]
let ``a dear stencil lives in tiles with a border`` () =
    let plan = planOf "variable x: real[600, 400]; minimize sum(sqrt(1 + (rotate(x, [1, 0]) - x)^2))"
    tiled plan
    |> Array.map (fun stage -> stage.Parts |> Array.sumBy (fun part -> part.Before + part.After))
    =! [| 1 |]
    test <@ plan.Evaluate.WorkLength + plan.Evaluate.TileLength < 24000L @>

[<Fact>]
let ``work that holds no variable is prepared`` () =
    let plan =
        planOf "variable x: real[99]; parameter p: real[99]; parameter c: real; minimize dot(x^3, exp(p) * log(c))"
    List.sort (functions plan.Prepare) =! [ "exp"; "log" ]
    functions plan.Evaluate =! []

[<Fact>]
let ``the logistic loss passes over its matrix once, with one exponential`` () =
    let plan =
        planOf (
            "variable t: real[100]; parameter a: real[3000, 100]; parameter y: real[3000]; let h = 1 / (1 + exp(-(a @ t))); "
            + "minimize sum(-y * log(h) - (1 - y) * log(1 - h))"
        )
    tiled plan
    |> Array.map (fun stage -> stage.Parts |> Array.filter _.Step.Work.IsBlockProduct |> Array.length)
    =! [| 2 |]
    List.sort (functions plan.Evaluate) =! [ "exp"; "log1p" ]

[<Theory>]
[<InlineData("128, 128", 16384)>]
[<InlineData("135, 201", 27135)>]
let ``a real scan takes three passes over half a spectrum, with its mirrored samples merged``
    (shape: string)
    (count: int)
    =
    let plan = planOf (scan shape)
    (tiled plan).Length =! 3
    let inStrips = (arrayLoops plan.Evaluate)[0]
    Assert.InRange(Step.below -1 inStrips.Extents, count / 2, count * 7 / 10)
    inStrips.Reads.Length =! 6

[<Fact>]
let ``the workspace of a scan is small, and grows no faster than the scan`` () =
    let bytes (shape: string) = using (Compiler.Jit(model (scan shape), 1)) _.WorkspaceBytes
    let small, large = bytes "128, 128", bytes "400, 410"
    test <@ small < 300_000L && large <= 10L * small @>

[<Fact>]
let ``coils go one at a time through the whole chain`` () =
    let plan =
        planOf (
            "variable x: complex[128, 128]; parameter s: complex[12, 128, 128]; parameter k: real[12, 128, 128]; "
            + "minimize norm2sq(k * ft(s * broadcast(x, [12, 128, 128]), [1, 2]) - 1)"
        )
    plan.Evaluate.Phases |> Array.map _.Items |> Array.filter ((<) 0) =! [| 12 |]
    test <@ plan.Evaluate.ItemLength < 3L * 16384L && plan.Evaluate.WorkLength < 12L * 16384L @>

[<Fact>]
let ``lines that a slice discards, or that padding leaves zero, are skipped`` () =
    let count (masks: bool[][]) = masks |> Array.map (Array.filter id >> Array.length)
    let transforms =
        Schedule.steps (planOf "variable z: complex[64, 48]; minimize norm1(ft(z)[:16, ::2] - 1)").Evaluate
        |> Array.choose (fun step ->
            match step.Work with
            | Work.Transform transform -> Some(count transform.Nonzero, count transform.Kept)
            | _ -> None)
    transforms =! [| [||], [| 16; 24 |]; [| 16; 24 |], [||] |]

[<Fact>]
let ``arrays that do not live at once share memory`` () =
    let start = Draft.variable "z" Complex [ 1000 ]
    let last =
        List.fold (fun z _ -> Draft.unary (Op.Transform(LinearMaps.ft, [ 0 ])) (Draft.apply Functions.exp z)) start [
            1..30
        ]
    test <@ (Planner.plan Target.standard (ofRoots [| last |])).Evaluate.WorkLength < 5000L @>

[<Fact>]
let ``the gradient of many single elements costs no more than they do`` () =
    let terms = List.init 300 (fun k -> $"sin(x[{k * 7}])") |> String.concat " + "
    // Simplifying would roll the terms up into one loop.
    let signature = objective $"variable x: real[5000]; minimize {terms}" |> withGradient false
    (arrayLoops (Planner.plan Target.standard signature).Evaluate) |> Array.map _.Reads.Length
    =! [| 0 |]
