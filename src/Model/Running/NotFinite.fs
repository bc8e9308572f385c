/// Finds where a model stops being finite.
module Termwise.Models.NotFinite

open System
open Termwise.Core
open Termwise.Rules

/// The objective and the constraints, and then their gradients, each with its name in a message.
let private suspects (instance: Instance) : seq<string * Node> =
    let derivatives = instance.Derivatives
    let constraints = instance.Model.Constraints |> Array.map (fun each -> $"'{each.Name.Value}'")
    seq {
        yield! Array.zip (Array.append [| "the objective" |] constraints) derivatives.ObjectiveAndRows.Readable
        for node in derivatives.Gradient.Derived do
            "the gradient of the objective", node
        for position, name in Array.indexed constraints do
            for node in derivatives.GradientOfRows position do
                $"the gradient of {name}", node
    }

/// Names the first subexpression that is not finite at a start: in a value if there is one, or else in a derivative.
let describe (instance: Instance) (start: float[]) : string option =
    let variables = instance.Model.Layout.Unpack(ReadOnlySpan start)
    let valueOf (name: string) =
        if variables.ContainsKey name then variables[name] else instance.Data.ValueOf name
    let words (what: string) (culprit: Node) =
        let tensor = (Interpreter.evaluate valueOf [| culprit |])[0]
        let value = Seq.append tensor.Re tensor.Im |> Seq.find (fun number -> not (Double.IsFinite number))
        let verb = if culprit.IsScalar then "is" else "has an element that is"
        let fault = if Double.IsNaN value then "NaN" else "infinite"
        $"{what} is not finite at the start: {Printer.brief culprit 120} {verb} {fault}"
    suspects instance
    |> Seq.tryPick (fun (what, node) ->
        Interpreter.firstNotFinite valueOf (instance.Data.Bind [| node |]).[0] |> Option.map (words what))
