namespace Termwise.Core

open System.Collections.Generic

/// What a computation carries along: the interned nodes, the journal, which also says which rules are set aside, and
/// the latest census.
[<Struct; NoEquality; NoComparison>]
type State = { Map: ExpressionMap; Journal: Journal; Census: Census }

/// A computation over a `State`. It runs again each time it is used: share nodes, not computations.
[<Struct; NoEquality; NoComparison>]
type Build<'T> = Build of (State -> struct ('T * State))

/// The `build { … }` computation expression. Its loops take no stack.
[<Sealed>]
type BuildBuilder() =
    member _.Return(value: 'T) : Build<'T> = Build(fun state -> struct (value, state))

    member _.ReturnFrom(computation: Build<'T>) : Build<'T> = computation

    member builder.Zero() : Build<unit> = builder.Return()

    member _.Bind(Build first: Build<'T>, rest: 'T -> Build<'U>) : Build<'U> =
        Build(fun state ->
            let struct (value, state) = first state
            let (Build second) = rest value
            second state)

    member builder.Delay(computation: unit -> Build<'T>) : Build<'T> =
        Build(fun state ->
            let (Build run) = computation ()
            run state)

    member builder.Combine(first: Build<unit>, second: Build<'T>) : Build<'T> = builder.Bind(first, fun () -> second)

    member _.While(condition: unit -> bool, Build body: Build<unit>) : Build<unit> =
        Build(fun state ->
            let mutable current = state
            while condition () do
                Interruption.Check()
                let struct ((), next) = body current
                current <- next
            struct ((), current))

    member _.For(items: seq<'T>, body: 'T -> Build<unit>) : Build<unit> =
        Build(fun state ->
            let mutable current = state
            for item in items do
                Interruption.Check()
                let (Build run) = body item
                let struct ((), next) = run current
                current <- next
            struct ((), current))

[<AutoOpen>]
module BuildExpression =
    let build: BuildBuilder = BuildBuilder()

module Build =
    let start (isTracing: bool) : State = {
        Map = ExpressionMap()
        Journal = Journal.start isTracing
        Census = Census [||]
    }

    let runIn (state: State) (Build run: Build<'T>) : struct ('T * State) = run state

    /// Runs a computation in a map of its own. Its nodes are drafts to any other map.
    let run (computation: Build<'T>) : 'T =
        let struct (value, _) = runIn (start false) computation
        value

    let journal: Build<Journal> = Build(fun state -> struct (state.Journal, state))

    let note (change: Journal -> Journal) : Build<unit> =
        Build(fun state -> struct ((), { state with Journal = change state.Journal }))

    /// Most passes leave the roots as they were, so a graph is counted once for all that follow each other.
    let census (roots: Node[]) : Build<Census> =
        Build(fun state ->
            let census = if state.Census.IsOf roots then state.Census else Census roots
            struct (census, { state with Census = census }))

    /// Runs a computation whose result may be thrown away. Its firings count only if the second computation is run.
    let tentatively (computation: Build<'T>) : Build<'T * Build<unit>> =
        build {
            let! before = journal
            let! value = computation
            let! after = journal
            do! note (Journal.withFirings before)
            return value, note (Journal.withFirings after)
        }

    /// Runs one computation for each item, in order.
    let each (computation: 'T -> Build<'U>) (items: 'T[]) : Build<'U[]> =
        Build(fun state ->
            let mutable current = state
            let results = Array.zeroCreate items.Length
            for index in 0 .. items.Length - 1 do
                Interruption.Check()
                let struct (result, next) = runIn current (computation items[index])
                results[index] <- result
                current <- next
            struct (results, current))

    /// The map's nodes for these drafts. Each draft below them is visited once, however often it is shared.
    let internAll (drafts: Node[]) : Build<Node[]> =
        Build(fun state ->
            let map = state.Map
            let mutable current = map
            let interned = NodeMap<Node>()
            let isDone (draft: Node) =
                if map.HasStamped draft then
                    interned[draft] <- draft
                NodeMap.has interned draft
            let pending = Stack<Node>(Array.rev drafts)
            while pending.Count > 0 do
                Interruption.Check()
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
            struct (Array.map (NodeMap.orSelf interned) drafts, { state with Map = current }))

    /// The map's node for a draft.
    let intern (draft: Node) : Build<Node> =
        Build(fun state ->
            Interruption.Check()
            if state.Map.HasStamped draft then
                struct (draft, state)
            elif draft.Operands |> Array.forall state.Map.HasStamped then
                let struct (node, map) = state.Map.Add draft
                struct (node, { state with Map = map })
            else
                let struct (nodes, next) = runIn state (internAll [| draft |])
                struct (nodes[0], next))
