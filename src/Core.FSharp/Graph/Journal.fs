namespace Termwise.Core

/// One application of a rule.
[<NoComparison>]
type Step = { Rule: string; Before: Node; After: Node }

/// How rewriting can fail to end.
[<RequireQualifiedAccess>]
type internal Runaway =
    | Cycle
    /// It has used up its fuel.
    | Growth

/// What the rules have done so far. Its lists hold the latest entry first.
[<NoComparison; ReferenceEquality>]
type Journal = internal {
    IsTracing: bool
    Firings: string list
    Trace: Step list
    FailedGuards: Set<string>
    /// The rules of each cycle or endless growth, and any warning about it.
    Faults: (string[] * string option) list
    Stopped: Set<string>
} with

    /// Each rule with the times it fired, in the order of first firing.
    member journal.Fired: (string * int)[] = journal.Firings |> List.rev |> List.countBy id |> Array.ofList
    /// Empty unless tracing.
    member journal.Steps: Step[] = journal.Trace |> List.rev |> Array.ofList
    /// The rules that matched somewhere but whose guard did not hold there.
    member journal.GuardFailed: string[] = Set.toArray journal.FailedGuards
    member journal.Loops: string[][] = journal.Faults |> List.rev |> List.map fst |> Array.ofList
    member journal.Looping: string[] = journal.Loops |> Array.concat |> Array.distinct
    member journal.Warnings: string[] = journal.Faults |> List.rev |> List.choose snd |> Array.ofList

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Journal =
    let start (isTracing: bool) : Journal = {
        IsTracing = isTracing
        Firings = []
        Trace = []
        FailedGuards = Set.empty
        Faults = []
        Stopped = Set.empty
    }

    let internal record (rule: Rule) (times: int) (before: Node) (after: Node) (journal: Journal) : Journal = {
        journal with
            Firings = List.replicate times rule.Name @ journal.Firings
            Trace =
                if journal.IsTracing then
                    { Rule = rule.Name; Before = before; After = after } :: journal.Trace
                else
                    []
    }

    let internal recordFailedGuard (rule: Rule) (journal: Journal) : Journal =
        if journal.FailedGuards.Contains rule.Name then
            journal
        else
            { journal with FailedGuards = journal.FailedGuards.Add rule.Name }

    /// The journal with another's firings. Work that is thrown away fired nothing, but what it learnt stays.
    let internal withFirings (other: Journal) (journal: Journal) : Journal = {
        journal with
            Firings = other.Firings
            Trace = other.Trace
    }

    /// Sets looping rules aside for the rest of the run. Shipped rules do not loop alone, so users' go first.
    /// Shipped rules that only take too long, as down a long chain, are no fault of which to warn.
    let internal stop (rules: Rule list) (runaway: Runaway) (journal: Journal) : Journal =
        let names (rules: Rule list) = rules |> List.map _.Name |> List.distinct
        let quoted (rules: Rule list) = names rules |> List.map (fun name -> "'" + name + "'") |> String.concat ", "
        let own = rules |> List.filter (fun rule -> not rule.Origin.IsShipped)
        let culprits = if own.IsEmpty then rules else own
        let fault = if runaway.IsCycle then "goes round in a cycle" else "grows without end"
        let warning = "rewriting with " + quoted rules + " " + fault + "; it went on without " + quoted culprits
        {
            journal with
                Faults =
                    (Array.ofList (names rules), if own.IsEmpty && runaway.IsGrowth then None else Some warning)
                    :: journal.Faults
                Stopped = Set.union journal.Stopped (Set(names culprits))
        }
