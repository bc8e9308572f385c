namespace Termwise.Codegen

open System
open System.Collections.Generic
open Microsoft.FSharp.NativeInterop
open Termwise.Core

/// The reference interpreter as a backend. It does all the work at every evaluation, and allocates.
[<Sealed>]
type internal InterpretedProgram(signature: Signature) =
    inherit CompiledProgram(signature)

    let values = Dictionary<string, Tensor>()

    let at (vector: nativeint) (offset: int) : voidptr =
        NativePtr.add (NativePtr.ofNativeInt<float> vector) offset |> NativePtr.toVoidPtr

    override _.WorkspaceBytes: int64 =
        Graph.postOrder signature.Roots
        |> Array.sumBy (fun node -> if node.Operands.Length = 0 then 0L else 8L * int64 (Packing.Size node))

    /// Beside the values, an operator works on one array of complex numbers.
    override _.Bytes: int64 =
        let nodes = Graph.postOrder signature.Roots
        let largest = nodes |> Array.fold (fun most node -> max most node.Count) 0
        Room.ofArrays nodes + Room.ofDoubles (2L * int64 largest)

    override _.Keep(parameter: int, re: ReadOnlySpan<float>, im: ReadOnlySpan<float>) : unit =
        let node = signature.Parameters[parameter]
        let imaginary = if node.IsReal || not im.IsEmpty then im.ToArray() else Array.zeroCreate node.Count
        values[Op.name node.Op] <- Tensor(node.Shape, re.ToArray(), imaginary)

    override _.PrepareData() : unit = ()

    override _.Run(vectors: ReadOnlySpan<nativeint>) : unit =
        let vectors = vectors.ToArray()
        for group, packing in Array.indexed signature.Inputs do
            for position, node in Array.indexed packing.Nodes do
                let plane (skip: int) (count: int) =
                    ReadOnlySpan<float>(at vectors[group] (packing.Offset position + skip), count).ToArray()
                values[Op.name node.Op] <-
                    Tensor(node.Shape, plane 0 node.Count, plane node.Count (Packing.Size node - node.Count))
        let known = Interpreter.values (fun name -> values[name]) signature.Roots
        for group, packing in Array.indexed signature.Outputs do
            for position, node in Array.indexed packing.Nodes do
                let target =
                    Span<float>(
                        at vectors[signature.Inputs.Length + group] (packing.Offset position),
                        Packing.Size node
                    )
                ReadOnlySpan(known[node].Re).CopyTo target
                ReadOnlySpan(known[node].Im).CopyTo(target.Slice node.Count)

    override _.Release() : unit = values.Clear()
