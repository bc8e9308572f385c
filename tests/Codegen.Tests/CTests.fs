/// The C backend against the interpreter.
module Termwise.Codegen.Tests.CTests

open System
open System.Diagnostics
open System.Globalization
open Xunit
open Swensen.Unquote
open Termwise.Core
open Termwise.Rules
open Termwise.Codegen
open Termwise.Codegen.C
open Termwise.Codegen.Tests.Support

/// Whether there is a compiler that finds FFTW and CBLAS. From then on, any warning of its is an error.
let private canCompile =
    lazy
        Environment.SetEnvironmentVariable("CFLAGS", "-O1 -Wall -Wextra -pedantic -Werror")
        try
            let arguments = "-E -include fftw3.h -include cblas.h -x c /dev/null -o /dev/null"
            use compiler = Process.Start(ProcessStartInfo("cc", arguments, RedirectStandardError = true))
            compiler.StandardError.ReadToEnd() = ""
        with :? ComponentModel.Win32Exception ->
            false

let requireCompiler () = Skip.IfNot(canCompile.Value, "This needs cc, FFTW and CBLAS.")

let private forC (target: Target) = { target with HasFftw = true; MostTasks = 1 }

let private targets = [|
    forC tiny
    forC { tiny with NearCache = 32; FarCache = 300; LongestBody = 500 }
    Source.Target
|]

let private agree (target: Target) (seed: int) (signature: Signature) =
    run (sampled seed) (new CProgram(signature, target))
    |> difference signature (interpret (sampled seed) signature)
    |> Option.iter (fun fault -> Assert.Fail $"seed {seed}: {fault}\n{Printer.expression signature.Roots[0]}")

let private ownModels = [
    // Transforms of one axis, which only FFTW's plans keep in strips
    "variable x: real[70]; parameter m: complex[70]; minimize norm1(m * ft(x) - 1)"
    "variable z: complex[67]; parameter k: real[67]; minimize norm1(ift(k * ft(z)) - 1)"
    "variable x: real[3, 41]; parameter k: real[3, 41]; minimize norm1(k * ft(x, [1]) - 1)"
    // Products that are large enough for CBLAS
    "variable t: real[60]; parameter a: real[90, 120]; minimize sum(tanh(a[:, 3:63] @ t[::-1])) + norm(t @ a[:60, ::2])"
    "variable u: real[30, 12]; parameter a: real[70, 30]; minimize norm1(transpose(u) @ transpose(a)) + norm(a @ u)"
    // Tables, choices and signs
    "variable x: real[6]; minimize sum(min(x, [1, -1, 1, -1, 1, -1]) * max(x^2, [0.1, 0.1, 0.1, 2, 2, 2]) * sign(x))"
]

let private models = AgreementTests.models @ ownModels

let modelNumbers: obj[] seq = Seq.init models.Length (fun number -> [| number |])

[<SkippableTheory>]
[<MemberData(nameof modelNumbers)>]
let ``each kind of model agrees`` (number: int) =
    requireCompiler ()
    let isOwn = number >= AgreementTests.models.Length
    for target in (if isOwn then [ targets[0]; Source.Target ] else [ targets[number % 2] ]) do
        agree target number (model models[number])

[<SkippableFact>]
let ``random graphs agree`` () =
    requireCompiler ()
    for seed in 3000..3017 do
        agree targets[seed % 3] seed (AgreementTests.random seed)

[<SkippableFact>]
let ``constants reach the compiled code exactly, as statements and on a tape`` () =
    requireCompiler ()
    let random = Random 8
    let values = [|
        yield! [
            1.0
            -3.0
            0.1
            1e22
            1e23
            123456789012345680.0
            Double.Epsilon
            Double.MaxValue
            -infinity
            nan
        ]
        for _ in 1..100 do
            BitConverter.Int64BitsToDouble(random.NextInt64 0x7FF0000000000000L)
    |]
    let x = Draft.variable "x" Real []
    let signature = ofRoots (values |> Array.map (fun value -> Draft.multiply x (Draft.number value)))
    for target in [ targets[0]; Source.Target ] do
        Assert.Equal<float[]>(values, run (fun _ -> Tensor([], [| 1.0 |], [||])) (new CProgram(signature, target)))

[<Fact>]
let ``a number is a double in any locale`` () =
    let before = CultureInfo.CurrentCulture
    let odd = CultureInfo.InvariantCulture.Clone() :?> CultureInfo
    odd.NumberFormat.NumberDecimalSeparator <- ","
    odd.NumberFormat.NegativeSign <- "−"
    try
        CultureInfo.CurrentCulture <- odd
        test <@ List.map Text.number [ 2.0; -0.5; 1e-7; 1e21 ] = [ "2.0"; "-0.5"; "1e-07"; "1e+21" ] @>
    finally
        CultureInfo.CurrentCulture <- before

[<Fact>]
let ``a quoted name holds nothing that C could act on`` () =
    test <@ Text.quoted "a\"*/??/\n1π" = "\"a\\042\\052\\057\\077\\077\\057\\0121\\317\\200\"" @>
