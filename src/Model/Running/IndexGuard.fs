namespace Termwise.Models

open System.Collections.Generic
open Termwise.Core

/// Checks each index once for each set of its data. `evaluate` gives the values of expressions with the current data.
[<Sealed>]
type internal IndexGuard(uses: IndexUse[], evaluate: Node[] -> Tensor[]) =
    let isChecked: bool[] = Array.zeroCreate uses.Length
    let readers = Dictionary<string, List<int>>()

    do
        for position, each in Array.indexed uses do
            for input in Graph.inputs [| each.Index |] do
                readers.TryAdd(Symbol.name input, List()) |> ignore
                readers[Symbol.name input].Add position

    /// Notes a parameter's new value. One that is itself an index is refused at once if it is wrong. A formula waits
    /// for `Check`, since the rest of its data may be about to change too.
    member _.Admit(parameter: Node, value: Tensor) : unit =
        let positions = readers.GetValueOrDefault(Symbol.name parameter, List())
        let isBare (position: int) = uses[position].Index.Op.IsParameter
        for position in Seq.filter isBare positions do
            Indices.check uses[position].User uses[position].Axis parameter value
        for position in positions do
            isChecked[position] <- isBare position

    member _.Check() : unit =
        for position in 0 .. uses.Length - 1 do
            if not isChecked[position] then
                let each = uses[position]
                Indices.check each.User each.Axis each.Index (evaluate [| each.Index |]).[0]
                isChecked[position] <- true
