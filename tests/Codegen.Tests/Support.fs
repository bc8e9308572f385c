module Termwise.Codegen.Tests.Support

open System
open Termwise.Core
open Termwise.Rules
open Termwise.Codegen

/// A machine on which arrays of a few dozen elements are tiled, batched, bordered, split and shared among threads.
let tiny = {
    Target.standard with
        NearCache = 8
        FarCache = 96
        WorthSharing = 4.0
        WorthKeeping = 6.0
        LongestBody = 40
        MostScalars = 20
        ShortAxis = 3
}

let settings simplify = { Rules = Shipped.book (); Simplify = simplify; Trace = false }

let private leaves (isWanted: Op -> bool) (roots: Node[]) =
    Graph.inputs roots |> Array.filter (_.Op >> isWanted) |> Array.distinctBy _.Op

let ofRoots (roots: Node[]) =
    Signature([| leaves _.IsVariable roots |], leaves _.IsParameter roots, [| Build.run (Build.internAll roots) |])

let withGradient simplify (objective: Node) =
    let optimised = Pipeline.withGradient (settings simplify) objective (leaves _.IsVariable [| objective |])
    ofRoots (Array.append optimised.Roots optimised.Derived)

/// The objective of a model, with `;` between its lines, whose parameters need no values.
let objective (text: string) =
    let text = Text.RegularExpressions.Regex.Replace(text.Replace("; ", "\n"), "(?m)^parameter .*$", "$0 = 0")
    (ModelFile.read (Source("test", text)) [||] (Shipped.book ())).Objective

let model (text: string) = objective text |> withGradient true

let setParameters (input: Node -> Tensor) (program: CompiledProgram) =
    for node in program.Signature.Parameters do
        let value = input node
        program.SetParameter(Op.name node.Op, ReadOnlySpan value.Re, ReadOnlySpan value.Im)

/// Outputs start as NaN, so one that is not written shows.
let evaluate (input: Node -> Tensor) (program: CompiledProgram) =
    let x =
        program.Signature.Inputs[0].Nodes
        |> Array.map input
        |> Array.collect (fun value -> Array.append value.Re value.Im)
    let output = Array.create program.Signature.Outputs[0].Length nan
    program.Evaluate(ReadOnlySpan x, Span output)
    output

/// The least that some runs of an action allocate. A thread may allocate once, when it first has to wait for another.
let allocation (action: unit -> unit) =
    List.min [
        for _ in 1..3 do
            let before = GC.GetAllocatedBytesForCurrentThread()
            action ()
            GC.GetAllocatedBytesForCurrentThread() - before
    ]

let sampled seed (node: Node) =
    Sampler(Op.name node.Op |> Seq.fold (fun total letter -> 31 * total + int letter) seed)
        .Tensor(node.Element, node.Shape)

/// The last of two evaluations with different data, so that nothing may be left over from the first.
let run (input: Node -> Tensor) (program: CompiledProgram) =
    use program = program
    setParameters (sampled -1) program
    evaluate (sampled -1) program |> ignore
    setParameters input program
    evaluate input program

let interpret (input: Node -> Tensor) (signature: Signature) =
    use program = Compiler.Interpret signature
    setParameters input program
    evaluate input program

/// The first place where two results differ by more than rounding, judged by the largest number of each array.
let difference (signature: Signature) (wanted: float[]) (got: float[]) =
    let packing = signature.Outputs[0]
    seq {
        for position in 0 .. packing.Nodes.Length - 1 do
            let places = [| packing.Offset position .. packing.Offset(position + 1) - 1 |]
            let size =
                places |> Array.map (fun k -> abs wanted[k]) |> Array.filter Double.IsFinite |> Array.fold max 1.0
            for k in places do
                if not (wanted[k].Equals got[k] || abs (wanted[k] - got[k]) <= 1e-9 * size) then
                    $"output {position}, element {k - places[0]}: {got[k]} and not {wanted[k]}"
    }
    |> Seq.tryHead

/// What is wrong with the compiled program on one thread, or with its bits on three.
let fault (target: Target) (input: Node -> Tensor) (wanted: float[]) (signature: Signature) =
    let alone = run input (Compiler.Jit(signature, 1, target))
    let together = run input (Compiler.Jit(signature, 3, target))
    match difference signature wanted alone with
    | None when not (Array.forall2 (fun (a: float) b -> a.Equals b) alone together) -> Some "threads change the result"
    | found -> found
