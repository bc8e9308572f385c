/// The runtime's passes for each split transform. The steps of a plan share one `Split`, and so one set of tables.
module internal Termwise.Codegen.Splits

open System.Runtime.CompilerServices
open Termwise.Runtime

let private made = ConditionalWeakTable<Split, SplitFourier>()

let passes (width: int) (split: Split) : SplitFourier =
    made.GetValue(split, fun _ -> SplitFourier(Array.ofList split.Item, split.IsReal, width))
