/// Applies one rewrite at the top of one node.
module Termwise.Core.Firing

open System.Collections.Generic

/// The right side for a match, if the guard holds and it can stand where the node, or a part of it, stands.
let private rightSide (journal: Journal) (rewrite: Rewrite) (node: Node) (bindings: Bindings) : Node option =
    try
        if Bindings.holds bindings rewrite.Rule.Guard then
            let result = Bindings.instantiate bindings rewrite.To
            if (result.IsScalar || result.Shape = node.Shape) && (result.IsReal || not node.IsReal) then
                Some result
            else
                None
        else
            journal.RecordFailedGuard rewrite.Rule
            None
    with :? IllFormedException ->
        None

let private inPlaceOf (node: Node) (parts: Node[]) : Node =
    (if node.Op.IsAdd then Draft.sum parts else Draft.product parts)
    |> Draft.widen node.Element node.Shape

/// Offers each right side to `take`. At a sum or product the operands that a taken match used leave the pool.
let private offer (journal: Journal) (rewrite: Rewrite) (node: Node) (pool: Pool) (take: Node -> bool) : unit =
    let matcher = Matcher node.Operands.Length
    let found (bindings: Bindings) = rightSide journal rewrite node bindings |> Option.exists take
    match rewrite.From with
    | Pattern.Operation((Arithmetic(Add | Multiply) as op), _, patterns) -> matcher.Among(op, patterns, pool, found)
    | pattern -> matcher.Whole(pattern, node, found) |> ignore

/// The node's other operands, which stay in place around a match.
let private bystanders (rewrite: Rewrite) (pool: Pool) : Node[] =
    match rewrite.From with
    | Pattern.Operation(Arithmetic(Add | Multiply), _, _) -> pool.Free
    | _ -> [||]

/// The first rule that changes the node, and the draft that it gives.
/// In a sum or product it fires on all disjoint matches at once, so a wide one is not rebuilt for each.
let first (journal: Journal) (rules: RuleIndex) (node: Node) : (Rule * Node) option =
    match rules.Candidates node with
    | [] -> None
    | rewrites ->
        let pool = Pool node.Operands
        let results = List<Node>()
        let take (result: Node) =
            results.Add result
            true
        rewrites
        |> List.tryPick (fun rewrite ->
            if not (journal.IsStopped rewrite.Rule) then
                offer journal rewrite node pool take
            if results.Count = 0 then
                None
            else
                let times, draft =
                    results.Count, inPlaceOf node (Array.append (results.ToArray()) (bystanders rewrite pool))
                results.Clear()
                pool.Release()
                // Widening can undo a rule: `complex(a, 0) => a` is no step at all.
                if Matcher.Alike(draft, node) then
                    None
                else
                    journal.Record(rewrite.Rule, times, node, draft)
                    Some(rewrite.Rule, draft))

/// The drafts that one application of any rule gives, at most `limit` a rule.
let every (journal: Journal) (rules: RuleIndex) (limit: int) (node: Node) : (Rule * Node)[] =
    let drafts = List<Rule * Node>()
    for rewrite in rules.Candidates node do
        let pool, most = Pool node.Operands, drafts.Count + limit
        offer journal rewrite node pool (fun result ->
            if drafts.Count < most then
                drafts.Add(rewrite.Rule, inPlaceOf node (Array.append [| result |] (bystanders rewrite pool)))
            drafts.Count >= most)
    drafts.ToArray()
