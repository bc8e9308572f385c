namespace Termwise.Core

open System.Collections.Generic

/// Rewrites in priority order, indexed by the head operator of what they match.
[<Sealed>]
type RuleIndex(rules: Rule list) =
    let byHead = Dictionary<string, List<Rewrite>>()
    /// The rewrites whose left side is a bare name, which are all that a head with none of its own has.
    let anywhere = List<Rewrite>()

    do
        for rewrite in List.collect Rewrite.ofRule rules do
            match Rewrite.head rewrite.From with
            | None ->
                anywhere.Add rewrite
                byHead.Values |> Seq.iter _.Add(rewrite)
            | Some head ->
                byHead.TryAdd(head, List anywhere) |> ignore
                byHead[head].Add rewrite

    member _.IsEmpty: bool = rules.IsEmpty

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
                if rewrite.OperandHeads &&& ~~~node.OperandHeads = 0UL && rewrite.DeeperHeads &&& ~~~deeper = 0UL then
                    found <- rewrite :: found
        found

/// A set of rules, users' first, sorted into the stages that use them. It never changes and may be shared.
[<Sealed>]
type RuleBook(rules: Rule list) =
    let ofKind (kind: RuleKind) = rules |> List.filter (fun rule -> rule.Kind = kind)
    let own (rules: Rule list) = rules |> List.filter (fun rule -> not rule.Origin.IsShipped)
    let stabilizers = ofKind RuleKind.Stabilizer
    let directed = ofKind RuleKind.Directed

    let stabilising = lazy [ RuleIndex(own stabilizers); RuleIndex stabilizers ]
    let ownDirected = lazy RuleIndex(if (own directed).IsEmpty then [] else stabilizers @ own directed)
    let onlyDirected = lazy RuleIndex directed
    let integrals = lazy RuleIndex(ofKind RuleKind.Integral)
    let always = lazy RuleIndex(stabilizers @ directed)
    let byCost = lazy RuleIndex(rules |> List.filter (fun rule -> rule.Kind.IsReversible || rule.Kind.IsOptional))
    let slopes = lazy RuleIndex(ofKind RuleKind.Derivative)

    member _.Rules: Rule list = rules
    /// The stages that see the model as it was written, before anything has hidden their patterns.
    member _.Stabilising: RuleIndex list = stabilising.Value
    member _.Own: RuleIndex = ownDirected.Value
    member _.Directed: RuleIndex = onlyDirected.Value
    member _.Integrals: RuleIndex = integrals.Value
    member _.Always: RuleIndex = always.Value
    member _.ByCost: RuleIndex = byCost.Value
    member _.Slopes: RuleIndex = slopes.Value
