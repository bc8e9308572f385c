/// Refuses work that cannot fit in memory before it is allocated. The system would grant it, and kill us later.
module Termwise.Core.Room

open System

/// Less than this is not worth asking the system about.
[<Literal>]
let private Negligible = 16_000_000L

/// The memory of the machine, of its container, or of a limit that was set on .NET's heap.
let private limit () : float =
    let memory = GC.GetGCMemoryInfo()
    // .NET calls nine tenths of all memory a high load. In a container it keeps its heap to three quarters, but plans
    // and solvers live outside the heap.
    let heap, all = float memory.TotalAvailableMemoryBytes, float memory.HighMemoryLoadThresholdBytes / 0.9
    if abs (heap / all - 0.75) < 1e-4 then all else heap

let private describe (bytes: float) : string =
    let mebibytes = bytes / 1048576.0
    if mebibytes < 10240.0 then
        FormattableString.Invariant $"{mebibytes:F0} MiB"
    else
        FormattableString.Invariant $"{mebibytes / 1024.0:F1} GiB"

let ofDoubles (count: int64) : int64 = 8L * count

/// The bytes that hold a value for each node.
let ofArrays (nodes: Node[]) : int64 =
    nodes |> Array.sumBy (fun node -> ofDoubles (int64 node.Count) * int64 node.Planes)

/// The bytes that the interpreter takes, which keeps the value of every node below the roots.
let ofGraph (roots: Node[]) : int64 = ofArrays (Graph.postOrder roots)

/// Raises `IllFormedException`, with both figures, unless there is memory for so many bytes.
let require (bytes: int64) : unit =
    if bytes > Negligible && float bytes > limit () then
        raise (
            IllFormedException(
                $"the model needs at least {describe (float bytes)} of memory, "
                + $"and this process may use {describe (limit ())}"
            )
        )
