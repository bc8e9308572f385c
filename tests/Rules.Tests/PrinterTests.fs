module Termwise.Rules.Tests.PrinterTests

open Swensen.Unquote
open Termwise.Core
open Termwise.Rules
open Xunit

/// Text has no sums in free order, so those read back in the order in which they were printed.
let private readBack (draft: Node) =
    let inOrder _ (node: Node) = if node.Op.IsGather then Draft.sum node.Operands else node
    let objective = (Build.run (Graph.transform inOrder [| draft |]))[0]
    let text = Printer.modelWith (fun _ -> Some "0") draft false [||]
    Assert.True(Read.isSameNode objective (Read.model text).Objective, text)

let private norm node = Node.call (Operators.find "norm") Attr.Absent [| node |]

let private objectiveOf (expression: string) =
    (Read.model $"variable x: real\nvariable y: real\nvariable a: real[4, 4]\nminimize {expression}").Objective

[<Theory>]
[<InlineData "-x * y - 2 * x - x / y + 1 / x - 3">]
[<InlineData "(x + y) + x * (y * 2) - x * y - (2 * x) + (-x)^2 + x^-2 + 2^x^y">]
[<InlineData "x / (y / x) - 1 / y - 2 / x / y + (x * y) * x / 3 - 0 * -(y * x) + -1 * x * y">]
[<InlineData "re((1 + 2i) * x - 3i + ((1) + 2i) + (2 + 0i))">]
[<InlineData "sum(a[1:, ::-1] @ a[:, 0]) + sum(inject(x, a[::2, 1:3]))">]
[<InlineData "norm(ft(rotate(a, [1, -1]), [0])) + sum(broadcast(1e-7, [2]) * [1, 1e21])">]
[<InlineData "let t1 = sin(x)\nt1 * cos(t1)">]
let ``an expression prints as it was written`` (text: string) =
    let objective = objectiveOf (if text.StartsWith "let" then "sin(x) * cos(sin(x))" else text)
    Assert.Equal(text, Printer.expression objective)

[<Fact>]
let ``random graphs read back as the same node, before and after the pipeline`` () =
    for seed in 1..200 do
        let objective = Sampler(seed).Objective 4
        let variables = Graph.inputs [| objective |] |> Array.filter _.Op.IsVariable
        let optimised =
            Pipeline.withGradient { Rules = Shipped.book (); Simplify = true; Trace = false } objective variables
        readBack objective
        readBack optimised.Simplified[0]
        for gradient in optimised.Derived do
            readBack (norm gradient)

[<Fact>]
let ``every small arrangement of signs, numbers and quotients reads back`` () =
    let x = Draft.variable "x" Real []
    let leaves = [
        x
        Draft.number 1.0
        Draft.number -1.0
        Draft.number -2.5
        Draft.number -0.0
        Draft.complexNumber (System.Numerics.Complex(0.0, -1.0))
    ]
    let combined (left: Node list) (right: Node list) = [
        for a in left do
            yield Draft.power -1.0 a
            yield Draft.divide a x
            yield Draft.divide x a
            for b in right do
                yield! [ Draft.add a b; Draft.multiply a b; Draft.product [| a; b; a |] ]
    ]
    let small = combined leaves leaves
    for node in combined leaves small @ combined small leaves do
        readBack (Draft.modulus node)

[<Fact>]
let ``a deep graph prints without recursion, and briefly`` () =
    let deep = List.fold (fun node _ -> Draft.apply Functions.sin node) (Draft.variable "t1" Real []) [ 1..20_000 ]
    readBack deep
    test <@ Printer.brief deep 10 = "sin(sin(s…" @>

[<Fact>]
let ``a model prints with its constraints, and with names that the language allows`` () =
    let x = Draft.variable "*/" Real [ 2 ]
    let bound = Relationship("floor", x, Relation.AtLeast, Draft.number 0.0)
    let expected = "variable input1: real[2]\nmaximize norm(input1)\nsubject to floor: input1 >= 0"
    Assert.Equal(expected, Printer.model (norm x) true [| bound |])

[<Fact>]
let ``a name stays text in DOT`` () =
    let text = Dot.graph [| "objective" |] [| norm (Draft.variable "a\"];\\N\n" Real [ 2 ]) |]
    Assert.Contains("n0 [label=\"a\\\"];\\\\N \\nreal[2]\"", text)
    Assert.Contains("n0 -> n1;", text)
