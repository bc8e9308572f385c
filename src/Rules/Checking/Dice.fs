namespace Termwise.Rules

open System

/// Random choices from one seed.
[<Sealed>]
type internal Dice(seed: int) =
    let random = Random seed

    member _.Chance(percent: int) : bool = random.Next 100 < percent
    /// Both ends included.
    member _.Between(low: int, high: int) : int = random.Next(low, high + 1)
    member _.Uniform(low: float, high: float) : float = low + (high - low) * random.NextDouble()
    member _.Pick(choices: 'T[]) : 'T = choices[random.Next choices.Length]
    member _.Shuffle(items: 'T list) : 'T list = List.randomShuffleWith random items
