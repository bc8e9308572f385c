namespace Termwise.Core

open System
open System.Collections.Generic

/// Rewrites in priority order, indexed by the head operator of what they match.
/// `anywhere` has those whose left side is a bare name, which are all that a head with none of its own has.
[<Sealed>]
type RuleIndex private (byHead: Dictionary<string, List<Rewrite>>, anywhere: List<Rewrite>, ceiling: int) =
    new(rules: Rule list) =
        let byHead, anywhere = Dictionary<string, List<Rewrite>>(), List<Rewrite>()
        for rewrite in List.collect Rewrite.ofRule rules do
            match Rewrite.head rewrite.From with
            | None ->
                anywhere.Add rewrite
                byHead.Values |> Seq.iter _.Add(rewrite)
            | Some head ->
                byHead.TryAdd(head, List anywhere) |> ignore
                byHead[head].Add rewrite
        RuleIndex(byHead, anywhere, Int32.MaxValue)

    member _.IsEmpty: bool = byHead.Count = 0 && anywhere.Count = 0

    member _.Below(level: int) : RuleIndex = RuleIndex(byHead, anywhere, level)

    /// The rewrites that the heads of a node, its operands and theirs do not rule out. A chain's operands are its row.
    member _.Candidates(node: Node, operands: Node[]) : Rewrite list =
        let rewrites = byHead.GetValueOrDefault(Chain.Head node, anywhere)
        let mutable deeper = 0UL
        let mutable found = []
        if rewrites.Count > 0 then
            for operand in operands do
                deeper <- deeper ||| operand.OperandHeads
            for position in rewrites.Count - 1 .. -1 .. 0 do
                let rewrite = rewrites[position]
                if
                    rewrite.OperandHeads &&& ~~~node.OperandHeads = 0UL
                    && rewrite.DeeperHeads &&& ~~~deeper = 0UL
                    && rewrite.Names < ceiling
                then
                    found <- rewrite :: found
        found

/// Rules, users' first, sorted into the stages that use them when a stage is first needed.
[<Sealed>]
type private Shelves(rules: Rule list) =
    let ofKind (isWanted: RuleKind -> bool) = rules |> List.filter (fun rule -> isWanted rule.Kind)
    let own (rules: Rule list) = rules |> List.filter (fun rule -> not rule.Origin.IsShipped)
    let stabilizers = ofKind _.IsStabilizer
    let directed = ofKind _.IsDirected

    member _.Rules: Rule list = rules
    member val Stabilising: Lazy<RuleIndex list> = lazy [ RuleIndex(own stabilizers); RuleIndex stabilizers ]
    member val Own: Lazy<RuleIndex> = lazy RuleIndex(if (own directed).IsEmpty then [] else stabilizers @ own directed)
    member val Directed: Lazy<RuleIndex> = lazy RuleIndex directed
    member val Integrals: Lazy<RuleIndex> = lazy RuleIndex(ofKind _.IsIntegral)
    member val Always: Lazy<RuleIndex> = lazy RuleIndex(stabilizers @ directed)
    member val ByCost: Lazy<RuleIndex> = lazy RuleIndex(ofKind (fun kind -> kind.IsReversible || kind.IsOptional))
    member val Slopes: Lazy<RuleIndex> = lazy RuleIndex(ofKind _.IsDerivative)

/// A set of rules and of users' functions. It never changes and may be shared.
[<Sealed>]
type RuleBook private (shelves: Shelves, functions: Function list, ceiling: int) =
    new(rules: Rule list, functions: Function list) = RuleBook(Shelves rules, functions, Int32.MaxValue)

    member _.Rules: Rule list = shelves.Rules
    member _.Functions: Function list = functions

    /// The book without the rules that would bring back calls of this level or above, once those are opened.
    member _.Below(level: int) : RuleBook = RuleBook(shelves, functions, level)

    /// The stages that see the model as it was written, before anything has hidden their patterns.
    member _.Stabilising: RuleIndex list = shelves.Stabilising.Value |> List.map _.Below(ceiling)
    member _.Own: RuleIndex = shelves.Own.Value.Below ceiling
    member _.Directed: RuleIndex = shelves.Directed.Value.Below ceiling
    member _.Always: RuleIndex = shelves.Always.Value.Below ceiling
    member _.ByCost: RuleIndex = shelves.ByCost.Value.Below ceiling
    member _.Integrals: RuleIndex = shelves.Integrals.Value
    member _.Slopes: RuleIndex = shelves.Slopes.Value
