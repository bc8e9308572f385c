/// Short ways from text to rules, models and mistakes.
module Termwise.Rules.Tests.Read

open Termwise.Core
open Termwise.Rules

let rules (text: string) = RuleFile.parse [| Source("test.rule", text) |]

let rule (text: string) = Array.exactlyOne (rules text)

let modelWith (settings: string list) (text: string) =
    ModelFile.read (Source("test.model", text)) (Array.ofList settings) (Shipped.book ())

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
