namespace Termwise.Models

open System
open System.Collections.Generic
open System.Runtime.InteropServices

/// Results by the very bits of the numbers that they were made from. Solvers come back to earlier points, so it keeps
/// many, and drops the oldest. `size` counts a result's doubles. Several threads may use it.
[<Sealed>]
type internal Memo<'T>(size: 'T -> int64) =
    /// The doubles beyond which it keeps only the newest few results.
    static let most = 1L <<< 20
    static let fewest = 2

    /// What an entry takes beside its numbers, in doubles.
    static let overhead = 16L

    static let sameBits = {
        new IEqualityComparer<float[]> with
            member _.Equals(a, b) =
                MemoryExtensions.SequenceEqual(
                    MemoryMarshal.AsBytes(ReadOnlySpan a),
                    MemoryMarshal.AsBytes(ReadOnlySpan b)
                )

            member _.GetHashCode numbers =
                let mutable hash = HashCode()
                hash.AddBytes(MemoryMarshal.AsBytes(ReadOnlySpan numbers))
                hash.ToHashCode()
    }

    let known, oldestFirst = Dictionary<float[], 'T>(sameBits), Queue<float[]>()
    let mutable held = 0L

    let room (key: float[]) = overhead + int64 key.Length + size known[key]

    let add (key: float[]) (result: 'T) =
        if known.TryAdd(key, result) then
            oldestFirst.Enqueue key
            held <- held + room key
        while held > most && known.Count > fewest do
            held <- held - room (oldestFirst.Peek())
            known.Remove(oldestFirst.Dequeue()) |> ignore

    member _.Recall(numbers: float[][], make: unit -> 'T) : 'T =
        let key = Array.concat numbers
        match lock known (fun () -> known.TryGetValue key) with
        | true, result -> result
        | false, _ ->
            let result = make ()
            lock known (fun () -> add key result)
            result
