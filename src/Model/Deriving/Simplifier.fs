namespace Termwise.Models

open System
open System.Diagnostics
open Termwise.Core

/// What the rules had done at some moment.
[<NoComparison; ReferenceEquality>]
type Rewrites = {
    /// Each rule with the times it fired, in the order of first firing.
    Fired: (string * int)[]
    /// The rules that matched somewhere but whose guard did not hold there.
    GuardFailed: string[]
    /// Empty unless tracing.
    Steps: Step[]
    /// What went wrong, such as rules that loop.
    Warnings: string[]
}

/// The one way by which a model's graphs go through the pipeline. It keeps the time and what the rules did.
[<Sealed>]
type internal Simplifier(settings: Settings) =
    let optimiser = Pipeline.Optimiser settings
    let clock = Stopwatch()
    let mutable rewrites = lazy { Fired = [||]; GuardFailed = [||]; Steps = [||]; Warnings = [||] }

    let timed (work: unit -> 'T) : 'T =
        clock.Start()
        try
            work ()
        finally
            clock.Stop()

    let rewritesOf (optimised: Optimised) =
        let journal = optimised.Journal
        {
            Fired = journal.Fired
            GuardFailed = journal.GuardFailed
            Steps = journal.Steps
            Warnings = Array.distinct journal.Warnings
        }

    member _.Rules: RuleBook = settings.Rules
    member _.Elapsed: TimeSpan = clock.Elapsed
    member _.Rewrites: Rewrites = rewrites.Value

    /// Rolls up, stabilises and simplifies each of some roots as they were written.
    member _.Simplify(roots: Node[]) : Node[] = timed (fun () -> optimiser.Simplify(optimiser.RollUp roots))

    /// The same for roots that only count laid end to end, so that many may become one.
    member _.SimplifyPacked(roots: Node[]) : Node[] = timed (fun () -> optimiser.Simplify(optimiser.RollUpPacked roots))

    /// The same term by term, so that a message can name one.
    member _.SimplifyUnrolled(roots: Node[]) : Node[] = timed (fun () -> optimiser.Simplify roots)

    /// Simplified roots and what is derived from them, ready to run.
    member _.Derive(simplified: Node[], derive: Node[] -> Build<Node[]>) : Optimised =
        let optimised = timed (fun () -> optimiser.Derive(simplified, derive))
        rewrites <- lazy rewritesOf optimised
        optimised

    /// Simplified roots alone, ready to run.
    member simplifier.Finish(simplified: Node[]) : Optimised =
        simplifier.Derive(simplified, fun _ -> build { return [||] })
