namespace Termwise.Codegen

open Microsoft.FSharp.NativeInterop
open Termwise.Runtime
open Termwise.Codegen

/// What one worker has to itself, and where it is in a batch.
[<Sealed>]
type internal Seat() =
    member val Tile: nativeint = 0n with get, set
    /// Where it lists the addresses for a routine.
    member val Table: nativeint = 0n with get, set
    /// For the length of a call of the runtime.
    member val Scratch: nativeint = 0n with get, set
    /// For a call of the runtime that it leads, and that others may help with.
    member val Shared: nativeint = 0n with get, set
    member val OwnItemMemory: nativeint = 0n with get, set
    /// That of the worker which it is helping, or else its own.
    member val ItemMemory: nativeint = 0n with get, set
    member val Item: int = 0 with get, set
    member val Group: int = 0 with get, set

/// The threads of a program, and the addresses that they work with.
[<Sealed>]
type internal Crew(workers: Workers, threads: int, vectors: int) =
    let seats = Array.init threads (fun _ -> Seat())

    /// The same threads with addresses of their own, for a plan that runs inside one of this crew's.
    member _.Inner(vectors: int) : Crew = Crew(workers, threads, vectors)

    member _.Seats: Seat[] = seats
    member val Data: nativeint = 0n with get, set
    member val Work: nativeint = 0n with get, set
    member val Vectors: nativeint[] = Array.zeroCreate vectors
    /// Counts the sets of parameters, so that a routine knows when to pack a fixed matrix again.
    member val Edition: int = 0 with get, set
    /// Whether the other workers can be given tasks. They cannot while they have some.
    member val IsFree: bool = false with get, set

    /// Runs tasks on all workers. It is for the first worker to call, when the others are free.
    member crew.Share(count: int, tasks: TaskRange) : unit =
        for seat in seats do
            seat.Item <- seats[0].Item
            seat.Group <- seats[0].Group
            seat.ItemMemory <- seats[0].OwnItemMemory
        crew.IsFree <- false
        workers.Run(count, tasks)
        crew.IsFree <- true

    /// Element 0 of a buffer, which for a tile is where it would be if the tile held all rows.
    member crew.Locate(buffer: Buffer, seat: Seat, task: int, blockStart: int) : nativeint =
        let start =
            match buffer.Region with
            | Region.Data -> crew.Data
            | Region.Work -> crew.Work
            | Region.Item -> seat.ItemMemory
            | Region.Tile -> seat.Tile
            | Region.Vector vector -> crew.Vectors[vector]
        let behind = int64 seat.Item * int64 buffer.PerItem + int64 blockStart * int64 buffer.PerRow
        let ahead = int64 task * int64 buffer.PerTask + int64 seat.Group * int64 buffer.PerGroup
        start + nativeint (8L * (buffer.Offset - behind + ahead))

    member crew.FillTable(buffers: Buffer[], seat: Seat, task: int, blockStart: int) : unit =
        let table = NativePtr.ofNativeInt<nativeint> seat.Table
        for slot in 0 .. buffers.Length - 1 do
            NativePtr.set table slot (crew.Locate(buffers[slot], seat, task, blockStart))

/// A step, ready to run. The seat's table holds the address of element 0 of each of `Buffers`.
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

    /// Gives it its kept memory.
    abstract MoveInto: memory: nativeint -> unit
    default routine.MoveInto(memory: nativeint) : unit = routine.Kept <- memory

    /// Runs on one thread before the blocks of a stage, if there is kept memory.
    abstract Begin: seat: Seat -> unit
    default _.Begin(_: Seat) : unit = ()

    abstract Run: seat: Seat * first: int * stop: int -> unit
