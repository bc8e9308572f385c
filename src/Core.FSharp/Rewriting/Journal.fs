namespace Termwise.Core

open System.Collections.Generic

/// One application of a rule.
[<NoComparison>]
type Step = { Rule: string; Before: Node; After: Node }

/// What the rules did in one run.
[<Sealed>]
type Journal(isTracing: bool) =
    let mutable fired: string list = []
    let mutable steps: Step list = []
    let guardFailed = SortedSet<string>(System.StringComparer.Ordinal)
    let loops = List<string[]>()
    let warnings = List<string>()
    let stopped = HashSet<string>()

    /// Each rule with the times it fired, in the order of first firing.
    member _.Fired: (string * int)[] = fired |> List.rev |> List.countBy id |> Array.ofList
    /// Empty unless tracing.
    member _.Steps: Step[] = steps |> List.rev |> Array.ofList
    /// The rules that matched somewhere but whose guard did not hold there.
    member _.GuardFailed: string[] = Array.ofSeq guardFailed
    /// The rules of each cycle or endless growth.
    member _.Loops: string[][] = loops.ToArray()
    member _.Looping: string[] = loops |> Seq.concat |> Seq.distinct |> Array.ofSeq
    member _.Warnings: string[] = warnings.ToArray()

    member internal _.Record(rule: Rule, times: int, before: Node, after: Node) : unit =
        for _ in 1..times do
            fired <- rule.Name :: fired
        if isTracing then
            steps <- { Rule = rule.Name; Before = before; After = after } :: steps

    member internal _.RecordFailedGuard(rule: Rule) : unit = guardFailed.Add rule.Name |> ignore

    /// An action that sets the firings back to what they are now, for work that is thrown away.
    member internal _.Checkpoint() : unit -> unit =
        let firedNow, stepsNow = fired, steps
        fun () ->
            fired <- firedNow
            steps <- stepsNow

    /// Sets looping rules aside for the rest of the run. Shipped rules do not loop alone, so users' go first.
    member internal _.Stop(rules: Rule list, fault: string) : unit =
        let names (rules: Rule list) = rules |> List.map _.Name |> List.distinct
        let quoted (rules: Rule list) = names rules |> List.map (fun name -> "'" + name + "'") |> String.concat ", "
        let own = rules |> List.filter (fun rule -> not rule.Origin.IsShipped)
        let culprits = if own.IsEmpty then rules else own
        stopped.UnionWith(names culprits)
        loops.Add(Array.ofList (names rules))
        warnings.Add("rewriting with " + quoted rules + " " + fault + "; it went on without " + quoted culprits)

    member internal _.IsStopped(rule: Rule) : bool = stopped.Count > 0 && stopped.Contains rule.Name
