/// Compiled scans against the interpreter.
module Termwise.Codegen.Tests.ScanTests

open System
open Xunit
open Swensen.Unquote
open Termwise.Core
open Termwise.Core.Draft
open Termwise.Codegen
open Termwise.Codegen.Tests.Support

let private targets = [ Target.standard; { Target.standard with Width = 2 }; tiny; { tiny with Width = 4 } ]

let private agreeInJit (signature: Signature) =
    let wanted = interpret (sampled 1) signature
    test <@ Array.forall Double.IsFinite wanted @>
    for target in targets do
        test <@ fault target (sampled 1) wanted signature = None @>

let private agreeInC (signature: Signature) =
    CTests.requireCompiler ()
    let wanted = interpret (sampled 1) signature
    for target in [ C.Source.Target; { tiny with HasFftw = true; MostTasks = 1 } ] do
        test <@ difference signature wanted (run (sampled 1) (new C.CProgram(signature, target))) = None @>

/// A scan that the language cannot write: it may run backward, and its rows are a slice that steps and turns round.
let private drafted (isBackward: bool) (isComplex: bool) (shape: Shape) =
    let element = if isComplex then Complex else Real
    let state, row = Placeholder.fresh "state" false element shape, Placeholder.fresh "row" false element shape
    let rows = variable "rows" element (15 :: shape)
    let states =
        Recurrences.asWritten {
            Steps = 7
            IsBackward = isBackward
            State = state
            Start = variable "start" element shape
            Given = [| row, slice (Cut.along 0 (Cut.stride 13 7 -2) rows.Shape) rows |]
            Next = add (divide (multiply state (variable "gain" element [])) (add (number 2.0) (modulus state))) row
        }
    withGradient true (total (modulus (multiply states (parameter "weights" Real states.Shape))))

let drafts: obj[] seq =
    seq {
        for isBackward in [ false; true ] do
            for isComplex, shape in [ false, []; true, []; false, [ 3 ]; true, [ 9; 11 ] ] do
                [| isBackward; isComplex; Array.ofList shape |]
    }

[<Theory; MemberData(nameof drafts)>]
let ``either direction agrees`` (isBackward: bool, isComplex: bool, shape: int[]) =
    agreeInJit (drafted isBackward isComplex (List.ofArray shape))

[<SkippableTheory; MemberData(nameof drafts)>]
let ``either direction agrees in C`` (isBackward: bool, isComplex: bool, shape: int[]) =
    agreeInC (drafted isBackward isComplex (List.ofArray shape))

/// One loop on scalars. In the last two the elements of the state meet, so they cannot be lanes.
let private onScalars = [|
    "variable p: real[2]; parameter u: real[9]; def f(z, k) = p[0] * sin(z) + p[1] * u[k] + k / 9; \
     minimize norm1(scan(f, 0.5, 9))"
    "variable p: real[4]; def r(z) = [p[0] * z[0] - z[0] * z[1], z[0] * z[1] - p[1] * z[1]]; \
     def f(z, k) = z + r(z + r(z) / 40) / 20; minimize norm2sq(scan(f, p[2:], 8)[::2])"
    "variable z0: real[3]; def f(z, k) = [z[1], z[0], 1]; minimize norm1(scan(f, z0, 5) - 0.1)"
    "variable c: complex; def f(z, k) = z * c / (1 + abs(z)) + 0.5; minimize norm1(scan(f, 0.2, 6))"
    "variable w: real[3, 3]; parameter u: real[6, 3]; def f(z, k) = tanh(w @ z + u[k]); minimize sum(scan(f, u[0], 6))"
    "variable x: real; def f(z, k) = max(z * x, -1) + piecewise(z, [0], 1, -x); minimize sum(scan(f, x, 1))"
    "variable x: real[6]; def f(z, k) = z[::-1] * x + z[0]; minimize norm1(scan(f, x, 3))"
    "variable x: real[6]; def f(z, k) = sin(z) * sum(z * x); minimize norm1(scan(f, x, 3))"
|]

/// One loop, with a batch in the lanes.
let private inLanes = [|
    "variable x: real[6, 2]; variable c: real; parameter u: real[5]; \
     def f(z, k, r) = [z[1] * c + u[k] * c, sin(z[0]) * r]; minimize sum(norm1(scan(f, x[i], 5, x[i, 1])) for i in 0:6)"
    "variable x: complex[11]; parameter u: real[5, 11]; def f(z, k) = z * x / 3 + u[k]; minimize norm1(scan(f, x, 5))"
|]

/// Large bodies, indices, loops in and around a scan, and routines that a `for` takes one by one.
let private others = [|
    "variable w: real[19, 19]; parameter u: real[6, 19]; def f(z, k) = tanh(w @ z + u[k]); \
     minimize sum(scan(f, u[0], 6))"
    "variable x: real[40, 9]; def f(z, k) = z + 0.1 * (rotate(z, [1, 0]) - shift(z, [0, -1])) - sin(z) * mean(z); \
     minimize norm1(scan(f, x, 4)[-1])"
    "variable x: real[12, 10]; variable m: complex[12, 10]; def f(z, k) = ift(m * ft(z)) / (1 + abs2(z)); \
     minimize norm1(scan(f, x, 3))"
    "variable a: real[5, 5]; variable b: real[5]; def f(z, k) = solve(transpose(a) @ a + diag([1, 2, 3, 4, 5]), z); \
     minimize norm1(scan(f, b, 4))"
    "variable x: real[4]; def f(z, k) = sin(z) + z[floor(k * k / 7)] * x; minimize norm1(scan(f, x, 5))"
    "variable x: real[30]; def f(z, k) = sin(z) + scatter(z[:3], [k * k, 2, k], 30); minimize norm1(scan(f, x, 5))"
    "variable x: real[3]; def g(y, j, z) = sin(y) * z + x[j]; def f(z, k) = scan(g, x[k], 3, z)[-1]; \
     minimize norm1(scan(f, x[0], 3))"
    "variable x: real[21, 2]; def f(z, k, r) = [z[1], sin(z[0]) * r]; \
     minimize sum(norm1(scan(f, x[i], 4, x[i, 1])) for i in 0:21)"
    "variable a: real[4, 3, 3]; \
     minimize sum(logdet(a[i] @ transpose(a[i]) + diag([1, 1, 1])) + norm1(solve(a[i], [1, 2, 3])) for i in 0:4)"
    "variable x: real[20]; parameter a: real[20, 20]; def f(z, k) = sin(a @ z) + solve(a, z) / 9; \
     minimize norm1(scan(f, x, 3))"
|]

let private withoutVariable =
    "variable x: real[6, 20]; parameter p: real[20]; def f(z, k) = cos(z) * p; minimize norm1(scan(f, p, 5) * x)"

let private models = Array.concat [ onScalars; inLanes; others; [| withoutVariable |] ]

let modelNumbers: obj[] seq = Seq.init models.Length (fun number -> [| number |])

[<Theory; MemberData(nameof modelNumbers)>]
let ``values and gradients agree`` (number: int) =
    agreeInJit (model models[number])
    agreeInJit (withGradient false (objective models[number]))

[<SkippableTheory; MemberData(nameof modelNumbers)>]
let ``values and gradients agree in C`` (number: int) = agreeInC (model models[number])

[<Theory; MemberData(nameof modelNumbers)>]
let ``an evaluation allocates nothing`` (number: int) =
    let signature = model models[number]
    use program = Compiler.Jit(signature, 2, { tiny with MostScalars = 1000 })
    setParameters (sampled 0) program
    let point = Array.init signature.Inputs[0].Length (fun k -> sin (float (k * k)))
    let result = Array.zeroCreate signature.Outputs[0].Length
    Assert.Equal(0L, allocation (fun () -> program.Evaluate(ReadOnlySpan point, Span result)))

let private scans (schedule: Schedule) = [
    for step in Schedule.steps schedule do
        match step.Work with
        | Work.Call(Procedure.Scan scan) -> scan
        | _ -> ()
]

[<Fact>]
let ``a small state is one loop, and so is its adjoint`` () =
    for text in Array.append onScalars inLanes do
        let found = scans (Planner.plan Target.standard (model text)).Evaluate
        test <@ found |> List.map (ScanLoop.plan true Target.standard >> snd >> Option.isSome) = [ true; true ] @>

[<Fact>]
let ``a batch of small states is in the lanes`` () =
    for text, lanes in Array.zip inLanes [| 6; 11 |] do
        for scan in scans (Planner.plan Target.standard (model text)).Evaluate do
            test <@ (snd (ScanLoop.plan true Target.standard scan)).Value.Nest.Extents = [| lanes |] @>

[<Fact>]
let ``a scan that holds no variable runs with the data`` () =
    let plan = Planner.plan Target.standard (model withoutVariable)
    test <@ (scans plan.Prepare).Length = 1 && (scans plan.Evaluate).IsEmpty @>

[<Fact>]
let ``a whole matrix is factored before the steps, and its memory is counted`` () =
    let signature =
        ofRoots [|
            objective "variable a: real[90, 90]; def f(z, k) = solve(a, z); minimize sum(scan(f, a[0], 2))"
        |]
    let body = (ScanPlan.make Target.standard (scans (Planner.plan Target.standard signature).Evaluate).Head).Body
    let factors (schedule: Schedule) =
        Schedule.steps schedule |> Array.exists (fun step -> step.Work = Work.Call Procedure.Lu)
    test <@ factors body.Prepare && not (factors body.Evaluate) @>
    use program = Compiler.Jit(signature, 1)
    test <@ program.WorkspaceBytes >= 8L * 90L * 90L @>
