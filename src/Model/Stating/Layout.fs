namespace Termwise.Models

open System
open System.Collections.Generic
open Termwise.Core
open Termwise.Codegen

/// Arrays end to end in one flat vector, a complex one as its real and then its imaginary plane.
module Packed =
    let length (nodes: Node[]) : int = Packing(nodes).Length

    let unpack (nodes: Node[]) (flat: ReadOnlySpan<float>) : Tensor[] =
        let tensors = Array.zeroCreate nodes.Length
        let mutable offset = 0
        for position in 0 .. nodes.Length - 1 do
            let node = nodes[position]
            let count, size = node.Count, Packing.Size node
            let re, im = flat.Slice(offset, count).ToArray(), flat.Slice(offset + count, size - count).ToArray()
            tensors[position] <- Tensor(node.Shape, re, im)
            offset <- offset + size
        tensors

/// Where each variable lies in a point, which holds them all, packed.
[<Sealed>]
type Layout(variables: Node[]) =
    let packing = Packing variables
    let offsets = Dictionary<string, int>(variables.Length)

    do
        for position in 0 .. variables.Length - 1 do
            offsets[Op.name variables[position].Op] <- packing.Offset position

    member _.Length: int = packing.Length

    member _.OffsetOf(variable: Node) : int = offsets[Op.name variable.Op]

    /// The value must have the variable's element type, and its shape or else be a scalar, which fills it.
    member layout.Write(variable: Node, value: Tensor, point: float[]) : unit =
        let offset = layout.OffsetOf variable
        let write (plane: float[]) (start: int) =
            if plane.Length = 1 then
                Span(point, start, variable.Count).Fill plane[0]
            else
                plane.CopyTo(point, start)
        write value.Re offset
        write value.Im (offset + variable.Count)

    /// Each variable's share of a point or a gradient, by name.
    member _.Unpack(flat: ReadOnlySpan<float>) : Dictionary<string, Tensor> =
        let tensors, named = Packed.unpack variables flat, Dictionary(variables.Length)
        for position in 0 .. variables.Length - 1 do
            named[Op.name variables[position].Op] <- tensors[position]
        named
