namespace Termwise.Core

open System.Collections.Generic

/// Counts the uses of each node in a graph that is being edited, so that an edit is priced by what it alone
/// brings in and lets go. A part that something else still uses costs nothing to use and saves nothing to drop.
[<Sealed>]
type private Ledger(roots: Node[]) =
    let uses, nodes = Graph.census roots

    /// Changes the uses of a node, and of all that lives or dies with it. Gives the effort that did so.
    let change (amount: int) (node: Node) =
        let mutable effort = 0.0
        let pending = Stack [ struct (node, amount) ]
        while pending.Count > 0 do
            let struct (node, amount) = pending.Pop()
            let before = uses[node]
            uses[node] <- before + amount
            if before = 0 || before + amount = 0 then
                effort <- effort + Cost.effort node
                for operand in node.Operands do
                    pending.Push(struct (operand, sign amount))
        effort

    member _.Size: int = nodes.Count

    member _.Uses(node: Node) : int = uses[node]

    /// Hands `count` uses from one node to another, and gives the effort that this saves.
    member _.Move(from: Node, target: Node, count: int) : float =
        let added = change count target
        change -count from - added

/// A greedy, bounded search with the rules that apply only where they lower the cost.
module Search =
    /// The alternatives that one round may price.
    [<Literal>]
    let private MostTrials = 6000

    [<Literal>]
    let private MostRounds = 4

    [<Literal>]
    let private MostMatchesOfARule = 80

    /// A wider sum or product is left as it is.
    [<Literal>]
    let private WidestNode = 128

    let effort (roots: Node[]) : float = Graph.postOrder roots |> Array.sumBy Cost.effort

    /// Whether the graph is mostly scalar work that is too much to search twice.
    let isLarge (roots: Node[]) : bool = (snd (Graph.census roots)).Count > Cost.LargeGraph

    /// Improves each node as far as it goes, users before operands, and tells what stands in for which.
    let private round (book: RuleBook) (stage: Stage) (roots: Node[]) : Build<Dictionary<Node, Node>> =
        let journal, ledger = stage.Journal, Ledger roots
        let isLarge = ledger.Size > Cost.LargeGraph
        let standIns, seen, pending = Dictionary<Node, Node>(), NodeMap<bool>(), Stack<Node>(Array.rev roots)
        let trials = ref 0

        /// A draft in normal form, what it would save, and how to put its firings in the journal.
        let price (node: Node) (rule: Rule, draft: Node) =
            build {
                let undo = journal.Checkpoint()
                journal.Record(rule, 1, node, draft)
                let! interned = Build.intern draft
                let rewriter = Rewriter(stage, (fun x -> ledger.Uses x > 1), fun x -> ledger.Uses x > 0)
                let! normal = rewriter.Run([| interned |], Rewriting.fuel node.Operands.Length)
                let keep = journal.Checkpoint()
                undo ()
                let count = ledger.Uses node
                let saving = ledger.Move(node, normal[0], count)
                ledger.Move(normal[0], node, count) |> ignore
                return normal[0], (if standIns.ContainsKey normal[0] then 0.0 else saving), keep
            }

        let isWorthTrying (node: Node) =
            trials.Value < MostTrials
            && not node.IsFixed
            && node.Operands.Length <= WidestNode
            && not (isLarge && Cost.isScalarWork node)

        build {
            while pending.Count > 0 do
                let node = pending.Pop()
                if ledger.Uses node > 0 && not seen[node] then
                    seen[node] <- true
                    let drafts =
                        if isWorthTrying node then Firing.every journal book.ByCost MostMatchesOfARule node else [||]
                    trials.Value <- trials.Value + drafts.Length
                    let! priced = Build.each (price node) drafts
                    match priced |> Array.filter (fun (_, saving, _) -> saving > 1e-4) with
                    | [||] -> Array.iter pending.Push node.Operands
                    | gains ->
                        let better, _, keep = gains |> Array.maxBy (fun (_, saving, _) -> saving)
                        keep ()
                        ledger.Move(node, better, ledger.Uses node) |> ignore
                        standIns[node] <- better
                        pending.Push better
            return standIns
        }

    /// Cheaper roots in normal form, or the very same array if it finds none.
    let lower (book: RuleBook) (journal: Journal) (roots: Node[]) : Build<Node[]> =
        let stage = { Normalise = Normal.full; Rules = book.Always; Journal = journal }
        let rec rounds (left: int) (roots: Node[]) =
            build {
                let undo = journal.Checkpoint()
                let! standIns = round book stage roots
                let rec standIn (node: Node) = if standIns.ContainsKey node then standIn standIns[node] else node
                if standIns.Count = 0 then
                    return roots
                else
                    let! replaced = Graph.replace standIn roots
                    let! normal = Rewriting.toFixpoint stage replaced
                    if effort normal >= effort roots then
                        undo ()
                        return roots
                    elif left = 1 then
                        return normal
                    else
                        return! rounds (left - 1) normal
            }
        let nestedFirst (nesting: Build<Node[]>) =
            build {
                let undo = journal.Checkpoint()
                let! nested = nesting
                let! normal = Rewriting.toFixpoint stage nested
                if effort normal < effort roots then
                    return! rounds MostRounds normal
                else
                    undo ()
                    return! rounds MostRounds roots
            }
        match Horner.ofPolynomials roots with
        | _ when book.ByCost.IsEmpty -> build { return roots }
        | Some nesting -> nestedFirst nesting
        | None -> rounds MostRounds roots
