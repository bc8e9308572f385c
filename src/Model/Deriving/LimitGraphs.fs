namespace Termwise.Models

open System
open System.Linq
open Termwise.Core

/// Limits as real expressions of the parameters, for code that must follow data that is replaced.
/// They are packed like what they limit. No rule rewrites them, so they have the values that `Limits` finds.
[<NoComparison; ReferenceEquality>]
type LimitGraphs = { Lower: Node[]; Upper: Node[] }

module LimitGraphs =
    let private planes (like: Node) : Arithmetic[] = if like.IsReal then [| Re |] else [| Re; Im |]

    /// The tightest limits on each array, whose conditions have their limits on the right.
    let private tightest (arrays: (Node * Condition[])[]) : LimitGraphs =
        let side (applies: Condition -> bool) (tighter: Node -> Node -> Node) (none: float) = [|
            for like, conditions in arrays do
                for plane in planes like do
                    let limits = [|
                        for each in Array.filter applies conditions -> Draft.unary (Arithmetic plane) each.Right
                    |]
                    let limit = if limits.Length = 0 then Draft.number none else Array.reduce tighter limits
                    Draft.widen Real like.Shape limit
        |]
        let lower = side _.LimitsBelow (Draft.binary (Arithmetic Max)) Double.NegativeInfinity
        let upper = side _.LimitsAbove (Draft.binary (Arithmetic Min)) Double.PositiveInfinity
        let both = Build.run (Build.internAll (Array.append lower upper))
        { Lower = both[.. lower.Length - 1]; Upper = both[lower.Length ..] }

    let ofVariables (model: Model) : LimitGraphs =
        let bounds = model.Bounds.ToLookup(fun bound -> Symbol.name bound.Left)
        model.Variables
        |> Array.map (fun variable -> variable, bounds[Symbol.name variable].ToArray())
        |> tightest

    let ofRows (model: Model) : LimitGraphs =
        Array.zip model.RowLimits model.Constraints
        |> Array.map (fun (limit, condition) -> limit, [| { condition with Right = limit } |])
        |> tightest
