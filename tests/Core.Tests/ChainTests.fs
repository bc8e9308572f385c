/// Models that are small to write, and that no pass may make quadratic.
module Core.Tests.ChainTests

open Swensen.Unquote
open Termwise.Core
open Termwise.Rules
open Xunit

let private optimised (text: string) =
    let objective = (ModelFile.read (Source("test.model", text)) [||] book).Objective
    Pipeline.withGradient settings objective (variablesOf objective)

let private chain (step: int -> string) (n: int) =
    let lets = [ for k in 0 .. n - 1 -> $"let a{k + 1} = {step k}" ]
    String.concat "\n" [ $"variable x: real[{n + 1}]"; "let a0 = x[0]"; yield! lets; $"minimize a{n}" ]

let private nodes (result: Optimised) = Graph.postOrder (Array.append result.Roots result.Derived)

let private edges (result: Optimised) = nodes result |> Array.sumBy _.Operands.Length

[<Fact>]
let ``The slope of a choice among many marks is linear in them`` () =
    let choice (n: int) =
        let marks = List.init n string |> String.concat ", "
        let branches = List.init (n + 1) (fun k -> $"sin(x * {k + 2})") |> String.concat ", "
        optimised $"variable x: real\nminimize piecewise(x, [{marks}], {branches})"
    test <@ edges (choice 200) < 21 * edges (choice 100) / 10 @>
    let slope = (choice 20).Derived[0]
    for x, k in [ -1.0, 2.0; 0.0, 2.0; 0.5, 3.0; 7.0, 9.0; 19.0, 21.0; 19.5, 22.0 ] do
        test <@ near 1e-12 (valueAt [ "x", x ] slope) (k * cos (k * x)) @>

[<Fact>]
let ``Elements that are picked under choices cost one choice over their array`` () =
    let result = optimised (chain (fun k -> $"max(0.9 * a{k}, x[{k + 1}])") 100)
    let choices = nodes result |> Array.filter (fun node -> not node.IsScalar && Op.head node.Op = "piecewise")
    test <@ choices.Length <= 1 @>

[<Fact>]
let ``The slope of a chain through complex numbers holds no long product`` () =
    let result = optimised (chain (fun k -> $"hypot(a{k}, x[{k + 1}])") 100)
    test <@ nodes result |> Array.forall (fun node -> not node.Op.IsMultiply || node.Operands.Length <= 3) @>

[<Fact>]
let ``The shipped rules do not warn down a long chain`` () =
    let lets = [ for k in 0..299 -> $"let a{k + 1} = inject(sin(a{k}[{k + 1}]), (0.9 * a{k})[{k}])" ]
    let result = optimised (String.concat "\n" [ "variable a0: real[301]"; yield! lets; "minimize norm2sq(a300)" ])
    result.Journal.Warnings =! [||]
