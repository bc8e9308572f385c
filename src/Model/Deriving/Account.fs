namespace Termwise.Models

open Termwise.Core
open Termwise.Rules
open Termwise.Models

/// What the rules make of a model, for a person to read.
[<Sealed>]
type Account(model: Model, settings: Settings) =
    let derivatives = Derivatives(model, settings)
    let gradient = derivatives.Gradient
    let constraints = derivatives.ReadableConstraints
    let rewrites = derivatives.Rewrites

    let graphOf (optimised: Optimised) = Array.append optimised.Roots optimised.Derived

    let asWritten = { settings with Simplify = false; Trace = false }
    let costBefore = lazy Cost.measure (graphOf (Derivatives(model, asWritten).Gradient))
    let costAfter = lazy Cost.measure (graphOf gradient)

    member _.Objective: Node = gradient.Simplified[0]
    member _.Rewrites: Rewrites = rewrites
    /// Of the objective and its gradient as they were written.
    member _.CostBefore: Cost = costBefore.Value
    /// Of the objective and its gradient as they run.
    member _.CostAfter: Cost = costAfter.Value

    /// The simplified model in the language, without data.
    member account.Text: string =
        Array.append model.Bounds constraints
        |> Array.map (fun each -> Relationship(Option.toObj each.Name, each.Left, each.Relation, each.Right))
        |> Printer.model account.Objective model.IsMaximized

    /// The user's rules that never fired.
    member _.NeverFired: string[] =
        settings.Rules.Rules
        |> Seq.filter (fun rule -> not rule.Origin.IsShipped)
        |> Seq.map _.Name
        |> Seq.except (Array.map fst rewrites.Fired)
        |> Array.ofSeq

    /// Those of them that matched where their guard was not known to hold.
    member account.GuardFailed: string[] =
        account.NeverFired |> Array.filter (fun name -> Array.contains name rewrites.GuardFailed)

    /// The graph of the objective and its gradient, in Graphviz's language.
    member _.ToDot() : string =
        let labels = model.Variables |> Array.map (fun variable -> "gradient of " + Symbol.name variable)
        Dot.graph (Array.append [| "objective" |] labels) (graphOf gradient)
