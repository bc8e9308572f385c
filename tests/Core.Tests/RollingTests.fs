module Core.Tests.RollingTests

open System
open Swensen.Unquote
open Termwise.Core
open Termwise.Core.Draft
open Termwise.Rules
open Xunit

let private model (lines: string list) =
    (ModelFile.read (Source("test.model", String.concat "\n" lines)) [||] book).Objective

let private many (count: int) (between: string) (item: int -> string) = String.Join(between, Seq.init count item)

let private rolled (root: Node) = (Build.run (Rolling.within book [| root |]))[0]

let private size (roots: Node[]) = (Build.run (Build.internAll roots) |> Graph.postOrder).Length

let private withGradient (simplifies: bool) (objective: Node) (variables: Node[]) =
    let optimised = Pipeline.withGradient { settings with Simplify = simplifies } objective variables
    Array.append optimised.Roots optimised.Derived

let private assertKeepsValueAndGradient (seed: int) (objective: Node) =
    let inputs, variables = Sampler(seed).Inputs [| objective |], variablesOf objective
    let values (roots: Node[]) = Interpreter.evaluate (fun name -> inputs[name]) roots
    let expected = values (withGradient false objective variables)
    for roots in [ withGradient false (rolled objective) variables; withGradient true objective variables ] do
        Assert.True(Array.forall2 (agree 1e-8) (values roots) expected, show objective)

/// Copies of a random term. Each input is the same in all, or a table, a leaf of its own, a row of an array, or a row
/// of work that neighbours share.
let private copies (sampler: Sampler) (random: Random) (label: string) (count: int) (term: Node) : Node[] =
    let varied (input: Node) : int -> Node =
        let leaf (suffix: string) (shape: Shape) =
            (if input.IsFixed then parameter else variable) (label + Op.name input.Op + suffix) input.Element shape
        let row (k: int) =
            let rows = leaf "s" (2 * count :: input.Shape)
            slice (Cut.along 0 (At k) rows.Shape) rows
        match random.Next 7 with
        | 0 -> fun _ -> input
        | 1 -> fun _ -> constant (sampler.Tensor(input.Element, input.Shape))
        | 2 -> fun k -> leaf $"_{k % 20}" input.Shape
        | 3 -> fun k -> row (2 * k)
        | 4 -> fun _ -> row (random.Next count)
        | 5 -> fun _ -> multiply (number 0.9) (row (random.Next(2 * count)))
        | _ ->
            let states = Array.scan (fun state _ -> multiply (number 0.999) state) input [| 1..count |]
            fun k -> multiply (number 0.5) (add states[k] states[k + 1])
    let ways = dict [ for input in variablesOf term -> Op.name input.Op, varied input ]
    let copy (k: int) =
        let given = dict [ for KeyValue(name, way) in ways -> name, way k ]
        let change (_: Node) (node: Node) = if node.Op.IsVariable then given[Op.name node.Op] else node
        (Build.run (Graph.transform change [| term |]))[0]
    Array.init count copy

let private mixedTerms (seed: int) (shape: Shape) : Node[] =
    let sampler, random = Sampler seed, Random seed
    let ofForm (form: int) (count: int) = copies sampler random $"f{form}" count (sampler.Expression(Real, shape, 2))
    let terms = Array.concat [ ofForm 0 70; ofForm 1 (random.Next(1, 80)); ofForm 2 2 ]
    if seed % 2 = 0 then
        random.Shuffle terms
    terms

let private weighted (seed: int) (array: Node) =
    total (multiply (constant (Sampler(seed).Tensor(Real, array.Shape))) array)

[<Sampled(MaxTest = 60)>]
let ``Random terms keep their value and gradient in a sum, a running total, a list and a maximum`` (seed: int) =
    let terms = mixedTerms seed (if seed % 3 = 0 then [ 2; 3 ] else [])
    match Random(seed + 1).Next 4 with
    | 0 -> sum terms
    | 1 -> Array.fold add (number 0.0) terms
    | 2 -> Node.call (Operators.find "stack") Attr.Absent terms
    | _ -> Array.reduce (binary (Arithmetic Max)) terms
    |> weighted seed
    |> assertKeepsValueAndGradient seed

[<Sampled(MaxTest = 30)>]
let ``Rolled roots are the same numbers in the same order`` (seed: int) =
    let sampler, random = Sampler seed, Random seed
    let roots =
        [ Real, []; Complex, [ 2 ]; Real, [ 3; 2 ] ]
        |> List.mapi (fun form (element, shape) ->
            copies sampler random $"f{form}" 66 (sampler.Expression(element, shape, 2)))
        |> Array.concat
        |> Array.append [| variable "large" Complex [ 2000 ] |]
    random.Shuffle roots
    let inputs = sampler.Inputs roots
    let packed (roots: Node[]) =
        let all = Interpreter.evaluate (fun name -> inputs[name]) roots |> Array.collect elements
        Tensor.real [ all.Length ] all
    test <@ agree 1e-10 (packed (Build.run (Rolling.across book roots))) (packed roots) @>

[<Sampled(MaxTest = 30)>]
let ``A random chain of injections keeps its value and gradient`` (seed: int) =
    let random = Random seed
    let cuts (counts: int list) = [
        for count in counts ->
            if count = 0 then At(random.Next 9) else Cut.stride (random.Next 4) count (random.Next(1, 3))
    ]
    let link (array: Node) (_: int) =
        let counts = [ random.Next 4; random.Next 4 ]
        let part = apply Functions.sin (slice (cuts (if random.Next 5 = 0 then [ 0; 0 ] else counts)) array)
        Node.make (Move(Movements.inject, Attr.Cuts(cuts counts))) [| part; array |]
    let links = Array.scan link (variable "a" Real [ 9; 9 ]) [| 1..100 |]
    assertKeepsValueAndGradient seed (add (weighted seed links[100]) (weighted seed links[random.Next 30]))

let private written (kind: string) (n: int) : Node =
    let lets (step: int -> string) = many n "\n" (fun k -> $"let a{k + 1} = {step k}")
    model [
        $"variable x: real[{n + 1}]\nvariable m: real[{n}, 3]\nvariable y: real\nlet a0 = y"
        match kind with
        | "sum" -> "minimize " + many n " + " (fun k -> $"(x[{k}] * x[{k * 7 % n}] - {k + 2})^2")
        | "two forms" -> "minimize " + many n " - " (fun k -> if k % 2 = 0 then $"exp(x[{k}])" else $"{k + 1} * y")
        | "running total" -> lets (fun k -> $"a{k} + cos(y + {k + 2})") + $"\nminimize a{n}"
        | "maximum" -> lets (fun k -> $"max(a{k}, x[{k}]^2)") + $"\nminimize a{n}"
        | "list" -> "minimize norm([" + many n ", " (fun k -> $"x[{k * k % n}]") + "])"
        | "rows" -> "minimize " + many n " + " (fun k -> $"norm(m[{k}] - m[{k * 3 % n}] - [1, 2, {k}])")
        | "shared" ->
            lets (fun k -> $"exp(x[{k}] * y)")
            + "\nminimize "
            + many n " + " (fun k -> $"a{k + 1} / a{(k + 1) % n + 1}")
        | "nested" ->
            let row (i: int) = many (n / 4) " + " (fun j -> $"{i * j + 2} * x[{(i + 3 * j) % n}]")
            "minimize " + many (n / 4) " + " (fun i -> $"sin({row i})")
        | _ ->
            let array (k: int) = if k = 0 then "x" else $"a{k}"
            lets (fun k -> $"inject(sin({array k}[{k}] * y), {array k}[{k}])") + $"\nminimize norm2sq(a{n})"
    ]

[<Theory>]
[<InlineData("sum")>]
[<InlineData("two forms")>]
[<InlineData("running total")>]
[<InlineData("list")>]
[<InlineData("rows")>]
[<InlineData("shared")>]
[<InlineData("nested")>]
[<InlineData("injections")>]
let ``The graph that runs does not grow with the terms`` (kind: string) =
    let nodes (n: int) =
        let objective = written kind n in size (withGradient true objective (variablesOf objective))
    let few, more = nodes 256, nodes 512
    test <@ more <= few + 2 && few < 100 @>
    assertKeepsValueAndGradient 1 (written kind 256)

[<Fact>]
let ``A long maximum grows with the logarithm, and its tie goes to the first`` () =
    let objective = written "maximum" 1000
    let roots = withGradient true objective (variablesOf objective |> Array.filter (fun x -> x.Shape = [ 1001 ]))
    let x = Tensor.real [ 1001 ] (Array.init 1001 (fun k -> if k % 111 = 77 then 3.0 else 1.0))
    let slopes = (valueIn (Map [ "x", x; "y", Support.scalar 0.0 ]) roots[1]).Re
    test <@ size roots < 500 && slopes[77] = 6.0 && Array.sum slopes = 6.0 @>

[<Fact>]
let ``Shared work is done once`` () =
    let roots = [| rolled (written "shared" 100) |]
    [
        for node in Graph.postOrder roots do
            if Op.head node.Op = "exp" then
                node.Count
    ]
    =! [ 100 ]

[<Fact>]
let ``Layers that share their neighbours stay a few nodes each`` () =
    let x = variable "x" Real [ 64 ]
    let next (layer: Node[]) (_: int) = Array.init 64 (fun k -> apply Functions.sin (add layer[k] layer[(k + 1) % 64]))
    let objective = sum (Array.fold next (Array.init 64 (fun k -> slice [ At k ] x)) [| 1..40 |])
    test <@ size [| rolled objective |] < 200 @>
    assertKeepsValueAndGradient 1 objective

[<Fact>]
let ``A sum that may cancel keeps its order, to the bit`` () =
    let objective =
        model [
            "variable x: real[200]"
            "minimize " + many 200 " + " (fun k -> if k % 3 = 0 then $"x[{k}]" else $"3 * x[{k}]") + " - 1e-3"
        ]
    let x =
        Array.init 200 (fun k ->
            if k = 0 then 3e20
            elif k = 1 then -1e20
            else 1.0 / float k)
    let valueOf (root: Node) = (valueIn (Map [ "x", Tensor.real [ 200 ] x ]) root).Re[0]
    let roots = withGradient true objective [||]
    test <@ size roots < 30 && valueOf roots[0] = valueOf objective @>

[<Fact>]
let ``Opposite terms still cancel`` () =
    let terms = many 100 " + " (fun k -> $"sin(y + {k + 2})")
    let objective (text: string) = rolled (model [ "variable x: real"; "variable y: real"; "minimize " + text ])
    test <@ identical (objective $"x + {terms} - x") (objective terms) @>

[<Fact>]
let ``A short sum is left for the rules, and no sum is rolled up without them`` () =
    let short, long = written "sum" 20, written "sum" 200
    test <@ identical (rolled short) short && identical (withGradient false long [||]).[0] long @>

[<Theory>]
[<InlineData("log(exp(x[#]) + exp(x[# + 1]))", 1000.0, 1000.6931471805599)>]
[<InlineData("log(1 + x[#]) + x[#] * x[#] * log(2 + x[#])", 1e-30, 1e-30)>]
[<InlineData("log(1 + exp(x[#]))", 1000.0, 1000.0)>]
let ``Stabilisers reach rolled terms`` (term: string) (x: float) (each: float) =
    let terms = many 100 " + " (fun k -> term.Replace("#", string k))
    let objective = model [ "variable x: real[101]"; "minimize " + terms ]
    let roots = withGradient true objective [||]
    test <@ size roots < 40 && near 1e-12 (valueAt [ "x", x ] roots[0] / each) 100.0 @>

[<Fact>]
let ``An untaken branch around a rolled sum passes no NaN`` () =
    let row (i: int) =
        $"piecewise(x[{i}], [0], 0, " + many 64 " - " (fun j -> $"sqrt({j + 2} * x[{i}])") + ")"
    let objective = model [ "variable x: real[64]"; "minimize " + many 64 " + " row ]
    let x = Tensor.real [ 64 ] (Array.init 64 (fun k -> float k - 30.5))
    test <@ Tensor.isFinite (valueIn (Map [ "x", x ]) (withGradient true objective (variablesOf objective)).[1]) @>

[<Sampled(MaxTest = 8)>]
let ``A random recurrence becomes a scan with its value and gradient`` (seed: int) =
    let random, n = Random seed, 400
    let width, shape = random.Next(1, 4), (if seed % 2 = 0 then "" else "[2]")
    let earlier (own: int) =
        let other = random.Next width
        let lag = random.Next((if other < own then 0 else 1), 3)
        fun (k: int) -> $"s{other}_{max 0 (k - lag)}"
    let formula (own: int) =
        let a, b, c, input = earlier own, earlier own, earlier own, random.Next 3
        fun (k: int) ->
            let given = [| "p"; $"exp(x[{k}])"; $"{k % 5 + 2}" |][input]
            $"let s{own}_{k} = 0.5 * s{own}_{k - 1} + 0.2 * sin({a k} * p + {given}) - 0.1 * cos({b k} + {c k})"
    let formulas = List.init width formula
    let objective =
        model [
            $"variable p: real\nvariable x: real[{n + 1}]"
            for own in 0 .. width - 1 do
                $"variable s{own}_0: real{shape}"
            for k in 1..n do
                for line in formulas do
                    line k
            "minimize " + many 100 " + " (fun k -> $"norm2sq(s{width - 1}_{n - 3 * k} - {k + 2})")
        ]
    test <@ (rolled objective).HoldsScan && size [| rolled objective |] < 2000 @>
    assertKeepsValueAndGradient seed objective

[<Fact>]
let ``A recurrence keeps its stabilisers, and one with a choice is left as it is`` () =
    let chain (step: int -> string) =
        model [
            "variable x: real[601]\nlet a0 = x[0]"
            many 600 "\n" (fun k -> $"let a{k + 1} = {step k}")
            "minimize a600"
        ]
    let summed = withGradient true (chain (fun k -> $"log(exp(a{k}) + exp(x[{k + 1}]))")) [||]
    test <@ summed[0].HoldsScan && near 1e-13 (valueAt [ "x", 1000.0 ] summed[0]) (1000.0 + log 601.0) @>
    let chosen = chain (fun k -> $"max(0.9 * a{k}, sqrt(x[{k + 1}]))")
    test <@ identical (rolled chosen) chosen @>
