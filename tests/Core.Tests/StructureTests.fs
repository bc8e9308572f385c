module Core.Tests.StructureTests

open Xunit
open Swensen.Unquote
open Termwise.Core

[<Theory>]
[<InlineData("norm2sq(u - d)", 1)>]
[<InlineData("(x - 1)^2 + 100 * (y - x^2)^2 + 7", 2)>]
[<InlineData("sum((u - d)^2) / 8 + p^2 * norm(v)^2", 2)>]
[<InlineData("0.5 * (dot(u, u) + sum(abs2(z - m)))", 2)>]
[<InlineData("re(dot(z, z)) + sum(abs(s)^2)", 2)>]
[<InlineData("sum(d^2 * (u - v) * (u - v))", 1)>]
[<InlineData("dot(exp(d), u^2) + sum(sum(a^4, [0]))", 2)>]
[<InlineData("sum(u^2 + x^2 + d)", 2)>]
[<InlineData("sum(d^2 * x^2)", 1)>]
[<InlineData("sum((u - d)^2 / v^2)", 1)>]
[<InlineData("-(3 - 2 * x^2)", 1)>]
let ``a sum of squares is recognised however it is written`` text count =
    let objective = parse text
    match Squares.recognise objective with
    | Ok found ->
        let rebuilt = found.Residuals |> Array.map (call "norm2sq") |> Array.append [| found.Offset |] |> Draft.sum
        test <@ found.Residuals.Length = count && sameValue rebuilt objective @>
    | Error term -> failwith $"{show term} was refused"

[<Theory>]
[<InlineData("x^2 + y", "y")>]
[<InlineData("x^2 + x * y", "x * y")>]
[<InlineData("norm2sq(u) + norm1(v)", "norm1(v)")>]
[<InlineData("x^3", "x^3")>]
[<InlineData("re(sum(z^2))", "re(sum(z^2))")>]
let ``what is no square is named`` text term =
    test <@ Squares.recognise (parse text) |> Result.map ignore |> Result.mapError show = Error term @>

[<Fact>]
let ``a sum that doubles at every level is given up quickly`` () =
    let doubled = List.fold (fun total _ -> Draft.sum [| total; total |]) (parse "x^2") [ 1..200 ]
    test <@ Result.isError (Squares.recognise doubled) @>

let private patternOf budget text =
    let node = parse text
    Sparsity.jacobian budget failwith (variablesOf node) [| node |]
    |> Array.map List.ofArray
    |> List.ofArray

[<Fact>]
let ``patterns are as sparse as the formula`` () =
    patternOf 1000L "u[1:] - d[1:] * u[:-1]^2" =! [ [ 0; 1 ]; [ 1; 2 ]; [ 2; 3 ] ]
    patternOf 1000L "shift(u, [1]) + sign(u)" =! [ []; [ 0 ]; [ 1 ]; [ 2 ] ]
    patternOf 1000L "(a @ d)[:2]" =! [ [ 0..3 ]; [ 4..7 ] ]
    patternOf 1000L "ft(a, [0])[0, 1]" =! List.replicate 2 [ 1; 5; 9; 13 ]
    patternOf 1000L "abs2(z)[2]" =! [ [ 2; 6 ] ]

[<Fact>]
let ``past its budget a pattern is dense`` () = patternOf 0L "u[1:3]" =! List.replicate 2 [ 0..3 ]

[<Sampled(MaxTest = 150)>]
let ``an element that changes with an input has it in its pattern`` (seed: int) =
    let sampler = Sampler(seed, 3)
    let node = sampler.Expression(sampler.Element(), sampler.Shape(), 3)
    let variables, inputs = variablesOf node, sampler.Inputs [| node |]
    let pattern, before =
        Sparsity.jacobian 1000000L (fun name -> Map.find name inputs) variables [| node |],
        elements (valueIn inputs node)
    let moved (variable: Node) index =
        let name = Op.name variable.Op
        let flat = elements inputs[name] |> Array.mapi (fun k value -> if k = index then value + 1e-7 else value)
        let tensor = Tensor(variable.Shape, flat[.. variable.Count - 1], flat[variable.Count ..])
        elements (valueIn (inputs.Add(name, tensor)) node)
    variables
    |> Seq.collect (fun variable -> Seq.init (elements inputs[Op.name variable.Op]).Length (moved variable))
    |> Seq.truncate 40
    |> Seq.indexed
    |> Seq.forall (fun (column, after) ->
        Seq.init before.Length id
        |> Seq.forall (fun row -> near 1e-12 after[row] before[row] || Array.contains column pattern[row]))
