namespace Termwise.Core

open System.Collections.Generic

/// A persistent map from 64-bit content hashes to nodes, in which equal content is one node.
///
/// The versions of a map share one table that only grows, and each sees the entries that were there when it was
/// made. Adding to the newest version is O(1); adding to an older one first copies what it sees.
[<Sealed>]
type ExpressionMap private (table: Dictionary<uint64, struct (Node * int)>, count: int, keyOf: uint64 -> uint64) =
    /// `keyOf` turns a node's hash into the first key to try. Tests weaken it to force collisions.
    new(keyOf: uint64 -> uint64) = ExpressionMap(Dictionary(), 0, keyOf)

    new() = ExpressionMap(id)

    member _.Count: int = count

    /// The node with this content, or else the free key where it belongs. A collision is rehashed.
    member private _.Probe(draft: Node) : struct (Node voption * uint64) =
        let rec probe (key: uint64) =
            match table.TryGetValue key with
            | true, struct (node, age) when age < count ->
                if Node.sameContent node draft then
                    struct (ValueSome node, key)
                else
                    probe (key + 0x9E3779B97F4A7C15UL)
            | _ -> struct (ValueNone, key)
        probe (keyOf draft.Hash)

    /// Whether this very node is in the map, and so all that is below it.
    member map.Holds(node: Node) : bool =
        match lock table (fun () -> map.Probe node) with
        | ValueSome found, _ -> obj.ReferenceEquals(found, node)
        | ValueNone, _ -> false

    /// The map's node for a draft whose operands the map holds, and the map that holds it.
    member map.Add(draft: Node) : struct (Node * ExpressionMap) =
        lock table (fun () ->
            match map.Probe draft with
            | ValueSome node, _ -> struct (node, map)
            | ValueNone, key ->
                let isVisible (KeyValue(_, struct (_, age))) = age < count
                let own = if table.Count = count then table else Dictionary(Seq.filter isVisible table)
                own[key] <- struct (draft, count)
                struct (draft, ExpressionMap(own, count + 1, keyOf)))
