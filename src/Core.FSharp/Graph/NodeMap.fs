namespace Termwise.Core

open System.Collections.Generic

/// A value for each node, at first the type's default. Nodes that were made together share a small page, so on a large
/// graph it takes a fraction of a `Dictionary`'s memory, stays in the cache and never copies itself to grow.
[<Sealed>]
type NodeMap<'T>() =
    static let pageBits = 5
    let pages = Dictionary<int64, 'T[]>()
    let mutable lastNumber = -1L
    let mutable lastPage: 'T[] = [||]

    member private _.Page(node: Node) : 'T[] =
        let number = node.Serial >>> pageBits
        if number <> lastNumber then
            Interruption.Check()
            if not (pages.TryGetValue(number, &lastPage)) then
                lastPage <- Array.zeroCreate (1 <<< pageBits)
                pages[number] <- lastPage
            lastNumber <- number
        lastPage

    member map.Item
        with get (node: Node): 'T = map.Page(node)[int node.Serial &&& (1 <<< pageBits) - 1]
        and set (node: Node) (value: 'T) = map.Page(node)[int node.Serial &&& (1 <<< pageBits) - 1] <- value

    member _.Clear() : unit =
        pages.Clear()
        lastNumber <- -1L

module NodeMap =
    let has<'T when 'T: not struct> (map: NodeMap<'T>) (node: Node) : bool = not (isNull (box map[node]))

    /// The node that stands for this one, or else this one.
    let orSelf (map: NodeMap<Node>) (node: Node) : Node =
        let found = map[node]
        if isNull (box found) then node else found
