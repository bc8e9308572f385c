namespace Termwise.Core

open System.Collections.Generic
open Termwise.Core.Draft

/// Nodes of one form that are wanted as the rows of an array. They are read from a pool, once that is chosen.
[<Sealed>]
type private Column(nodes: Node[]) =
    member _.Nodes: Node[] = nodes
    member val Read: unit -> Node = Unchecked.defaultof<_> with get, set

/// Plans the loops of a graph from the top down, and then makes them from the bottom up.
///
/// A wide node asks for a column of its parts of each form, and a loop for a column of each operand. Columns that have
/// a node in common are read from one *pool*, so no node is in two loops and all that was shared stays shared.
/// The drafts that it makes still hold nodes of the old graph, for each of which `StandIn` is to be asked.
[<Sealed>]
type internal Roller(forms: Forms) =
    /// The nodes that a loop of few items must save.
    static let heavy = 2000

    let waiting = Dictionary<int, List<Column>>()
    /// Each needs only those that were planned after it.
    let planned = Stack<Lazy<Node>>()
    /// The loop that has taken a node, and its row.
    let homes = NodeMap<struct (Lazy<Node> * int)>()
    let standIns = Dictionary<Node, Lazy<Node>>()
    let mutable hasParted = false

    let plan (make: unit -> Node) =
        planned.Push(lazy make ())
        planned.Peek()

    let isTaken (node: Node) = let struct (loop, _) = homes[node] in not (isNull (box loop))

    /// The distinct nodes, and the place of each given one among them.
    static let numbered (nodes: Node[]) : Node[] * int[] =
        let places, distinct = NodeMap<int>(), List<Node>()
        let place (node: Node) =
            if places[node] = 0 then
                distinct.Add node
                places[node] <- distinct.Count
            places[node] - 1
        let rows = Array.map place nodes
        distinct.ToArray(), rows

    /// The way to an array with these nodes as its rows, or to the one node that they all are.
    let ask (nodes: Node[]) : unit -> Node =
        if nodes |> Array.forall (fun node -> obj.ReferenceEquals(node, nodes[0])) then
            fun () -> nodes[0]
        elif nodes[0].Op.IsConstant || nodes[0].Op.IsTable then
            fun () -> Tables.ofLiterals nodes
        else
            let column, level = Column nodes, nodes |> Array.fold (fun most node -> max most (forms.Level node)) 0
            waiting.TryAdd(level, List()) |> ignore
            waiting[level].Add column
            fun () -> column.Read()

    /// The same, with a row for each even if they are one node.
    let askRows (nodes: Node[]) : unit -> Node =
        let read = ask nodes
        fun () -> widen Real (nodes.Length :: nodes[0].Shape) (read ())

    /// Plans the entries in the groups that are chosen as columns. The others stay as they are.
    let pieces (entries: Node[]) (chosen: int[][]) : unit -> Tables.Piece[] =
        let columns =
            chosen |> Array.map (fun positions -> positions, askRows (Array.map (Array.get entries) positions))
        let isChosen = Array.create entries.Length false
        chosen |> Array.iter (Array.iter (fun position -> isChosen[position] <- true))
        let others = [|
            for position in 0 .. entries.Length - 1 do
                if not isChosen[position] then
                    position
        |]
        fun () ->
            Tables.stacked entries others
            |> Array.append [| for positions, read in columns -> { Positions = positions; Rows = read () } |]

    let groups (entries: Node[]) : int[][] =
        let byForm = Dictionary<uint64, List<int>>()
        for position in 0 .. entries.Length - 1 do
            let form = forms.Of entries[position]
            if not (byForm.ContainsKey form) then
                byForm[form] <- List()
            byForm[form].Add position
        [| for positions in byForm.Values -> positions.ToArray() |]

    /// Plans entries if loops would take half of them. Like terms of a sum are better left to be collected.
    let tryPieces (isList: bool) (entries: Node[]) : (unit -> Tables.Piece[]) option =
        let gains (positions: int[]) =
            let distinct, _ = numbered (Array.map (Array.get entries) positions)
            let isHeavy = distinct.Length >= Wide.Several && Array.sumBy forms.Weight distinct >= heavy
            forms.IsWork distinct[0] && (distinct.Length >= Wide.Many || isHeavy)
            || isList && positions.Length - distinct.Length >= Wide.Many
        let gaining, rest =
            groups entries
            |> Array.partition (fun positions -> positions.Length >= Wide.Several && gains positions)
        if 2 * Array.sumBy Array.length gaining >= entries.Length then
            Some(
                pieces
                    entries
                    (Array.append gaining (rest |> Array.filter (fun positions -> positions.Length >= Wide.Many)))
            )
        else
            None

    let ofSlices (slices: Node[]) : unit -> Node =
        let cuts = slices |> Array.map (fun slice -> Attr.cuts (Op.attribute slice.Op))
        match numbered (slices |> Array.map (fun slice -> slice.Operands[0])) with
        | [| array |], _ -> fun () -> Tables.ofSlices cuts array
        | arrays, rows ->
            let read = ask arrays
            fun () -> Tables.ofSlices (Array.map2 (fun row own -> At row :: own) rows cuts) (read ())

    let batch (members: Node[]) : unit -> Node =
        let first, count, width = members[0], members.Length, (forms.Parts members[0]).Length
        if forms.IsWide first && (width >= Wide.Many || count < Wide.Many) then
            let entries = Array.collect forms.Parts members
            let read = pieces entries (groups entries)
            fun () -> Wide.ofElements first [ count ] entries (Tables.inOrder entries (read ()))
        else
            let columns =
                Array.init width (fun position -> ask (members |> Array.map (fun node -> (forms.Parts node)[position])))
            let sample = Node.withOperands (forms.Parts first) first
            fun () ->
                Batching.batch count sample (columns |> Array.map (fun read -> read ()))
                |> widen Real (count :: first.Shape)

    /// The distinct nodes of some columns become one loop, or else one stack.
    let pool (columns: Column[]) =
        let members, rows = numbered (columns |> Array.collect _.Nodes)
        let isAlike (node: Node) =
            forms.IsWork node && forms.Of node = forms.Of members[0] && node.Op = members[0].Op
        let isLoop = members.Length >= Wide.Several && Array.forall isAlike members
        let array = plan (if isLoop then batch members else fun () -> stack 0 members)
        if isLoop then
            members |> Array.iteri (fun row node -> homes[node] <- struct (array, row))
        let mutable start = 0
        for column in columns do
            let own = Array.sub rows start column.Nodes.Length
            start <- start + own.Length
            let isWhole = own.Length = members.Length && own |> Array.mapi (=) |> Array.forall id
            hasParted <- hasParted || not isWhole && forms.IsWork members[0]
            column.Read <- fun () -> if isWhole then array.Value else Tables.take [ own.Length ] own array.Value

    /// The sets of columns that are joined by common nodes.
    static let overlapping (columns: Column[]) : Column[][] =
        let sets, holders = Partition columns.Length, NodeMap<int>()
        for index in 0 .. columns.Length - 1 do
            for node in columns[index].Nodes do
                if holders[node] > 0 then
                    sets.Join(index, holders[node] - 1)
                holders[node] <- index + 1
        [|
            for _, indices in Array.groupBy sets.Leader [| 0 .. columns.Length - 1 |] ->
                Array.map (Array.get columns) indices
        |]

    let serve (columns: List<Column>) =
        let isSlices (column: Column) =
            column.Nodes |> Array.forall (fun node -> Forms.IsSlice node && forms.IsWork node)
        let slices, others = columns.ToArray() |> Array.partition isSlices
        for column in slices do
            let array = plan (ofSlices column.Nodes)
            column.Read <- fun () -> array.Value
        Array.iter pool (overlapping others)

    let rollAlone (node: Node) =
        let all = forms.Parts node
        let parts = if node.Op.IsAdd && not (Wide.isFree node all) then Likes.uncancelled all else all
        let make (pieces: Tables.Piece[]) =
            if node.Op.IsAdd && Wide.isFree node parts then
                // Forms with as many terms are added row by row, where the rules can still pair them.
                pieces
                |> Array.map _.Rows
                |> Array.groupBy _.Shape
                |> Array.map (snd >> sum >> sumOver [ 0 ])
                |> sum
            else
                Wide.ofElements node [] parts (Tables.inOrder parts pieces)
        tryPieces node.Op.IsMove parts
        |> Option.iter (fun read -> standIns[node] <- plan (fun () -> like node (make (read ()))))

    /// The way to one vector that holds these roots end to end, if that is worth it. It is good after `Run`.
    member _.TryPack(roots: Node[]) : Lazy<Node> option =
        tryPieces true roots |> Option.map (fun read -> plan (fun () -> Tables.inOrder roots (read ())))

    /// Plans and makes all loops, and tells whether there are any.
    member _.Run() : bool =
        let wide = forms.Wide |> Seq.groupBy forms.Level |> dict
        for level in Seq.fold max 0 (Seq.append wide.Keys waiting.Keys) .. -1 .. 0 do
            if waiting.ContainsKey level then
                serve waiting[level]
            if wide.ContainsKey level then
                wide[level] |> Seq.filter (isTaken >> not) |> Seq.iter rollAlone
        for array in planned do
            Interruption.Check()
            array.Force() |> ignore
        planned.Count > 0

    /// What a node has become: its rolled form, or its row of a loop.
    member roller.StandIn(node: Node) : Node =
        if isTaken node && not (standIns.ContainsKey node) then
            let struct (loop, row) = homes[node]
            hasParted <- true
            standIns[node] <- lazy slice (Cut.along 0 (At row) loop.Value.Shape) loop.Value
        if standIns.ContainsKey node then roller.StandIn standIns[node].Value else node

    /// Whether a gather or a slice has come between a node and its operand, where it hides patterns from the rules.
    member _.HasParted: bool = hasParted
