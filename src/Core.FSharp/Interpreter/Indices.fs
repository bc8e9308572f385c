/// The values of a gather's or a scatter's indices, and what may be wrong with them.
module Termwise.Core.Indices

open System

/// Rewriting may leave the value of an index, which was whole as it was written, this far off.
[<Literal>]
let private Rounding = 1e-6

/// The shape of the array whose leading axes the indices name.
let target (node: Node) : Shape =
    match node.Op with
    | Indexed(Indexing.Gather, _) -> node.Operands[0].Shape
    | _ -> node.Shape

let private positions (slack: float) (node: Node) (axis: int) (written: Node) (index: Tensor) : int[] =
    let length = (target node)[axis]
    let refuse (offset: int) (fault: string) =
        let value = index.Re[offset].ToString Globalization.CultureInfo.InvariantCulture
        let name = if written.Op.IsParameter && not written.IsOpen then $"'{Op.name written.Op}'" else "the index"
        let place = if index.Shape.IsEmpty then "" else " at " + Shape.describe (Offsets.position index.Shape offset)
        match node.Op with
        | Indexed(_, blame) -> blame.Refuse $"an index must be {fault}, and {name} is {value}{place}"
        | op -> invalidArg (nameof node) $"'{Op.name op}' has no index"
    index.Re
    |> Array.mapi (fun offset value ->
        match Math.Round value with
        | whole when Double.IsNaN value || abs (value - whole) > slack -> refuse offset "a whole number"
        | whole when whole < 0.0 || whole >= float length -> refuse offset $"from 0 to {length - 1}"
        | whole -> int whole)

/// Raises the node's error if the value of an index of one axis is not whole or is out of range.
let check (node: Node) (axis: int) (index: Node) (value: Tensor) : unit = positions 0.0 node axis index value |> ignore

/// For each element of a gather's result or of a scatter's values, its offset in the array that is indexed.
let offsets (node: Node) (indices: Tensor[]) : int[] =
    Offsets.indexed (target node) (Array.mapi2 (positions Rounding node) node.Operands[1..] indices)
