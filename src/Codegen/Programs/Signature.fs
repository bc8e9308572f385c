namespace Termwise.Codegen

open System
open System.Collections.Generic
open Termwise.Core

/// Arrays laid end to end in one flat vector. A complex one is its real plane, then its imaginary plane.
[<Sealed>]
type Packing(nodes: Node[]) =
    let ends = nodes |> Array.scan (fun offset node -> offset + int64 (Packing.Size node)) 0L

    do
        if Array.last ends > int64 Array.MaxLength then
            raise (
                IllFormedException $"these arrays hold {Array.last ends} numbers, and the limit is {Array.MaxLength}"
            )

    static member Size(node: Node) : int = if node.IsReal then node.Count else 2 * node.Count

    member _.Nodes: Node[] = nodes
    member _.Offset(position: int) : int = int ends[position]
    member _.Length: int = int (Array.last ends)

/// What a program reads and writes. Each group of inputs or outputs is one flat vector.
/// Inputs and parameters are leaves, known by name; inputs change with every evaluation, parameters seldom.
[<Sealed>]
type Signature(inputs: Node[][], parameters: Node[], outputs: Node[][]) =
    let positions = Dictionary<string, int>()
    do parameters |> Array.iteri (fun position node -> positions[Op.name node.Op] <- position)

    member val Inputs: Packing[] = Array.map Packing inputs
    member val Outputs: Packing[] = Array.map Packing outputs
    member _.Parameters: Node[] = parameters
    member val Roots: Node[] = Array.concat outputs

    /// The place of a parameter in `Parameters`, or -1.
    member _.IndexOfParameter(name: string) : int = positions.GetValueOrDefault(name, -1)
