/// Short ways from text to rules, models and mistakes.
module Termwise.Rules.Tests.Read

open Termwise.Core
open Termwise.Rules

let rules (text: string) = RuleFile.parse [| Source("test.rule", text) |]

let rule (text: string) = Array.exactlyOne (rules text)

/// Files that hold zeros, and tell `note` what is asked of them.
let files (note: Wanted -> unit) = {
    new IDataFiles with
        member _.HasInputs = false
        member _.Labels _ = raise (IllFormedException "there are no labels")
        member _.Entries _ = raise (IllFormedException "there is no sparse matrix")

        member _.Numbers wanted =
            note wanted
            Tensor.real [ for length in wanted.Shape -> max 1 length ] [| 0.0 |]
}

let modelFrom (files: IDataFiles) (settings: string list) (text: string) =
    ModelFile.readWith files (Source("test.model", text)) (Array.ofList settings) (Shipped.book ())

let modelWith (settings: string list) (text: string) = modelFrom (files ignore) settings text

let model (text: string) = modelWith [] text

/// The objective at the start.
let value (text: string) =
    let read = model text
    let inputs = Array.append read.Variables read.Parameters
    let input name = (inputs |> Array.find (fun input -> input.Name = name)).Value
    (Interpreter.evaluate input [| read.Objective |]).[0].Re[0]

/// Each mistake as `line:column message`.
let mistakes (read: string -> 'T) (text: string) =
    try
        read text |> ignore
        []
    with :? TextException as fault -> [
        for found in fault.Diagnostics -> $"{found.Place.Line}:{found.Place.Column} {found.Message}"
    ]

let isSameNode (a: Node) (b: Node) =
    let interned = Build.run (Build.internAll [| a; b |])
    obj.ReferenceEquals(interned[0], interned[1])
