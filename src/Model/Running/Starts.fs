namespace Termwise.Models

open System.Collections.Generic
open Termwise.Core

/// The starts that a model states as formulas of its parameters. Each follows the data until its variable is given
/// another start.
[<Sealed>]
type internal Starts(model: Model, data: Workspace) =
    let following = List(model.Starts |> Array.filter (fun start -> not (data.IsGiven start.Node)))

    let workOut (variable: Node) (formula: Node) =
        let value = (data.Evaluate [| Draft.widen variable.Element formula.Shape formula |])[0]
        data.Set(variable, value)
        value

    do
        for start in following do
            if Tensor.holdsNaN (workOut start.Node start.Formula) then
                raise (Complaint.at (Some start.Place) $"the start of '{start.Name}' is not a number (NaN)")

    /// Takes note of a variable's or a parameter's new value.
    member _.Follow(leaf: Node) : unit =
        following.RemoveAll(fun start -> start.Node.Op = leaf.Op) |> ignore
        for start in following do
            if Graph.inputs [| start.Formula |] |> Array.exists (fun input -> input.Op = leaf.Op) then
                workOut start.Node start.Formula |> ignore

    /// The formula of each variable that follows the data, in the variable's shape and type, by name.
    member _.Formulas: IReadOnlyDictionary<string, Node> =
        readOnlyDict [ for start in following -> start.Name, Draft.like start.Node start.Formula ]
