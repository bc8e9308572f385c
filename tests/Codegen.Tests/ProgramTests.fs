/// What a caller may rely on.
module Termwise.Codegen.Tests.ProgramTests

open System
open Xunit
open Swensen.Unquote
open Termwise.Core
open Termwise.Codegen
open Termwise.Codegen.Tests.Support

let private x, v = Draft.variable "x" Real [ 3 ], Draft.variable "v" Real [ 3 ]
let private p = Draft.parameter "p" Complex [ 3 ]

[<Fact>]
let ``any list of expressions compiles, with leaves, constants and repeats`` () =
    let roots =
        Build.run (
            Build.internAll [|
                x
                Draft.number 7.0
                Draft.binary (Contract Contractions.dot) x v
                p
                x
                Draft.binary (Contract Contractions.dot) x v
            |]
        )
    use program = Compiler.Jit(Signature([| [| x |]; [| v |] |], [| p |], [| roots[..2]; roots[3..] |]), 1)
    program.SetParameter("p", ReadOnlySpan [| 4.0; 5.0; 6.0 |], ReadOnlySpan.Empty)
    let first, second = Array.create 5 nan, Array.create 10 nan
    program.Evaluate(ReadOnlySpan [| 1.0; 2.0; 3.0 |], ReadOnlySpan [| 1.0; 0.0; 2.0 |], Span first, Span second)
    first =! [| 1.0; 2.0; 3.0; 7.0; 7.0 |]
    second =! [| 4.0; 5.0; 6.0; 0.0; 0.0; 0.0; 1.0; 2.0; 3.0; 7.0 |]

[<Fact>]
let ``a program of nothing does nothing`` () =
    use program = Compiler.Jit(Signature([| [| x |] |], [||], [| [||] |]), 2)
    program.Evaluate(ReadOnlySpan [| 1.0; 2.0; 3.0 |], Span.Empty)
    program.WorkspaceBytes =! 0L

[<Fact>]
let ``misuse is refused before any memory is touched`` () =
    let program = Compiler.Jit(ofRoots [| Draft.multiply x p |], 1)
    let evaluate (inputs: int) (outputs: int) () =
        program.Evaluate(ReadOnlySpan(Array.zeroCreate inputs), Span(Array.zeroCreate outputs))
    Assert.Contains("'p' has no value", Assert.Throws<InvalidOperationException>(evaluate 3 6).Message)
    Assert.Throws<ArgumentException>(fun () -> program.SetParameter("p", ReadOnlySpan [| 1.0 |], ReadOnlySpan.Empty))
    |> ignore
    setParameters (sampled 0) program
    Assert.Throws<ArgumentException>(evaluate 2 6) |> ignore
    Assert.Throws<ArgumentException>(evaluate 3 3) |> ignore
    program.Dispose()
    Assert.Throws<ObjectDisposedException>(evaluate 3 6) |> ignore

let modelNumbers = AgreementTests.modelNumbers

[<Theory>]
[<MemberData(nameof modelNumbers)>]
let ``an evaluation allocates nothing, and stays within its vectors wherever they lie`` (number: int) =
    let signature = model AgreementTests.models[number]
    use program = Compiler.Jit(signature, 2, { tiny with Width = 4; MostScalars = 1000 })
    setParameters (sampled 0) program
    let inputs, outputs = signature.Inputs[0].Length, signature.Outputs[0].Length
    let at (margin: int) =
        let point =
            Array.init (inputs + 2 * margin) (fun k ->
                if k < margin || k >= margin + inputs then nan else sin (float (k - margin + 1)))
        let result = Array.create (outputs + 2 * margin) 42.0
        let evaluate () =
            program.Evaluate(ReadOnlySpan(point, margin, inputs), Span(result, margin, outputs))
        Assert.Equal(0L, allocation evaluate)
        result
    let wanted = at 0
    for margin in 8..11 do
        let fence = Array.create margin 42.0
        Assert.Equal<float>(Array.concat [ fence; wanted; fence ], at margin)

[<Fact>]
let ``separate programs run at once`` () =
    let signature = model (AgreementTests.models |> List.find _.Contains("broadcast(x"))
    let results = Array.Parallel.init 6 (fun copy -> run (sampled 0) (Compiler.Jit(signature, 1 + copy % 3, tiny)))
    (Array.distinct results).Length =! 1

let private longChain (length: int) =
    let t = Draft.variable "t" Real []
    let functions = Operators.all |> List.filter (fun op -> op.IsApply && op <> Apply Functions.acosh) |> Array.ofList
    let step (last: Node) (k: int) =
        let inner =
            Draft.multiply (Draft.number 0.5) (Draft.apply Functions.sigmoid (Draft.binary (Arithmetic Max) last t))
        Draft.subtract
            (Draft.unary functions[k % functions.Length] inner)
            (Draft.binary Op.power (Draft.modulus t) inner)
    ofRoots [| List.fold step t [ 1..length ] |]

[<Fact>]
let ``a deep scalar graph is cut into short methods and takes no stack`` () =
    let signature = longChain 8000
    for step in Schedule.steps (Planner.plan Target.standard signature).Evaluate do
        match step.Work with
        | Work.Loop(body, _) -> Assert.InRange(body.Length, 1, Target.standard.LongestBody + 8)
        | _ -> ()
    difference signature (interpret (sampled 0) signature) (run (sampled 0) (Compiler.Jit(signature, 1)))
    =! None

[<Fact>]
let ``a tape gives the bits of compiled code, before and after it is compiled itself`` () =
    let signature = longChain 40
    let wanted = run (sampled 0) (Compiler.Jit(signature, 1))
    use taped = Compiler.Jit(signature, 1, { Target.standard with MostScalars = 0 })
    Array.init 2100 (fun _ -> evaluate (sampled 0) taped) |> Array.distinct =! [| wanted |]

[<Theory>]
[<InlineData(60L, true)>]
[<InlineData(150L, false)>]
let ``threads are used while they are quicker`` (ticksWithThreads: int64) (isQuicker: bool) =
    let pacer = Pacer()
    let choices =
        Array.init 2000 (fun _ ->
            let wantsThreads = pacer.WantsThreads
            pacer.Record(if wantsThreads then ticksWithThreads else 100L)
            wantsThreads)
    Assert.InRange((choices |> Array.filter ((=) isQuicker)).Length, 1880, 1999)
