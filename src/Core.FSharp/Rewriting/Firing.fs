namespace Termwise.Core

open System.Collections.Generic

/// Applies rules at the top of one node, and adds what they did to a journal.
[<Sealed>]
type internal Firing(node: Node, isShared: Node -> bool, before: Journal) =
    let mutable journal = before
    let chain = if node.Op.IsAdd || Chain.IsProduct node then Some(Chain(node, isShared)) else None
    let operands = chain |> Option.fold (fun _ chain -> chain.Operands) node.Operands

    /// What a shipped rule makes of terms in free order is in free order too, unless that order is its point.
    static let rec gathering (pattern: Pattern) =
        match pattern with
        | Pattern.Operation(kind, attribute, operands) ->
            Pattern.Operation((if kind.IsAdd then Op.gather else kind), attribute, List.map gathering operands)
        | _ -> pattern

    /// Whether a divisor that a name stands for is still divided by in a pattern, and is nowhere a reciprocal.
    static let rec divides (name: string) (pattern: Pattern) =
        match pattern with
        | Pattern.Name other -> other <> name
        | Pattern.Operation(kind, _, operands) ->
            operands |> List.forall (fun x -> kind.IsMultiply && x.IsName || divides name x)
        | _ -> true

    /// What takes the place of a match, if the guard holds and it can stand where the node, or a part of it, stands.
    /// The inner option is empty where the match just goes away.
    let rightSide (rewrite: Rewrite) (bindings: Bindings) : Node option option =
        let keepsDivision (name: string, binding: Binding) =
            match binding with
            | Binding.Operand(Divisor.Divisor _) -> divides name rewrite.To
            | _ -> true
        let fits (result: Node) =
            (result.IsScalar || result.Shape = node.Shape) && (result.IsReal || not node.IsReal)
        try
            if not (rewrite.Licence.Products || List.forall keepsDivision bindings) then
                None
            elif Bindings.holds bindings rewrite.Rule.Guard then
                let put =
                    if node.Op.IsGather && rewrite.Rule.Origin.IsShipped && not rewrite.Rule.Kind.IsStabilizer then
                        Option.map gathering rewrite.Put
                    else
                        rewrite.Put
                Some(put |> Option.map (Bindings.instantiate bindings)) |> Option.filter (Option.forall fits)
            else
                journal <- Journal.recordFailedGuard rewrite.Rule journal
                None
        with :? IllFormedException ->
            None

    /// Offers each match to `take`, as the changes that it makes in a chain and the way from changes to a draft.
    /// The operands of a match that is taken are not offered again.
    let offer (rewrite: Rewrite) (take: (int * Node option) list -> (Dictionary<int, Node option> -> Node) -> bool) =
        let matcher = Matcher(rewrite.Licence, isShared, operands.Length)
        match chain with
        | Some written when not rewrite.Sought.IsEmpty ->
            let seen = matcher.AsSeenBy(rewrite.Sought, written)
            let placed (positions: int[]) (result: Node option) =
                let last = Array.max positions
                let result = if node.Op.IsAdd then result else Option.map Divisor.ofReciprocal result
                take [ for position in positions -> position, (if position = last then result else None) ] seen.Changed
            matcher.Among(rewrite.Sought, seen, fun positions -> rightSide rewrite >> Option.exists (placed positions))
        | _ ->
            let placed (result: Node) = take [] (fun _ -> Draft.like node result)
            matcher.Whole(rewrite.From, node, rightSide rewrite >> Option.flatten >> Option.exists placed)
            |> ignore

    member _.Journal: Journal = journal

    /// The first rule that changes the node, and the draft that it gives.
    /// In a sum or product it fires on all disjoint matches at once, so a wide one is not rebuilt for each.
    member _.First(rules: RuleIndex) : (Rule * Node) option =
        let fire (rewrite: Rewrite) =
            let changes, drafts = Dictionary<int, Node option>(), List<Dictionary<int, Node option> -> Node>()
            offer rewrite (fun changed draft ->
                changed |> List.iter changes.Add
                drafts.Add draft
                true)
            // Widening can undo a rule: `complex(a, 0) => a` is no step at all.
            Seq.tryHead drafts
            |> Option.map (fun draft -> draft changes)
            |> Option.filter (fun draft -> not (Node.alike draft node))
            |> Option.map (fun draft ->
                journal <- Journal.record rewrite.Rule drafts.Count node draft journal
                rewrite.Rule, draft)
        rules.Candidates(node, operands)
        |> List.tryPick (fun rewrite -> if journal.Stopped.Contains rewrite.Rule.Name then None else fire rewrite)

    /// The drafts that one application of any rule gives, at most `limit` a rule.
    member _.Every(rules: RuleIndex, limit: int) : (Rule * Node)[] =
        let drafts = List<Rule * Node>()
        for rewrite in rules.Candidates(node, operands) do
            let most = drafts.Count + limit
            offer rewrite (fun changed draft ->
                if drafts.Count < most then
                    drafts.Add(rewrite.Rule, draft (Dictionary(dict changed)))
                drafts.Count >= most)
        drafts.ToArray()
