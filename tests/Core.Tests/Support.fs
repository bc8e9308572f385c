[<AutoOpen>]
module Core.Tests.Support

open FsCheck.Xunit
open Termwise.Core
open Termwise.Rules

/// A seeded property over the seeds of `Sampler`.
type SampledAttribute() =
    inherit
        PropertyAttribute(
            Replay = "(1,3)",
            MaxTest = 400,
            StartSize = 1000000,
            EndSize = 1000000,
            QuietOnSuccess = true
        )

let book = Shipped.book ()

let settings = { Rules = book; Simplify = true; Trace = false }

let withRules text =
    let own = RuleFile.parse [| Source("own.rule", text) |]
    { settings with Rules = RuleFile.book (RuleFile.combine own (Shipped.rules ())) }

let private declarations =
    [ "x y t", "real"; "u v w", "real[4]"; "a b c", "real[4, 4]"; "z s", "complex[4]" ]
    |> List.collect (fun (names, kind) -> [ for name in names.Split ' ' -> $"variable {name}: {kind}\n" ])
    |> List.append [
        "parameter p: real = 1\nparameter q: real = 1\nparameter d: real[4] = 1\nparameter m: complex[4] = 1\n"
    ]
    |> String.concat ""

/// Scalars x, y, t; vectors u, v, w; matrices a, b, c; complex vectors z, s; data p, q (scalars), d and m (vectors).
let parse (text: string) =
    (ModelFile.read (Source("test.model", $"{declarations}minimize norm1({text})")) [||] book).Objective.Operands[0]

let call name operand = Node.call (Operators.find name) Attr.Absent [| operand |]

let show node = Printer.brief node 2000

let scalar value = Tensor.real [] [| value |]

let valueIn (inputs: Map<string, Tensor>) node = (Interpreter.evaluate (fun name -> inputs[name]) [| node |])[0]

let valueAt point node =
    (valueIn (point |> List.map (fun (name, value) -> name, scalar value) |> Map) node).Re[0]

let elements (tensor: Tensor) = Array.append tensor.Re tensor.Im

let near tolerance (a: float) (b: float) = abs (a - b) <= tolerance * max 1.0 (abs b)

let agree tolerance (a: Tensor) (b: Tensor) =
    let size = elements b |> Array.fold (fun most value -> max most (abs value)) 1.0
    a.Shape = b.Shape
    && a.Element = b.Element
    && Array.forall2 (fun x y -> abs (x - y) <= tolerance * size) (elements a) (elements b)

/// Whether two expressions have one value at a random point.
let sameValue a b =
    let inputs = Sampler(1).Inputs [| a; b |]
    agree 1e-10 (valueIn inputs a) (valueIn inputs b)

let identical a b =
    let interned = Build.run (Build.internAll [| a; b |])
    obj.ReferenceEquals(interned[0], interned[1])

/// By the rules alone, with nothing rolled up.
let simplifyWith settings node =
    let optimiser = Pipeline.Optimiser settings
    optimiser.Derive(optimiser.Simplify [| node |], fun _ -> build { return [||] }).Simplified[0]

let simplify = simplifyWith settings

let variablesOf node =
    Graph.inputs [| node |] |> Array.filter _.Op.IsVariable |> Array.distinctBy _.Op

let costWithGradient node =
    let optimised = Pipeline.withGradient settings node (variablesOf node)
    Cost.measure (Array.append optimised.Roots optimised.Derived)

let refusal (action: unit -> 'T) = Xunit.Assert.ThrowsAny<exn>(action >> ignore).Message
