/// Finds the known word that a misspelt one probably meant.
module Termwise.Rules.Suggestion

open System

/// What NumPy and MATLAB call our functions.
let private foreign (word: string) : string =
    match word with
    | "ln" -> "log"
    | "fft"
    | "fft2"
    | "fftn" -> "ft"
    | "ifft"
    | "ifft2"
    | "ifftn" -> "ift"
    | "roll"
    | "circshift" -> "rotate"
    | "real" -> "re"
    | "imag" -> "im"
    | "vdot" -> "dot"
    | "numel" -> "count"
    | "det"
    | "slogdet" -> "logdet"
    | "inv" -> "solve"
    | "chol" -> "cholesky"
    | "gammaln" -> "lgamma"
    | "psi" -> "digamma"
    | "arange" -> "range"
    | "arctan2" -> "atan2"
    | "concatenate" -> "concat"
    | "function" -> "def"
    | "var" -> "variable"
    | "param" -> "parameter"
    | _ -> word

/// The fewest insertions, deletions, changes and swaps of neighbours that turn one word into the other.
let private distance (a: string) (b: string) : int =
    let table = Array2D.init (a.Length + 1) (b.Length + 1) (+)
    for i in 1 .. a.Length do
        for j in 1 .. b.Length do
            let change = table[i - 1, j - 1] + (if a[i - 1] = b[j - 1] then 0 else 1)
            let isSwap = i > 1 && j > 1 && a[i - 1] = b[j - 2] && a[i - 2] = b[j - 1]
            let swap = if isSwap then table[i - 2, j - 2] + 1 else change
            table[i, j] <- min (min change swap) (1 + min table[i - 1, j] table[i, j - 1])
    table[a.Length, b.Length]

[<Literal>]
let private LongestWord = 64

/// "; did you mean 'x'?" for the nearest known word, or nothing if none is near.
let hint (word: string) (known: seq<string>) : string =
    let wanted = foreign (word.ToLowerInvariant())
    let allowed = max 1 (wanted.Length / 3)
    let near =
        known
        |> Seq.filter (fun other -> abs (other.Length - wanted.Length) <= allowed && wanted.Length <= LongestWord)
        |> Seq.map (fun other -> other, distance wanted (other.ToLowerInvariant()))
        |> Seq.filter (fun (other, steps) -> steps <= allowed && not (String.Equals(other, word)))
        |> Array.ofSeq
    if near.Length = 0 then "" else $"; did you mean '{fst (Array.minBy snd near)}'?"
