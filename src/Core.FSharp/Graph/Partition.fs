namespace Termwise.Core

/// The numbers below a count, in sets that can be joined. At first each is alone.
[<Sealed>]
type Partition(count: int) =
    let leaders = Array.init count id

    /// The one number that stands for the set of this one.
    member _.Leader(number: int) : int =
        let mutable found = number
        while leaders[found] <> found do
            leaders[found] <- leaders[leaders[found]]
            found <- leaders[found]
        found

    member partition.Join(a: int, b: int) : unit = leaders[partition.Leader a] <- partition.Leader b
