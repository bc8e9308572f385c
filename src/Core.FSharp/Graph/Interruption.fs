namespace Termwise.Core

open System

/// Lets long work be stopped from outside. The wish to stop belongs to the thread, so it reaches computations that
/// start a map of their own, and the compiler, with no pass knowing of it. Each step of a `build` loop,
/// and each page of a `NodeMap`, calls `Check`. So what is cached from such work must be `Retriable`.
[<Sealed; AllowNullLiteral>]
type Interruption private (isWanted: Func<bool>) =
    /// Work of fewer steps always ends, so that a small model has a value even if there is no time at all.
    [<Literal>]
    static let FreeSteps = 100_000

    [<Literal>]
    static let StepsBetweenLooks = 256

    [<ThreadStatic; DefaultValue>]
    static val mutable private current: Interruption

    let mutable stepsLeft = FreeSteps

    member private _.Spend(steps: int) : bool =
        stepsLeft <- max 0 (stepsLeft - steps)
        if stepsLeft = 0 && not (isWanted.Invoke()) then
            stepsLeft <- StepsBetweenLooks
        stepsLeft = 0

    /// Runs work that ends with `OperationCanceledException` soon after `isWanted` holds, or never if that is null.
    static member During(isWanted: Func<bool>, work: Func<'T>) : 'T =
        let outer = Interruption.current
        Interruption.current <- if isNull isWanted then null else Interruption isWanted
        try
            work.Invoke()
        finally
            Interruption.current <- outer

    /// Counts work of so many steps, each about as long as making a node, and says whether to stop.
    static member IsDue(steps: int) : bool =
        let current = Interruption.current
        not (isNull current) && current.Spend steps

    static member Check(steps: int) : unit =
        if Interruption.IsDue steps then
            raise (OperationCanceledException())

    static member Check() : unit = Interruption.Check 1

module Retriable =
    /// As `lazy`, but work that was interrupted starts again the next time, where `lazy` would repeat the exception.
    let make (work: unit -> 'T) : Lazy<'T> = Lazy<'T>(work, Threading.LazyThreadSafetyMode.PublicationOnly)
