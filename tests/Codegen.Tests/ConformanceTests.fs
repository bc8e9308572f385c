/// Holds every operator in the table to the interpreter, so that a new one is tested by being listed there.
module Termwise.Codegen.Tests.ConformanceTests

open System
open Termwise.Core
open Termwise.Rules
open Termwise.Codegen
open Termwise.Codegen.Tests.Support
open Xunit

let private names = List.map Op.head Operators.all @ Examples.labels

let operators = TheoryData<string>(names)

let functions = TheoryData<string>(Functions.all |> List.map _.Name)

let private book = Shipped.book ()

let private elements (tensor: Tensor) = Array.append tensor.Re tensor.Im

let private largest (values: float[]) = values |> Array.map abs |> Array.max

let private valueOf (input: Node -> Tensor) (node: Node) =
    let leaves = Graph.inputs [| node |] |> Array.map (fun leaf -> Op.name leaf.Op, input leaf) |> Map
    (Interpreter.evaluate (fun name -> leaves[name]) [| node |])[0]

let private variablesOf (node: Node) =
    Graph.inputs [| node |] |> Array.filter _.Op.IsVariable |> Array.distinctBy _.Op

/// Nodes of the operator, of many shapes and types, that hold a variable.
let private drawn (name: string) =
    let made = [|
        for seed in 1..400 do
            let sampler = Sampler seed
            match sampler.TryOperator(Operators.find name, sampler.Element(), sampler.Shape(), 0) with
            | Some node when Op.head node.Op = name && not node.IsFixed -> node
            | _ -> ()
    |]
    Assert.True(made.Length >= 5, $"The sampler cannot make '{name}'.")
    made
    |> Array.groupBy (fun node -> node.Element, node.Operands[0].Element)
    |> Array.collect (snd >> Array.truncate 6)

let private instances (name: string) = Examples.tryFind name |> Option.defaultWith (fun () -> drawn name)

/// Errors are relative to the largest element, however small that is.
let private assertClose tolerance (what: string) (node: Node) (wanted: float[]) (found: float[]) =
    let allowed = tolerance * (wanted |> Array.filter Double.IsFinite |> Array.append [| 0.0 |] |> largest)
    for a, b in Array.zip wanted found do
        Assert.True(a.Equals b || abs (a - b) <= allowed, $"{what} of {Printer.brief node 200}: {b}, not {a}")

let private scaledBy (scale: float) (leaf: Node) =
    let value = sampled 1 leaf
    Tensor.init value.Element value.Shape (fun k -> value[k] * scale)

/// The operator on variables of its own, which can be tiny or huge whatever the sampler made of its operands.
let private bare (node: Node) =
    let isData (x: Node) =
        x.Op.IsConstant
        || (node.Op.IsRoutine || node.Op.IsIndexed) && x.Op.IsTable
        || node.Op.IsScan && x.IsFixed
    node.Operands
    |> Array.mapi (fun k x -> if isData x then x else Draft.variable $"operand{k}" x.Element x.Shape)
    |> Node.make node.Op

let private agreesOn (compile: Signature -> CompiledProgram) (nodes: Node[]) =
    for node in nodes do
        let signature = ofRoots [| node |]
        use program = compile signature
        for scale in [ 1e-70; 1e-8; 1.0; 1e8; 1e70 ] do
            let wanted = interpret (scaledBy scale) signature
            if Array.forall Double.IsFinite wanted then
                assertClose 1e-13 $"At {scale}, the value" node wanted (evaluate (scaledBy scale) program)

[<Theory; MemberData(nameof operators)>]
let ``compiled code agrees with the interpreter at every width, from tiny to huge`` (name: string) =
    for width in [ 2; 4; 8 ] do
        instances name
        |> Array.map bare
        |> agreesOn (fun signature -> Compiler.Jit(signature, 1, { Target.standard with Width = width }))

[<Theory; MemberData(nameof operators)>]
let ``the tape agrees with the interpreter`` (name: string) =
    let onTape signature = Compiler.Jit(signature, 1, { Target.standard with MostScalars = 0 })
    instances name |> Array.map bare |> agreesOn onTape

/// All operators at once, since the C compiler takes a while to start.
[<SkippableFact>]
let ``C agrees with the interpreter`` () =
    CTests.requireCompiler ()
    let nodes = names |> Seq.collect (instances >> Array.distinctBy _.Element) |> Array.ofSeq
    let signature = ofRoots nodes
    let wanted, found = interpret (sampled 1) signature, run (sampled 1) (Compiler.C signature)
    for k, node in Array.indexed nodes do
        let first, last = signature.Outputs[0].Offset k, signature.Outputs[0].Offset(k + 1) - 1
        assertClose 1e-13 "The value" node wanted[first..last] found[first..last]

[<Theory; MemberData(nameof operators)>]
let ``the printed text reads back as the same node, and the signs hold`` (name: string) =
    for node in instances name do
        let text = Printer.modelWith (fun _ -> Some "0") (Draft.total (Draft.modulus node)) false [||]
        let read = (ModelFile.read (Source("printed", text)) [||] book).Objective.Operands[0].Operands[0]
        let value = valueOf (sampled 1) node
        // A loop's body reads back with other operands.
        Assert.True((if node.HoldsScan then value = valueOf (sampled 1) read else Node.alike node read), text)
        for k in 0 .. value.Count - 1 do
            Assert.True(node.Signs.HasFlag(SignOf.number value[k]), text)

let private along (node: Node) =
    let directions = variablesOf node |> Array.map (fun x -> x, Draft.constant (sampled 2 x))
    (Build.run (Forward.pushForward book directions [| node |]))[0]

let private weights (node: Node) = Sampler(3).Tensor(node.Element, node.Shape)

let private pulled (node: Node) =
    Build.run (Reverse.pullBack book [| node, Draft.constant (weights node) |] (variablesOf node))

/// The node, and its slopes in both modes, each of which is differentiated again.
let private withSlopes (node: Node) =
    Array.append [| node; along node |] (pulled node) |> Array.filter (fun x -> not x.IsFixed)

[<Theory; MemberData(nameof operators)>]
let ``first and second derivatives match finite differences`` (name: string) =
    for node in instances name |> Array.collect withSlopes do
        let at (step: float) =
            let moved (leaf: Node) =
                let start, direction = sampled 1 leaf, sampled 2 leaf
                Tensor.init leaf.Element leaf.Shape (fun k ->
                    start[k] + (if leaf.Op.IsVariable then step else 0.0) * direction[k])
            elements (valueOf moved node)
        let differences = Array.map2 (fun ahead behind -> (ahead - behind) / 2e-6) (at 1e-6) (at -1e-6)
        let slopes = elements (valueOf (sampled 1) (along node))
        // A difference has the rounding of the values, magnified by the step.
        let allowed = 1e-7 * largest slopes + 1e-8 * largest (at 0.0)
        Assert.True(largest (Array.map2 (-) differences slopes) <= allowed, Printer.brief node 300)

[<Theory; MemberData(nameof operators)>]
let ``reverse mode is the adjoint of forward mode, at the first and second order`` (name: string) =
    for node in instances name |> Array.collect withSlopes do
        let products (a: Tensor) (b: Tensor) = Array.map2 (*) (elements a) (elements b)
        let forward = products (weights node) (valueOf (sampled 1) (along node))
        let reverse =
            Array.map2
                (fun x slope -> products (sampled 2 x) (valueOf (sampled 1) slope))
                (variablesOf node)
                (pulled node)
            |> Array.concat
        let size = largest (Array.concat [ forward; reverse; elements (valueOf (sampled 1) node) ])
        Assert.True(abs (Array.sum forward - Array.sum reverse) <= 1e-12 * size, Printer.brief node 300)

/// The operator for three items, with each choice of operands that differ among them, and the same item by item.
let private batchings (node: Node) =
    let isFree (position: int) =
        let x = node.Operands[position]
        not x.IsConstant || position > 0 && (node.Op.IsIndexed || node.Op.IsRoutine)
    let free = [ 0 .. node.Operands.Length - 1 ] |> List.filter isFree
    let ofItem (item: int) (position: int) =
        match node.Operands[position] with
        | x when x.IsConstant && node.Op.IsIndexed ->
            let values = (Interpreter.constant x).Re
            Draft.constant (Tensor.real x.Shape (values |> Array.mapi (fun k _ -> values[(k + item) % values.Length])))
        | x when x.IsConstant -> Draft.add x (Draft.number (0.05 * float item))
        | x ->
            let renamed (leaf: Node) (rebuilt: Node) =
                if leaf.Op.IsVariable then
                    Draft.variable $"{Op.name leaf.Op} {item}" leaf.Element leaf.Shape
                else
                    rebuilt
            (Build.run (Graph.transform renamed [| x |]))[0]
    [|
        for chosen in List.distinct (free :: List.map List.singleton (List.truncate 3 free)) do
            let operands (changed: int -> Node -> Node) =
                node.Operands |> Array.mapi (fun k x -> if List.contains k chosen then changed k x else x)
            let leaves = operands (fun _ x -> Placeholder.fresh "item" x.IsFixed x.Element x.Shape)
            let given = [| for k in chosen -> leaves[k], Draft.stack 0 (Array.init 3 (fun item -> ofItem item k)) |]
            (Batching.over 3 given [| Node.make node.Op leaves |])[0],
            Draft.stack 0 (Array.init 3 (fun item -> Node.make node.Op (operands (fun k _ -> ofItem item k))))
    |]

[<Theory; MemberData(nameof operators)>]
let ``a batch has the values and the slopes of its items, interpreted and compiled`` (name: string) =
    for batch, items in instances name |> Array.collect batchings do
        Assert.Equal<Shape>(items.Shape, batch.Shape)
        let withSlopes (node: Node) =
            let inputs, seed = variablesOf items, (node, Draft.constant (weights items))
            Array.append [| node; along node |] (Build.run (Reverse.pullBack book [| seed |] inputs)) |> ofRoots
        let wanted, signature = interpret (sampled 1) (withSlopes items), withSlopes batch
        assertClose 1e-12 "The batch" batch wanted (interpret (sampled 1) signature)
        assertClose 1e-12 "The compiled batch" batch wanted (run (sampled 1) (Compiler.Jit(signature, 1)))

[<SkippableFact>]
let ``C agrees with the interpreter on a batch of each operator`` () =
    CTests.requireCompiler ()
    let signature = names |> Seq.map (fun name -> fst (batchings (instances name).[0]).[0]) |> Array.ofSeq |> ofRoots
    let wanted, found = interpret (sampled 1) signature, run (sampled 1) (Compiler.C signature)
    for k, node in Array.indexed signature.Roots do
        let first, last = signature.Outputs[0].Offset k, signature.Outputs[0].Offset(k + 1) - 1
        assertClose 1e-12 "The batch" node wanted[first..last] found[first..last]

/// Sizes from 1e-300 to 1e300, more of them around 1, and the neighbours of a function's edges.
let private range (f: Pointwise) =
    [|
        for size in
            Seq.append
                (seq { for power in -300..5..300 -> 1.37 * 10.0 ** float power })
                (seq { for k in 1..60 -> 0.011 * 1.2 ** float k }) do
            for start in 0.0 :: f.Steep do
                start + size
                start - size
    |]
    |> Array.filter (fun x -> f.Domain.Holds x && not (List.contains x f.Steep))
    |> Array.distinct

/// The function of an array of points, and its first two slopes, as the compiled program has them.
let private compiled (f: Pointwise) (points: float[]) =
    let x = Draft.variable "x" Real [ points.Length ]
    let slope (node: Node) = Build.run (Calculus.grad book (Draft.total node) x)
    let roots =
        Pipeline.simplify (settings true) [|
            Draft.apply f x
            slope (Draft.apply f x)
            slope (slope (Draft.apply f x))
        |]
    run (fun _ -> Tensor.real x.Shape points) (Compiler.Jit(ofRoots roots.Roots, 1))
    |> Array.chunkBySize points.Length

let private assertWithinBound (f: Pointwise) (points: float[]) (values: float[]) =
    for x, found in Array.zip points values do
        // The interpreter's own error is up to 3 units.
        let wanted = f.Real x
        let isReflected = x < 0.0 && (f = Functions.lgamma || f = Functions.digamma)
        let size = abs wanted + (if isReflected then 2.0 + abs (f.Real(1.0 - x)) else 0.0)
        let ulp = Math.BitIncrement size - size
        Assert.True(
            wanted.Equals found || abs (found - wanted) <= (f.Ulps + 3.0) * ulp,
            $"{f.Name}({x}) is {found}, not {wanted}"
        )

[<SkippableTheory>]
[<InlineData("lgamma")>]
[<InlineData("digamma")>]
let ``the gamma functions keep to their bounds in C too, at roots and poles`` (name: string) =
    CTests.requireCompiler ()
    let f = Functions.all |> List.find (fun f -> f.Name = name)
    let points = Array.append (range f) [| 0.0; -0.0; 1.0; 2.0; -3.0; 1.4616321449683; infinity; -infinity; nan |]
    let x = Draft.variable "x" Real [ points.Length ]
    run (fun _ -> Tensor.real x.Shape points) (Compiler.C(ofRoots [| Draft.apply f x |]))
    |> assertWithinBound f points

[<Theory; MemberData(nameof functions)>]
let ``a function keeps to its error bound, its domain and its steep points`` (name: string) =
    let f = Functions.all |> List.find (fun f -> f.Name = name)
    let points = range f
    assertWithinBound f points (compiled f points).[0]
    for outside in [ f.Domain.Low - 0.5; f.Domain.High + 0.5 ] |> List.filter Double.IsFinite do
        Assert.True(Double.IsNaN(f.Real outside), $"{name}({outside}) has a value")
    for point in f.Steep do
        Assert.False(Double.IsFinite((compiled f [| point; point |]).[1].[0]), $"{name} has a slope at {point}")

/// Where differences of one order resolve the next, they must match it to eight digits, however small it is. A slope
/// that has lost its digits in a tail shows here too: its own differences do not match the second slope.
[<Theory; MemberData(nameof functions)>]
let ``a function's slopes keep their digits from tiny to huge`` (name: string) =
    let f = Functions.all |> List.find (fun f -> f.Name = name)
    // How far the function is smooth around a point, and at what scale it changes there.
    let reach (x: float) =
        let clearance =
            match f.Course with
            | Course.Branches clearance -> clearance x
            | _ -> infinity
        List.min (
            clearance
            :: (if abs x < 1e4 then min (abs x) 1.0 else abs x)
            :: [ for edge in f.Steep -> abs (x - edge) ]
        )
    let points = range f |> Array.filter (fun x -> reach x > 1e-6 * abs x && (abs x < 1e4 || f.Course.IsMonotone))
    let steps = points |> Array.map (fun x -> Math.ScaleB(1.0, Math.ILogB(reach x) - 18))
    let at (side: float) = compiled f (Array.map2 (fun x step -> x + side * step) points steps)
    let behind, here, ahead = at -1.0, at 0.0, at 1.0
    let mutable resolved = 0
    for order in 1..2 do
        for k in 0 .. points.Length - 1 do
            let lower, found = here[order - 1][k], here[order][k]
            let difference = (ahead[order - 1][k] - behind[order - 1][k]) / (2.0 * steps[k])
            let rounding = 2e-15 * abs lower / steps[k]
            // A product in the chain rule underflows sooner than the slope that it is part of.
            if Double.IsFinite difference && max (abs difference) (abs found) > 1e-140 && abs lower > 1e-290 then
                resolved <- resolved + (if rounding < 1e-8 * abs found then 1 else 0)
                Assert.True(
                    abs (found - difference) <= 1e-8 * abs difference + rounding,
                    $"slope {order} of {name} at {points[k]} is {found}, not {difference}"
                )
            Assert.False(
                Double.IsNaN found && Double.IsFinite difference,
                $"slope {order} of {name} at {points[k]} is NaN"
            )
            Assert.False(
                order = 2 && lower = 0.0 && abs found > 1e-140 && f.Course.IsMonotone,
                $"{name} is flat at {points[k]}"
            )
    Assert.True(resolved >= 50 || f.Course.IsSteps, $"differences resolved only {resolved} slopes")

[<Fact>]
let ``a linear map lengthens no line by more than its norm, and some by nearly that`` () =
    for map in LinearMaps.all do
        for n in [ 1; 2; 7; 12 ] do
            let length (line: Numerics.Complex[]) = sqrt (Array.sumBy Scalar.abs2 line)
            let gains = [
                for seed in 1..50 do
                    let tensor = Sampler(seed).Tensor(Complex, [ n ])
                    let line = Array.init n (fun k -> tensor[k])
                    length (map.Line line) / length line
            ]
            Assert.InRange(List.max gains, 0.5 * map.Norm n, (1.0 + 1e-12) * map.Norm n)
