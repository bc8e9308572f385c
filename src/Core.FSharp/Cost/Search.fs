namespace Termwise.Core

open System.Collections.Generic

/// Counts the uses of each node in a graph that is being edited, so that an edit is priced by what it alone
/// brings in and lets go. A part that something else still uses costs nothing to use and saves nothing to drop.
[<Sealed>]
type private Ledger(census: Census) =
    let gained = NodeMap<int>()

    let uses (node: Node) = census.Uses node + gained[node]

    /// Changes the uses of a node, and of all that lives or dies with it. Gives the effort that did so.
    let change (amount: int) (node: Node) =
        let mutable effort = 0.0
        let pending = Stack [ struct (node, amount) ]
        while pending.Count > 0 do
            let struct (node, amount) = pending.Pop()
            let before = uses node
            gained[node] <- gained[node] + amount
            if before = 0 || before + amount = 0 then
                effort <- effort + Cost.effort node
                for operand in node.Operands do
                    pending.Push(struct (operand, sign amount))
        effort

    member _.Uses(node: Node) : int = uses node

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

    /// Whether the first graph takes less effort than the second.
    let isCheaper (roots: Node[]) (others: Node[]) : Build<bool> =
        build {
            let! dearer = Build.census others
            let! cheaper = Build.census roots
            return Array.sumBy Cost.effort cheaper.Nodes < Array.sumBy Cost.effort dearer.Nodes
        }

    /// Improves each node as far as it goes, users before operands, and tells what stands in for which.
    let private round (book: RuleBook) (stage: Stage) (roots: Node[]) (census: Census) : Build<Dictionary<Node, Node>> =
        let ledger = Ledger census
        let isShared (node: Node) = ledger.Uses node > 1
        let standIns, seen, pending = Dictionary<Node, Node>(), NodeMap<bool>(), Stack<Node>(Array.rev roots)
        let trials = ref 0

        /// A draft in normal form, what it would save, and how to put its firings in the journal.
        let price (node: Node) (rule: Rule, draft: Node) =
            build {
                let! normal, keep =
                    Build.tentatively (
                        build {
                            do! Build.note (Journal.record rule 1 node draft)
                            let! interned = Build.internAll [| draft |]
                            let rewriter = Rewriter(stage, isShared, fun x -> ledger.Uses x > 0)
                            return! rewriter.Run(interned, Rewriting.fuel node.Operands.Length)
                        }
                    )
                let count = ledger.Uses node
                let saving = ledger.Move(node, normal[0], count)
                ledger.Move(normal[0], node, count) |> ignore
                return normal[0], (if standIns.ContainsKey normal[0] then 0.0 else saving), keep
            }

        let alternatives (node: Node) =
            Build(fun state ->
                let firing = Firing(node, isShared, state.Journal)
                let drafts = firing.Every(book.ByCost, MostMatchesOfARule)
                struct (drafts, { state with Journal = firing.Journal }))

        let isWorthTrying (node: Node) =
            trials.Value < MostTrials
            && not node.IsFixed
            && node.Operands.Length <= WidestNode
            && not (census.IsLarge && Cost.isScalarWork node)

        build {
            while pending.Count > 0 do
                let node = pending.Pop()
                if ledger.Uses node > 0 && not seen[node] then
                    seen[node] <- true
                    let! drafts = if isWorthTrying node then alternatives node else build { return [||] }
                    trials.Value <- trials.Value + drafts.Length
                    let! priced = Build.each (price node) drafts
                    match priced |> Array.filter (fun (_, saving, _) -> saving > 1e-4) with
                    | [||] -> Array.iter pending.Push node.Operands
                    | gains ->
                        let better, _, keep = gains |> Array.maxBy (fun (_, saving, _) -> saving)
                        do! keep
                        ledger.Move(node, better, ledger.Uses node) |> ignore
                        standIns[node] <- better
                        pending.Push better
            return standIns
        }

    /// Cheaper roots in normal form, or the very same array if it finds none.
    let lower (book: RuleBook) (roots: Node[]) : Build<Node[]> =
        let stage = { Normalise = Normal.full; Rules = book.Always }
        /// The normal form of an edit if that is cheaper, and else the roots.
        let ifCheaper (roots: Node[]) (edit: Build<Node[]>) =
            build {
                let! normal, keep =
                    Build.tentatively (
                        build {
                            let! edited = edit
                            return!
                                if obj.ReferenceEquals(edited, roots) then
                                    build { return roots }
                                else
                                    Rewriting.toFixpoint stage edited
                        }
                    )
                let! isBetter =
                    if obj.ReferenceEquals(normal, roots) then build { return false } else isCheaper normal roots
                if isBetter then
                    do! keep
                    return normal
                else
                    return roots
            }
        let improved (roots: Node[]) =
            build {
                let! standIns = build.Bind(Build.census roots, round book stage roots)
                let rec standIn (node: Node) = if standIns.ContainsKey node then standIn standIns[node] else node
                return! if standIns.Count = 0 then build { return roots } else Graph.replace standIn roots
            }
        let rec rounds (left: int) (roots: Node[]) =
            build {
                let! better = ifCheaper roots (improved roots)
                if left = 1 || obj.ReferenceEquals(better, roots) then
                    return better
                else
                    return! rounds (left - 1) better
            }
        build {
            if book.ByCost.IsEmpty then
                return roots
            else
                let! nested = ifCheaper roots (Horner.ofPolynomials roots)
                return! rounds MostRounds nested
        }
