/// The runtime's passes for each split transform. The steps of a plan share one `Split`, and so one set of tables.
module internal Termwise.Codegen.Splits

open System.Runtime.CompilerServices
open Termwise.Core
open Termwise.Runtime
open Termwise.Codegen

/// How a target keeps one spectrum: the number of strips and their length, the doubles that carry it from pass to
/// pass, and the row-major index of the frequency at each place, or -1 for padding.
[<NoComparison; NoEquality>]
type Strips = { Shape: Shape; WorkLength: int; Sources: unit -> int[] }

let private made = ConditionalWeakTable<Split, SplitFourier>()

let passes (width: int) (split: Split) : SplitFourier =
    made.GetValue(split, fun _ -> SplitFourier(Array.ofList split.Item, split.IsReal, width))

let supports (target: Target) (split: Split) : bool =
    target.HasFftw || SplitFourier.Supports(Array.ofList split.Item, split.IsReal)

/// The frequencies that FFTW keeps of each line along the last axis.
let kept (split: Split) : int = if split.IsReal then List.last split.Item / 2 + 1 else List.last split.Item

/// Any equal stretches of a row-major spectrum serve as strips. The best are short, and whole vectors.
let private inOrder (split: Split) : Strips =
    let line, kept = List.last split.Item, kept split
    let count = Shape.count split.Item / line * kept
    let lengths = [ 512 .. -Nest.Widest .. 32 ] @ [ 512..-1..32 ] @ [ count ]
    let length = lengths |> List.find (fun length -> count % length = 0)
    {
        Shape = [ count / length; length ]
        WorkLength = (2 * count + Nest.Widest - 1) / Nest.Widest * Nest.Widest
        Sources = fun () -> Array.init count (fun place -> place / kept * line + place % kept)
    }

let strips (target: Target) (split: Split) : Strips =
    if target.HasFftw then
        inOrder split
    else
        let passes = passes target.Width split
        {
            Shape = [ passes.Strips; passes.StripLength ]
            WorkLength = int passes.WorkLength
            Sources = passes.Sources
        }
