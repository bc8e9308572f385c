/// Rolls up what was written out: many terms, entries or roots of one form become one loop, before any rule runs.
module Termwise.Core.Rolling

open Termwise.Core.Draft

/// A user's rule may be about any terms, or about scalars alone.
let private hasOwnRules (book: RuleBook) : bool =
    book.Rules
    |> List.exists (fun rule -> not rule.Origin.IsShipped && (rule.Kind.IsDirected || rule.Kind.IsStabilizer))

let private needsStabilising (book: RuleBook) (samples: Node[]) : bool =
    let struct (_, state) = Build.runIn (Build.start false) (Rewriting.asWritten book samples)
    state.Journal.Fired.Length > 0

/// The rolled roots, in which each run may be one vector, and samples of the graph if rolling hid patterns in it.
let private once (runsOf: Node[] -> Node[][]) (roots: Node[]) : Build<Node[] * Node[]> =
    build {
        let! census = Build.census roots
        let isWide (node: Node) = (Wide.tryParts census node).IsSome
        if census.Size < Wide.Many || roots.Length < Wide.Several && not (Array.exists isWide census.Nodes) then
            return roots, [||]
        else
            let forms = Forms(census, roots)
            let roller = Roller forms
            let runs = runsOf roots |> Array.map (fun run -> run, roller.TryPack run)
            // A loop may be refused where its items are not: it has one more axis, and its constants have become data.
            if attempt roller.Run = Some true then
                let! rolled =
                    runs
                    |> Array.collect (fun (run, packed) -> packed |> Option.fold (fun _ all -> [| all.Value |]) run)
                    |> Graph.replace roller.StandIn
                return rolled, (if roller.HasParted then forms.Samples() else [||])
            else
                return roots, [||]
    }

let private ofTerms (book: RuleBook) (runsOf: Node[] -> Node[][]) (roots: Node[]) : Build<Node[]> =
    build {
        let! rolled, samples = once runsOf roots
        // Only then is it worth showing the rules every term, and rolling up what they make of them.
        if not (obj.ReferenceEquals(rolled, roots)) && (hasOwnRules book || needsStabilising book samples) then
            let! again, _ = build.Bind(Rewriting.asWritten book roots, once runsOf)
            return again
        else
            return rolled
    }

/// Terms come first, so that recurrences which run side by side become one. Those then have lists of what each step
/// takes and gives, which are rolled up in turn.
let private roll (book: RuleBook) (runsOf: Node[] -> Node[][]) (drafts: Node[]) : Build<Node[]> =
    build {
        let! roots = build.Bind(Build.internAll drafts, Overwrites.resolve)
        let! rolled = ofTerms book runsOf roots
        let! scanned = Steps.roll rolled
        return!
            if obj.ReferenceEquals(scanned, rolled) then
                build { return rolled }
            else
                ofTerms book runsOf scanned
    }

/// The same roots, with their long sums and lists as loops.
let within (book: RuleBook) (roots: Node[]) : Build<Node[]> = roll book (Array.map Array.singleton) roots

/// Stretches of small real roots. Any other stands alone.
let private runs (roots: Node[]) : Node[][] =
    let joins (root: Node) = root.IsReal && Forms.IsSmall root
    let startsRun (position: int) = position = 0 || not (joins roots[position] && joins roots[position - 1])
    Array.append (Array.filter startsRun [| 0 .. roots.Length - 1 |]) [| roots.Length |]
    |> Array.pairwise
    |> Array.map (fun (first, stop) -> roots[first .. stop - 1])

/// Other roots, perhaps far fewer, that give the same numbers in the same order when they are laid end to end, a
/// complex array as its real and then its imaginary plane.
let across (book: RuleBook) (roots: Node[]) : Build<Node[]> =
    let apart (root: Node) =
        if roots.Length >= Wide.Many && Forms.IsSmall root then planes root else [| root |]
    roll book runs (Array.collect apart roots)
