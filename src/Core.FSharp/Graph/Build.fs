namespace Termwise.Core

open System.Collections.Generic

/// A state computation over an `ExpressionMap`. It runs again each time it is used: share nodes, not computations.
[<Struct; NoEquality; NoComparison>]
type Build<'T> = Build of (ExpressionMap -> struct ('T * ExpressionMap))

/// The `build { … }` computation expression. Its loops take no stack.
[<Sealed>]
type BuildBuilder() =
    member _.Return(value: 'T) : Build<'T> = Build(fun map -> struct (value, map))

    member _.ReturnFrom(computation: Build<'T>) : Build<'T> = computation

    member builder.Zero() : Build<unit> = builder.Return()

    member _.Bind(Build first: Build<'T>, rest: 'T -> Build<'U>) : Build<'U> =
        Build(fun map ->
            let struct (value, map) = first map
            let (Build second) = rest value
            second map)

    member builder.Delay(computation: unit -> Build<'T>) : Build<'T> =
        Build(fun map ->
            let (Build run) = computation ()
            run map)

    member builder.Combine(first: Build<unit>, second: Build<'T>) : Build<'T> = builder.Bind(first, fun () -> second)

    member _.While(condition: unit -> bool, Build body: Build<unit>) : Build<unit> =
        Build(fun map ->
            let mutable current = map
            while condition () do
                let struct ((), next) = body current
                current <- next
            struct ((), current))

    member _.For(items: seq<'T>, body: 'T -> Build<unit>) : Build<unit> =
        Build(fun map ->
            let mutable current = map
            for item in items do
                let (Build run) = body item
                let struct ((), next) = run current
                current <- next
            struct ((), current))

[<AutoOpen>]
module BuildExpression =
    let build: BuildBuilder = BuildBuilder()

module Build =
    let runIn (map: ExpressionMap) (Build run: Build<'T>) : struct ('T * ExpressionMap) = run map

    /// Runs a computation in a map of its own. Its nodes are drafts to any other map.
    let run (computation: Build<'T>) : 'T =
        let struct (value, _) = runIn (ExpressionMap()) computation
        value

    /// Runs one computation for each item, in order.
    let each (computation: 'T -> Build<'U>) (items: 'T[]) : Build<'U[]> =
        Build(fun map ->
            let mutable current = map
            let results = Array.zeroCreate items.Length
            for index in 0 .. items.Length - 1 do
                let struct (result, next) = runIn current (computation items[index])
                results[index] <- result
                current <- next
            struct (results, current))

    /// The map's nodes for these drafts. Each draft below them is visited once, however often it is shared.
    let internAll (drafts: Node[]) : Build<Node[]> =
        Build(fun map ->
            let mutable current = map
            let interned = NodeMap<Node>()
            let isDone (draft: Node) =
                if map.HasStamped draft then
                    interned[draft] <- draft
                NodeMap.has interned draft
            let pending = Stack<Node>(Array.rev drafts)
            while pending.Count > 0 do
                let draft = pending.Peek()
                let waiting = pending.Count
                if isDone draft then
                    pending.Pop() |> ignore
                else
                    for position in draft.Operands.Length - 1 .. -1 .. 0 do
                        if not (isDone draft.Operands[position]) then
                            pending.Push draft.Operands[position]
                    if pending.Count = waiting then
                        let operands = Array.map (NodeMap.orSelf interned) draft.Operands
                        let struct (node, next) = current.Add(Node.withOperands operands draft)
                        interned[pending.Pop()] <- node
                        current <- next
            struct (Array.map (NodeMap.orSelf interned) drafts, current))

    /// The map's node for a draft.
    let intern (draft: Node) : Build<Node> =
        Build(fun map ->
            if map.HasStamped draft then
                struct (draft, map)
            elif draft.Operands |> Array.forall map.HasStamped then
                map.Add draft
            else
                let struct (nodes, map) = runIn map (internAll [| draft |])
                struct (nodes[0], map))
