namespace Termwise.Codegen

/// Decides from the time that evaluations take whether threads help. They do not on a busy machine, nor on cores
/// that are too far apart for the data which they pass. Either way gives the same bits, so now and then the other
/// is tried, ever more seldom while it loses.
[<Sealed>]
type internal Pacer() =
    /// The evaluations of which the quickest counts. The first finds the caches as the other way left them.
    [<Literal>]
    let Trial = 3

    [<Literal>]
    let ShortestRest = 24

    [<Literal>]
    let LongestRest = 1536

    let mutable favoursThreads = true
    let mutable rest = ShortestRest
    /// Counts up to 0 through a rest, and on through a trial.
    let mutable count = -ShortestRest
    let mutable favourite = System.Int64.MaxValue
    let mutable challenger = System.Int64.MaxValue

    member _.WantsThreads: bool = favoursThreads = (count < 0)

    member _.Record(ticks: int64) : unit =
        if count >= 0 then
            challenger <- min challenger ticks
        elif count >= -Trial then
            favourite <- min favourite ticks
        count <- count + 1
        if count = Trial then
            let wins = challenger < favourite
            favoursThreads <- favoursThreads <> wins
            // Going without threads risks more, so that choice is looked at again sooner.
            rest <-
                if wins then
                    ShortestRest
                else
                    min (4 * rest) (if favoursThreads then LongestRest else 4 * ShortestRest)
            count <- -rest
            favourite <- System.Int64.MaxValue
            challenger <- System.Int64.MaxValue
