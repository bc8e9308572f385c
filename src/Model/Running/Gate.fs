namespace Termwise.Models

open System
open System.Threading

/// Lets one caller at a time use a workspace. A second is refused, since it would write to the first one's memory, or
/// free it. A turn costs one atomic operation and allocates nothing.
[<Sealed>]
type Gate() =
    let mutable isTaken = 0

    /// The thread on which a solve has called its user's code, or else 0.
    [<VolatileField>]
    let mutable borrower = 0

    let tryTake () = Interlocked.CompareExchange(&isTaken, 1, 0) = 0
    let isLentElsewhere () = borrower <> 0 && borrower <> Environment.CurrentManagedThreadId
    let refuse () : Turn =
        invalidOp "Another thread is using this compiled object, which serves one thread at a time."

    member internal _.Leave() : unit = Volatile.Write(&isTaken, 0)

    /// A turn for a part of the running solve, which a user's solver may ask for on any thread.
    member gate.Resume() : Turn = if tryTake () then new Turn(gate) else refuse ()

    member gate.Enter() : Turn =
        // The first look keeps a stranger from taking the borrower's turn, and the second closes the race.
        if isLentElsewhere () || not (tryTake ()) then
            refuse ()
        elif isLentElsewhere () then
            gate.Leave()
            refuse ()
        else
            new Turn(gate)

    /// A turn that is not within a solve.
    member gate.EnterAlone() : Turn =
        if borrower <> 0 then
            invalidOp "A compiled problem cannot be disposed while it is being solved."
        gate.Enter()

    /// During a turn, runs a user's code, which may take turns of its own on this thread.
    member gate.Lend(work: Func<'T>) : 'T =
        let outer = borrower
        borrower <- Environment.CurrentManagedThreadId
        gate.Leave()
        try
            work.Invoke()
        finally
            // A user's solver may have left an evaluation running on another thread.
            while not (tryTake ()) do
                Thread.Yield() |> ignore
            borrower <- outer

/// The use of a workspace, until this is disposed.
and [<Struct; NoComparison; NoEquality>] Turn internal (gate: Gate) =
    interface IDisposable with
        member _.Dispose() = gate.Leave()
