namespace Termwise.Core

[<NoComparison>]
type Settings = { Rules: RuleBook; Simplify: bool; Trace: bool }

/// One interned graph, ready for the compiler or the interpreter.
[<Sealed>]
type Optimised internal (roots: Node[], derived: Node[], simplified: Lazy<Node[]>, journal: Journal) =
    member _.Roots: Node[] = roots
    member _.Derived: Node[] = derived
    /// The roots as a person would read them: flat, and not regrouped to share work.
    member _.Simplified: Node[] = simplified.Value
    member _.Journal: Journal = journal

/// The way from a model's graph to the one that runs: roll up, stabilise, simplify, differentiate, simplify, and
/// lower the cost.
module Pipeline =
    let private recordSlopes (book: RuleBook) (census: Census) (journal: Journal) : Journal =
        let record (journal: Journal) (node: Node) =
            let slopes = if node.IsFixed || not (Op.isPointwise node.Op) then 0 else node.Operands.Length
            List.init (if node.Op.IsCall then slopes else min slopes 1) (Slope.tryRule book node)
            |> List.choose id
            |> List.fold (fun journal (rule, slope) -> Journal.record rule 1 node slope journal) journal
        Array.fold record journal census.Nodes

    /// Rules that go by cost see calls by name too, before those are opened.
    let private openCalls (book: RuleBook) (opens: Node -> bool) (roots: Node[]) : Build<Node[]> =
        let isByName (rule: Rule) = (rule.Kind.IsReversible || rule.Kind.IsOptional) && Pattern.level rule.Left > 0
        build {
            let searches = roots |> Array.exists _.HoldsCall && List.exists isByName book.Rules
            let! lowered = if searches then Search.lower book roots else build { return roots }
            return! Rewriting.openCalls book opens lowered
        }

    /// Simplified roots, followed by what is derived from them, at the lowest cost that the search finds for all.
    let private complete (book: RuleBook) (derive: Node[] -> Build<Node[]>) (roots: Node[]) : Build<Node[]> =
        build {
            let! chained = Regroup.chainProducts roots
            let! derived = derive chained
            if derived.Length = 0 then
                return! openCalls book (fun _ -> true) roots
            else
                let! census = Build.census chained
                do! Build.note (recordSlopes book census)
                let! all = Build.internAll (Array.append chained derived)
                let! normal = Rewriting.toFixpoint { Normalise = Normal.full; Rules = book.Always } all
                let! opened = openCalls book (fun _ -> true) normal
                return! Search.lower book opened
        }

    /// Some savings, such as the order of a matrix chain, must be made before differentiating.
    /// They are kept only if the whole graph is then no dearer.
    let private cheapest (book: RuleBook) (derive: Node[] -> Build<Node[]>) (roots: Node[]) : Build<Node[]> =
        let searchedFirst =
            build {
                let! census = Build.census roots
                let! lowered = if census.IsLarge then build { return roots } else Search.lower book roots
                let! all = complete book derive lowered
                return all, not (obj.ReferenceEquals(lowered, roots))
            }
        build {
            let! (early, hasSaved), keepEarly = Build.tentatively searchedFirst
            let! late = if hasSaved then complete book derive roots else build { return early }
            let! isLateCheaper = if hasSaved then Search.isCheaper late early else build { return false }
            if isLateCheaper then
                return late
            else
                do! keepEarly
                return early
        }

    /// The bodies of loops take the way that roots take, once no more is derived from them.
    let private finishBodies (book: RuleBook) (roots: Node[]) : Build<Node[]> =
        let finish (body: Node[]) =
            build {
                let! normal = Rewriting.toFixpoint { Normalise = Normal.full; Rules = book.Always } body
                let! opened = openCalls book (fun _ -> true) normal
                let! lowered = Search.lower book opened
                return! Regroup.share lowered
            }
        build.Bind(Recurrences.inBodies finish roots, SmallSystems.inLoops)

    /// Terms that are subtracted come as late as their order allows: `x - 1`, not `-1 + x`.
    let private inReadingOrder (node: Node) : Node =
        let isSubtracted (term: Node) =
            match (if term.Op.IsMultiply then term.Operands[0] else term) with
            | Draft.Number value -> value < 0.0
            | _ -> false
        let arranged = Normal.arrange node
        if node.Op.IsAdd then
            let movable, rest = Array.splitAt (if node.Op.IsGather then node.Operands.Length else 2) arranged.Operands
            let subtracted, added = Array.partition isSubtracted movable
            Node.withOperands (Array.concat [ added; subtracted; rest ]) node
        else
            arranged

    let private flattened (roots: Node[]) : Node[] =
        build {
            let! interned = Build.internAll roots
            return! Rewriting.toFixpoint { Normalise = (fun _ -> inReadingOrder); Rules = RuleIndex [] } interned
        }
        |> Build.run

    /// The pipeline in two halves, so that roots are simplified once however much is derived from them.
    /// Its journal runs on, so a rule that loops is set aside for good. One thread at a time may use it.
    [<Sealed>]
    type Optimiser(settings: Settings) =
        let mutable state = Build.start settings.Trace

        let run (computation: Build<'T>) : 'T =
            let struct (value, next) = Build.runIn state computation
            state <- next
            value

        /// The same roots, with their long sums and lists as loops.
        member _.RollUp(roots: Node[]) : Node[] =
            if settings.Simplify then run (Rolling.within settings.Rules roots) else roots

        /// Roots that hold the same numbers when they are laid end to end. Many of one form have become one.
        member _.RollUpPacked(roots: Node[]) : Node[] =
            if settings.Simplify then run (Rolling.across settings.Rules roots) else roots

        /// The roots after the rules, with their calls still by name.
        member _.Simplify(roots: Node[]) : Node[] =
            if settings.Simplify then run (Rewriting.simplify settings.Rules roots) else roots

        /// `derive` gets roots that came from `Simplify` and gives more nodes, such as gradients.
        /// It may be called more than once.
        member _.Derive(simplified: Node[], derive: Node[] -> Build<Node[]>) : Optimised =
            let named, count, book = run (Build.internAll simplified), simplified.Length, settings.Rules
            let all, readable =
                if settings.Simplify then
                    let roots = run (build.Bind(Recurrences.hoist named, openCalls book (Slope.comesFromBody book)))
                    let all = run (build.Bind(cheapest (book.Below 1) derive roots, finishBodies (book.Below 1)))
                    let shown =
                        if named |> Array.exists (fun root -> root.HoldsCall || root.HoldsScan) then
                            named
                        else
                            all[.. count - 1]
                    run (Regroup.share all), Retriable.make (fun () -> flattened shown)
                else
                    let roots = run (Calls.openOnly (Slope.comesFromBody book) named)
                    let all = run (Build.internAll (Array.append roots (run (derive roots))))
                    run (Calls.openAll all), lazy named
            // The map is mostly dead nodes by now.
            state <- { state with Map = ExpressionMap(); Census = Census [||] }
            Optimised(all[.. count - 1], all[count..], readable, state.Journal)

    let optimise (settings: Settings) (roots: Node[]) (derive: Node[] -> Build<Node[]>) : Optimised =
        let optimiser = Optimiser settings
        optimiser.Derive(optimiser.Simplify(optimiser.RollUp roots), derive)

    let withGradient (settings: Settings) (objective: Node) (variables: Node[]) : Optimised =
        optimise settings [| objective |] (fun roots -> Reverse.gradient settings.Rules roots[0] variables)

    let simplify (settings: Settings) (roots: Node[]) : Optimised =
        optimise settings roots (fun _ -> build { return [||] })
