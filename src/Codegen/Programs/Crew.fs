namespace Termwise.Codegen

open System
open Termwise.Runtime
open Termwise.Codegen

/// The threads of a program, and the memory that its calls of the runtime ask for.
[<Sealed>]
type internal Crew(threads: int) =
    let workers = new Workers(threads)

    member _.Workers: Workers = workers
    /// Each worker's own, for the length of a call.
    member val Scratch: nativeint[] = Array.zeroCreate threads
    /// For the one call that runs whole.
    member val Shared: nativeint = 0n with get, set
    /// Counts the sets of parameters, so that a call knows when to pack a fixed matrix again.
    member val Edition: int = 0 with get, set

    interface IDisposable with
        member _.Dispose() = workers.Dispose()

/// A step, ready to run. `table` holds the address of element 0 of each of `Buffers`.
[<AbstractClass>]
type internal Routine(buffers: Buffer[]) =
    member _.Buffers: Buffer[] = buffers
    member val ScratchLength: int64 = 0L with get, set
    member val SharedLength: int64 = 0L with get, set
    /// Memory of its own that lasts as long as the schedule's, and where that is.
    member val KeptLength: int64 = 0L with get, set
    member val Kept: nativeint = 0n with get, set
    /// Whether it wants threads though it runs whole.
    member val IsShared: bool = false with get, set

    /// Runs on one thread before the blocks of a stage, if there is kept memory.
    abstract Begin: table: nativeint -> unit
    default _.Begin(_: nativeint) : unit = ()

    abstract Run: table: nativeint * item: int * first: int * stop: int * worker: int -> unit
