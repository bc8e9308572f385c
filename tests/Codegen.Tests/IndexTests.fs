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
