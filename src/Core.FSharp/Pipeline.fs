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

/// The way from a model's graph to the one that runs: stabilise, simplify, differentiate, simplify, lower the cost.
module Pipeline =
    let private recordSlopes (book: RuleBook) (journal: Journal) (roots: Node[]) : unit =
        for node in Graph.postOrder roots do
            if not node.IsFixed then
                Slope.tryRule book node |> Option.iter (fun (rule, slope) -> journal.Record(rule, 1, node, slope))

    /// Simplified roots, followed by what is derived from them, at the lowest cost that the search finds for all.
    let private complete
        (book: RuleBook)
        (journal: Journal)
        (derive: Node[] -> Build<Node[]>)
        (roots: Node[])
        : Build<Node[]> =
        build {
            let! chained = Regroup.chainProducts roots
            let! derived = derive chained
            if derived.Length = 0 then
                return roots
            else
                recordSlopes book journal chained
                let! all = Build.internAll (Array.append chained derived)
                let! normal =
                    Rewriting.toFixpoint { Normalise = Normal.full; Rules = book.Always; Journal = journal } all
                return! Search.lower book journal normal
        }

    /// Some savings, such as the order of a matrix chain, must be made before differentiating.
    /// They are kept only if the whole graph is then no dearer.
    let private cheapest
        (book: RuleBook)
        (journal: Journal)
        (derive: Node[] -> Build<Node[]>)
        (roots: Node[])
        : Build<Node[]> =
        build {
            let unsearched = journal.Checkpoint()
            let! lowered = if Search.isLarge roots then build { return roots } else Search.lower book journal roots
            let! early = complete book journal derive lowered
            if obj.ReferenceEquals(lowered, roots) then
                return early
            else
                let keepEarly = journal.Checkpoint()
                unsearched ()
                let! late = complete book journal derive roots
                if Search.effort late < Search.effort early then
                    return late
                else
                    keepEarly ()
                    return early
        }

    /// Terms that are subtracted come last: `x - 1`, not `-1 + x`.
    let private inReadingOrder (node: Node) : Node =
        let isSubtracted (term: Node) =
            match (if term.Op.IsMultiply then term.Operands[0] else term) with
            | Draft.Number value -> value < 0.0
            | _ -> false
        let sorted = Normal.sortOperands node
        if node.Op.IsAdd then
            let subtracted, added = Array.partition isSubtracted sorted.Operands
            Node.withOperands (Array.append added subtracted) node
        else
            sorted

    let private flattened (roots: Node[]) : Node[] =
        build {
            let! interned = Build.internAll roots
            return!
                Rewriting.toFixpoint
                    { Normalise = inReadingOrder; Rules = RuleIndex []; Journal = Journal false }
                    interned
        }
        |> Build.run

    /// The pipeline in two halves, so that roots are simplified once however much is derived from them.
    /// All its results share one journal, so a rule that loops is set aside for good. One thread at a time may use it.
    [<Sealed>]
    type Optimiser(settings: Settings) =
        let journal = Journal settings.Trace
        // The next derivation goes on in the map of the simplification, and then lets its dead nodes go.
        let mutable map = ExpressionMap()

        member _.Simplify(roots: Node[]) : Node[] =
            if settings.Simplify then
                let struct (simplified, grown) = Build.runIn map (Rewriting.simplify settings.Rules journal roots)
                map <- grown
                simplified
            else
                roots

        /// `derive` gets roots that came from `Simplify` and gives more nodes, such as gradients.
        /// It may be called more than once.
        member _.Derive(simplified: Node[], derive: Node[] -> Build<Node[]>) : Optimised =
            let count, start = simplified.Length, map
            map <- ExpressionMap()
            build {
                let! roots = Build.internAll simplified
                if settings.Simplify then
                    let! all = cheapest settings.Rules journal derive roots
                    let! shared = Regroup.share all
                    return Optimised(shared[.. count - 1], shared[count..], lazy flattened all[.. count - 1], journal)
                else
                    let! derived = derive roots
                    let! derived = Build.internAll derived
                    return Optimised(roots, derived, lazy roots, journal)
            }
            |> Build.runIn start
            |> fun struct (optimised, _) -> optimised

    let optimise (settings: Settings) (roots: Node[]) (derive: Node[] -> Build<Node[]>) : Optimised =
        let optimiser = Optimiser settings
        optimiser.Derive(optimiser.Simplify roots, derive)

    let withGradient (settings: Settings) (objective: Node) (variables: Node[]) : Optimised =
        optimise settings [| objective |] (fun roots -> Reverse.gradient settings.Rules roots[0] variables)

    let simplify (settings: Settings) (roots: Node[]) : Optimised =
        optimise settings roots (fun _ -> build { return [||] })
