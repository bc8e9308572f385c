namespace Termwise.Models

open Termwise.Core

/// An objective and the constraints stated so far, in C# or in a model's text. The graph is walked only when the
/// model is asked for, so that constraints can be added one by one in linear time.
[<Sealed>]
type Statement private (objective: Node, isMaximized: bool, declared: Declared, newestFirst: Comparisons list) =
    do
        if not objective.IsScalar then
            Complaint.refuse $"an objective must be a scalar, and this one is {Shape.describe objective.Shape}"
        if not objective.IsReal then
            Complaint.refuse "an objective must be real, and this one is complex"

    let model = lazy Model(objective, isMaximized, Array.rev (Array.ofList newestFirst), declared)

    new(objective: Node, isMaximized: bool) =
        Statement(
            objective,
            isMaximized,
            { Symbols = [||]; Matrices = [||]; Starts = [||]; Labels = Termwise.Rules.Labels.None },
            []
        )

    member _.Objective: Node = objective
    member _.IsMaximized: bool = isMaximized
    member _.Model: Model = model.Value

    member _.With(more: seq<Comparisons>) : Statement =
        Statement(objective, isMaximized, declared, Seq.fold (fun chains next -> next :: chains) newestFirst more)

    static member OfText(text: Termwise.Rules.Model) : Statement =
        let declared = {
            Symbols = Array.append text.Variables text.Parameters |> Array.map _.Node
            Matrices = text.Matrices
            Starts = text.Variables |> Array.filter (fun variable -> not (isNull (box variable.Formula)))
            Labels = text.Labels
        }
        Statement(text.Objective, text.Maximize, declared, []).With(Comparisons.OfText text.Constraints)
