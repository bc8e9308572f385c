namespace Termwise.Core

open System.Collections.Generic

/// Each node under its key, with the number of nodes that came before it.
[<Sealed>]
type private NodeTable(entries: seq<KeyValuePair<uint64, struct (Node * int)>>) =
    inherit Dictionary<uint64, struct (Node * int)>(entries)
    static let mutable made = 0
    member val Mark: int64 = int64 (System.Threading.Interlocked.Increment &made) <<< 32

/// A persistent map from 64-bit content hashes to nodes, in which equal content is one node.
///
/// The versions of a map share one table that only grows, and each sees the entries that were there when it was
/// made. Adding to the newest version is O(1); adding to an older one first copies what it sees.
[<Sealed>]
type ExpressionMap private (table: NodeTable, count: int, keyOf: uint64 -> uint64) =
    /// `keyOf` turns a node's hash into the first key to try. Tests weaken it to force collisions.
    new(keyOf: uint64 -> uint64) = ExpressionMap(NodeTable [], 0, keyOf)

    new() = ExpressionMap(id)

    member _.Count: int = count

    /// The node with this content, or else the free key where it belongs. A collision is rehashed.
    member private map.Probe(draft: Node, key: uint64) : struct (Node voption * uint64) =
        let mutable entry = Unchecked.defaultof<struct (Node * int)>
        let isTaken = table.TryGetValue(key, &entry)
        let struct (node, age) = entry
        if not isTaken || age >= count then
            struct (ValueNone, key)
        elif Node.sameContent node draft then
            node.Stamp <- table.Mark + int64 age
            struct (ValueSome node, key)
        else
            map.Probe(draft, key + 0x9E3779B97F4A7C15UL)

    /// Whether the node is known, with no look-up, to be in the map.
    member internal _.HasStamped(node: Node) : bool = uint64 (node.Stamp - table.Mark) < uint64 count

    /// Whether this very node is in the map, and so all that is below it.
    member map.Holds(node: Node) : bool =
        map.HasStamped node
        || match lock table (fun () -> map.Probe(node, keyOf node.Hash)) with
           | ValueSome found, _ -> obj.ReferenceEquals(found, node)
           | ValueNone, _ -> false

    /// The map's node for a draft whose operands the map holds, and the map that holds it.
    member map.Add(draft: Node) : struct (Node * ExpressionMap) =
        lock table (fun () ->
            match map.Probe(draft, keyOf draft.Hash) with
            | ValueSome node, _ -> struct (node, map)
            | ValueNone, key ->
                let isVisible (KeyValue(_, struct (_, age))) = age < count
                let own = if table.Count = count then table else NodeTable(Seq.filter isVisible table)
                own[key] <- struct (draft, count)
                draft.Stamp <- own.Mark + int64 count
                struct (draft, ExpressionMap(own, count + 1, keyOf)))
