namespace Termwise.Codegen.C

open System.Collections.Generic
open Termwise.Core
open Termwise.Codegen

/// The memory of all the plans of one file. They share the parameters and the work, and each has its own data.
[<Sealed>]
type internal Places(parameters: Node[]) =
    /// Puts an array after others. All but a scalar begin on a cache line.
    static let append (top: int64) (length: int64) : int64 * int64 =
        let start = if length = 1L then top else (top + 7L) / 8L * 8L
        start, start + length

    let planesOf (node: Node) = if node.IsReal then [| "" |] else [| "_re"; "_im" |]
    let label (prefix: string) (node: Node) (plane: string) = prefix + Text.recall (Op.name node.Op) + plane

    // The planes of a large array are a line apart, lest they fall on the same sets of the cache.
    let starts, parameterLength =
        let room (node: Node) = int64 node.Count + (if node.Count < 512 then 0L else 8L)
        let place (top: int64) (node: Node) = Array.mapFold (fun top _ -> append top (room node)) top (planesOf node)
        Array.mapFold place 0L parameters

    let mutable dataLength = 0L

    /// Where each plane of each parameter begins.
    member _.ParameterStarts: int64[][] = starts
    member _.ParameterLength: int64 = parameterLength
    member _.DataLength: int64 = dataLength

    /// The place of each buffer of a plan, given the names of the caller's vectors.
    member _.Add(plan: Plan, signature: Signature, vectors: string[]) : Place[] =
        let given = Dictionary<int, int64 * string>()
        for parameter in 0 .. parameters.Length - 1 do
            for plane, suffix in Array.indexed (planesOf parameters[parameter]) do
                given[plan.Parameters[parameter][plane]] <-
                    starts[parameter][plane], label "par_" parameters[parameter] suffix
        let variables = Dictionary<int64, string>()
        for packing in Array.truncate 1 signature.Inputs do
            for position, node in Array.indexed packing.Nodes do
                for plane, suffix in Array.indexed (planesOf node) do
                    variables[int64 (packing.Offset position + plane * node.Count)] <- label "var_" node suffix

        // The plan's own data closes up over the parameters that it no longer holds.
        let offsets = plan.Buffers |> Array.map _.Offset
        let data = Array.init offsets.Length id |> Array.filter (fun buffer -> plan.Buffers[buffer].Region.IsData)
        let rising = Array.sortBy (Array.get offsets) data
        for position, buffer in Array.indexed rising do
            if not (given.ContainsKey buffer) then
                let next = if position + 1 < rising.Length then offsets[rising[position + 1]] else plan.DataLength
                let start, top = append dataLength (next - offsets[buffer])
                offsets[buffer] <- start
                dataLength <- top

        plan.Buffers
        |> Array.mapi (fun number buffer ->
            let at = Place.Of buffer
            match buffer.Region with
            | Region.Data when given.ContainsKey number -> at "w->parameters" given[number]
            | Region.Data -> at "w->data" (offsets[number], "data")
            | Region.Item -> invalidOp "A plan for C has one task in each batch."
            | Region.Work -> at "w->work" (buffer.Offset, "work")
            | Region.Tile -> at "w->tile" (buffer.Offset, "tile")
            | Region.Vector 0 when variables.ContainsKey buffer.Offset ->
                at vectors[0] (buffer.Offset, variables[buffer.Offset])
            | Region.Vector vector -> at vectors[vector] (buffer.Offset, vectors[vector]))
