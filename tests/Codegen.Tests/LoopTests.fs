/// Random bodies in loops, through the whole pipeline, against the same bodies unrolled and interpreted.
module Termwise.Codegen.Tests.LoopTests

open Xunit
open Termwise.Core
open Termwise.Rules
open Termwise.Codegen
open Termwise.Codegen.Tests.Support

let private turns = 5

/// A random formula of an index and a state. Some of its inputs have a row for each turn, and one is the state.
let private body (seed: int) =
    let sampler = Sampler seed
    let formula = sampler.Expression(sampler.Element(), sampler.Shape(), 1 + seed % 4)
    let at (index: Node) (state: Node) =
        let standIn (node: Node) (rebuilt: Node) =
            let row (make: string -> Element -> Shape -> Node) =
                let rows = make (Op.name node.Op + "_rows") node.Element (turns :: node.Shape)
                let shuffled = Draft.constant (Tensor.real [ turns ] [| 3.0; 0.0; 4.0; 3.0; 1.0 |])
                let turn = if seed % 2 = 0 then index else Indexing.gather Blame.Nowhere shuffled [| index |]
                Indexing.gather Blame.Nowhere rows [| turn |]
            match node.Op with
            | Variable(name, element, shape) when
                element = state.Element && shape = state.Shape && "yw".Contains name[0]
                ->
                state
            | Variable(name, _, _) when "xz".Contains name[0] -> row Draft.variable
            | Parameter(name, _, _) when name[0] = 'p' -> row Draft.parameter
            | _ -> rebuilt
        let raw = Draft.add state (Build.run (Graph.transform standIn [| formula |])).[0]
        Draft.divide raw (Draft.add (Draft.number 1.0) (Draft.unary (Arithmetic Abs2) raw))
    at, Draft.variable "start" formula.Element formula.Shape

let private stack (parts: Node list) = Draft.stack 0 (Array.ofList parts)

let private indices = [ for k in 0 .. turns - 1 -> Draft.number (float k) ]

let private agree (seed: int) (looped: Node) (unrolled: Node) =
    let objective (e: Node) =
        let weights = Draft.constant (Sampler(seed).Tensor(e.Element, e.Shape))
        Draft.total (Draft.unary (Arithmetic Abs2) (Draft.subtract e weights))
    let variables = Graph.inputs [| unrolled |] |> Array.filter _.Op.IsVariable |> Array.distinctBy _.Op
    let withSlopes (simplify: bool) (e: Node) =
        let all = Pipeline.withGradient (settings simplify) (objective e) variables
        ofRoots (Array.append all.Roots all.Derived)
    let target = if seed % 3 = 0 then tiny else Target.standard
    fault
        target
        (sampled seed)
        (interpret (sampled seed) (withSlopes false unrolled))
        (withSlopes (seed % 5 > 0) looped)
    |> Option.iter (fun fault -> Assert.Fail $"seed {seed}: {fault}\n{Printer.expression looped}")

let private seeds = [ 1..60 ]

[<Fact>]
let ``a for is its turns`` () =
    for seed in seeds do
        let at, start = body seed
        let looped = Loops.over "k" 0 turns (fun k -> [| at k start |])
        agree seed looped[0] (stack [ for k in indices -> at k start ])

[<Fact>]
let ``a scan is its steps`` () =
    for seed in seeds do
        let at, start = body seed
        let step (state: Node) (k: Node) = at k state
        agree seed (Loops.scan start turns step) (stack (List.scan step start indices))

[<Fact>]
let ``a scan in a for, with a for in its step, is all three unrolled`` () =
    for seed in List.take (seeds.Length / 2) seeds do
        let at, start = body seed
        let scaled (by: Node) (x: Node) =
            Draft.multiply (Draft.divide (Draft.add by (Draft.number 1.0)) (Draft.number 4.0)) x
        let looped (j: Node) =
            Loops.scan (scaled j start) 2 (fun state k ->
                Loops.sum "i" 0 2 (fun i -> scaled i (at (Draft.sum [| i; j; k |]) state)))
        let unrolled (j: Node) =
            let step (state: Node) (k: Node) =
                Draft.sum [| for i in indices[..1] -> scaled i (at (Draft.sum [| i; j; k |]) state) |]
            stack (List.scan step (scaled j start) indices[..1])
        agree seed (Loops.over "j" 0 3 (fun j -> [| looped j |])).[0] (stack (List.map unrolled indices[..2]))
