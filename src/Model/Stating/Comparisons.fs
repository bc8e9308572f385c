namespace Termwise.Models

open System.Collections.Generic
open System.Linq
open Termwise.Core
open Termwise.Rules

/// A constraint as it was stated: one comparison, or the two of `a <= e <= b`.
/// `openEnd` is the right end of a lone comparison as it was written, from which a chain goes on.
[<Sealed>]
type Comparisons private (conditions: Condition[], openEnd: (Relation * Node) option) =
    new(left: Node, relation: Relation, right: Node) =
        Comparisons([| Condition.between left relation right |], Some(relation, right))

    member _.Conditions: Condition[] = conditions

    member _.Extend(relation: Relation, next: Node) : Comparisons =
        match openEnd with
        | Some(last, side) when last = relation ->
            Comparisons(Array.append conditions [| Condition.between side relation next |], None)
        | _ -> Complaint.refuse "a chain is two inequalities in one direction, as in 'a <= x <= b'"

    member _.Named(name: string) : Comparisons =
        Comparisons(conditions |> Array.map (fun condition -> { condition with Name = Some name }), None)

    /// The two comparisons of a chain in a model's text have one name, or if it has none, one place.
    static member internal OfText(constraints: Constraint[]) : Comparisons[] =
        let conditionOf (stated: Constraint) = {
            Condition.between stated.Left stated.Relation stated.Right with
                Name = Option.ofObj stated.Name
                Place = Some stated.Place
        }
        let keyOf (stated: Constraint) =
            if isNull stated.Name then
                string stated.Place.Line + ":" + string stated.Place.Column
            else
                stated.Name
        // Unlike F#'s, LINQ's grouping is compiled ahead of time, which a short run notices.
        [|
            for halves in constraints.GroupBy keyOf -> Comparisons(Array.map conditionOf (halves.ToArray()), None)
        |]

    /// All their conditions, with a name of its own for each chain that is more than bounds.
    static member internal NameAll(chains: Comparisons[]) : Condition[] =
        let taken = HashSet<string>()
        for chain in chains do
            match chain.Conditions[0] with
            | { Name = Some name; Place = place } when not (taken.Add name) ->
                raise (Complaint.at place $"two constraints are named '{name}'")
            | _ -> ()
        let unnamed = ref 0
        let rec freeName () =
            unnamed.Value <- unnamed.Value + 1
            let name = "constraint" + string unnamed.Value
            if taken.Contains name then freeName () else name
        let needsName (chain: Comparisons) =
            chain.Conditions[0].Name.IsNone && not (chain.Conditions |> Array.forall _.IsBound)
        chains
        |> Array.map (fun chain -> if needsName chain then chain.Named(freeName ()) else chain)
        |> Array.collect _.Conditions
