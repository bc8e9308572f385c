/// Gives a graph one more leading axis, so that it does at once what it did for one item. Each family has one rule,
/// and no rule makes more nodes for more items. A *batched* node has that axis; any other is the same for all items.
module Termwise.Core.Batching

open System.Collections.Generic
open Termwise.Core.Draft

let private isBatched (original: Node) (made: Node) : bool = made.Shape.Length > original.Shape.Length

/// What was made of a node, for each of `count` items and repeated to a shape that the node fills.
let private filling (count: int) (shape: Shape) (original: Node) (made: Node) : Node =
    match made with
    | Uniform value -> filled made.Element (count :: shape) value
    | _ when isBatched original made ->
        Movements.reshaped (count :: List.replicate (shape.Length - original.Shape.Length) 1 @ original.Shape) made
        |> widen Real (count :: shape)
    | _ -> widen Real (count :: shape) made

let private lifted (count: int) (original: Node) (made: Node) : Node = filling count original.Shape original made

/// An operand that is a scalar, and the same for all items, stays so.
let private beside (count: int) (shape: Shape) (original: Node) (made: Node) : Node =
    if made.IsScalar then made else filling count shape original made

let private later (axes: int list) : int list = List.map ((+) 1) axes

let private pointwise (count: int) (node: Node) (x: Node[]) : Node =
    // Stabilisers know a total for each item, as in exp(x) / sum(exp(x)), by this name.
    let fitted (original: Node) (made: Node) =
        if original.IsScalar && isBatched original made && not node.IsScalar then
            let axes, all = later (Shape.axes node.Shape), widen Real (count :: node.Shape) (number 0.0)
            binary (Call(Definitions.spread, Attr.ofInts axes)) made all
        else
            beside count node.Shape original made
    let operands = Array.map2 fitted node.Operands x
    match node.Op with
    // A complex base needs to see that its exponents are whole.
    | Arithmetic Power when not node.IsReal -> binary node.Op operands[0] (constant (Interpreter.constant operands[1]))
    | op -> Node.make op operands

let private move (count: int) (movement: Movement<Node>) (attribute: Attr) (node: Node) (x: Node[]) : Node =
    let all () = Array.map2 (lifted count) node.Operands x
    let moved (change: int list -> int list) =
        Node.make (Move(movement, Attr.ofInts (change (Attr.ints attribute)))) (all ())
    match movement.Takes with
    | Takes.Nothing
    | Takes.Marks -> Node.make node.Op (all ())
    | Takes.Axes
    | Takes.Axis
    | Takes.Parts -> moved later
    | Takes.Amounts -> moved (fun amounts -> 0 :: amounts)
    | Takes.Order -> moved (fun order -> 0 :: later order)
    | Takes.Regrouping
    | Takes.Lengths -> moved (fun shape -> count :: shape)
    | Takes.Repetition -> filling count node.Shape node.Operands[0] x[0]
    | Takes.Slice ->
        let cuts, last = Attr.cuts attribute, x.Length - 1
        let fitted (position: int) =
            (if position = last then lifted count else beside count (Cut.shape cuts))
                node.Operands[position]
                x[position]
        Node.make (Move(movement, Attr.Cuts(Cut.whole count :: cuts))) (Array.init x.Length fitted)

let private index (count: int) (indexing: Indexing) (blame: Blame) (node: Node) (x: Node[]) : Node =
    let array, written = node.Operands[0], node.Operands[1..]
    let places = Typing.ofIndices written
    let indices () = Array.map2 (beside count places) written x[1..]
    let withItems () =
        Array.append [| filling count places (number 0.0) (Indexing.range 0 count) |] (indices ())
    match indexing, Array.exists2 isBatched written x[1..] with
    | Indexing.Gather, true when isBatched array x[0] -> Indexing.gather blame x[0] (withItems ())
    | Indexing.Gather, true -> Indexing.gather blame x[0] (indices ())
    | Indexing.Gather, false ->
        Indexing.gather blame (Movements.behind 1 written.Length x[0]) x[1..]
        |> Movements.behind places.Length 1
    | Indexing.Scatter lengths, true ->
        Indexing.scatter blame (lifted count array x[0]) (withItems ()) (count :: lengths)
    | Indexing.Scatter lengths, false ->
        Indexing.scatter blame (Movements.behind 1 places.Length x[0]) x[1..] lengths
        |> Movements.behind lengths.Length 1

let private contract (count: int) (contraction: Contraction<Node>) (node: Node) (x: Node[]) : Node =
    let a, b = node.Operands[0], node.Operands[1]
    let left, right = (if contraction.ConjugatesFirst then Contractions.conj x[0] else x[0]), x[1]
    let stacked (left: Node) (right: Node) = binary (Call(Definitions.stackedProduct, Attr.Absent)) left right
    let rowsTimes (rows: Node) (vector: Node) =
        Contractions.times (Movements.reshaped [ count; a.Count ] rows) (Movements.reshaped [ a.Count ] vector)
    match contraction.IsTotal, isBatched a left, isBatched b right with
    | true, true, true -> sumOver (later (Shape.axes a.Shape)) (multiply left right)
    | true, true, false -> rowsTimes left right
    | true, false, _ -> rowsTimes right left
    | false, true, false when a.Shape.Length = 1 -> Contractions.times left right
    | false, false, _ when b.Shape.Length = 1 -> Contractions.times right (Movements.flipped left)
    | false, true, true ->
        let depth = b.Shape.Head
        stacked
            (Movements.reshaped [ count; a.Count / depth; depth ] left)
            (Movements.reshaped [ count; depth; b.Count / depth ] right)
        |> Movements.reshaped (count :: node.Shape)
    | false, _, _ -> stacked left right

/// A loop that applies the node's operator to one item after another, and makes no use of its state.
let private oneByOne (count: int) (node: Node) (x: Node[]) : Node =
    let like (position: int) (isFixed: bool) (own: Node) = Placeholder.numbered position isFixed own.Element own.Shape
    let leaves =
        node.Operands
        |> Array.mapi (fun position operand -> like (position + 1) x[position].IsFixed operand)
    let loop = {
        Steps = count
        IsBackward = false
        Leaves = Array.append [| like 0 false node |] leaves
        IsRow = Array.append [| false |] (Array.map2 isBatched node.Operands x)
        Next = Node.make node.Op leaves
    }
    let states = Node.make (Scan loop) (Array.append [| zerosLike node |] x)
    slice (Cut.along 0 (Cut.stride 1 count 1) states.Shape) states

let private routine (count: int) (called: Routine<Node>) (node: Node) (x: Node[]) : Node =
    let batched = Array.map2 isBatched node.Operands x
    match called.Kernel with
    | _ when called.IsElementwise && not (Array.contains true batched[1..]) -> Node.make node.Op x
    | Kernel.StackedProduct -> Node.make node.Op (Array.map2 (lifted count) node.Operands x)
    // One factorisation serves all the right sides.
    | Kernel.Solve when not batched[0] ->
        let sides = Movements.behind 1 1 x[1]
        binary node.Op x[0] (Movements.reshaped [ sides.Shape.Head; sides.Count / sides.Shape.Head ] sides)
        |> Movements.reshaped sides.Shape
        |> Movements.behind 1 1
    | _ -> oneByOne count node x

/// One node for `count` items, from what was made of its operands.
let rec internal batch (count: int) (node: Node) (x: Node[]) : Node =
    match node.Op with
    | Indexed _ when not (Array.exists2 isBatched node.Operands x) -> Indexing.make node.Op x
    | _ when not (Array.exists2 isBatched node.Operands x) -> Node.withOperands x node
    | Variable _
    | Parameter _
    | Constant _
    | Table _ -> node
    | Arithmetic _
    | Apply _ -> pointwise count node x
    | Reduce(reduction, axes) -> unary (Reduce(reduction, later axes)) x[0]
    | Transform(map, axes) -> unary (Transform(map, later axes)) x[0]
    | Move(movement, attribute) -> move count movement attribute node x
    | Indexed(indexing, blame) -> index count indexing blame node x
    | Contract contraction -> contract count contraction node x
    | Routine called -> routine count called node x
    | Call(definition, attribute) -> call count definition attribute node x
    | Scan loop -> scan count loop node x

/// A call keeps its name, by which rules know it, if it means the same of a batch.
and private call (count: int) (definition: Definition) (attribute: Attr) (node: Node) (x: Node[]) : Node =
    let opened (operands: Node[]) = Calls.through (batch count) node operands
    match definition.Heading.Takes with
    | _ when definition.Heading.IsPointwise -> attempt (fun () -> pointwise count node x)
    | Takes.Axes
    | Takes.Axis ->
        let operands = Array.map2 (lifted count) node.Operands x
        attempt (fun () -> Node.make (Call(definition, Attr.ofInts (later (Attr.ints attribute)))) operands)
        |> Option.filter (fun named ->
            List.contains definition Definitions.all || Node.alike named.Body (opened operands))
    | _ -> None
    |> Option.defaultWith (fun () -> opened x)

/// The items go through the steps together, as one state.
and private scan (count: int) (loop: Recurrence) (node: Node) (x: Node[]) : Node =
    let operands = Array.updateAt 0 (lifted count node.Operands[0] x[0]) x
    let batched = Array.map2 isBatched node.Operands operands
    let widened (position: int) (leaf: Node) =
        Placeholder.numbered
            position
            leaf.IsFixed
            leaf.Element
            (if batched[position] then count :: leaf.Shape else leaf.Shape)
    let leaves = Array.mapi widened loop.Leaves
    let next = (over count (Array.zip loop.Leaves leaves) [| loop.Next |]).[0]
    operands
    |> Array.mapi (fun position own ->
        if batched[position] && loop.IsRow[position] then Movements.behind 1 1 own else own)
    |> Node.make (Scan { loop with Leaves = leaves; Next = next })
    |> Movements.behind 1 1

and private rebuilt (count: int) (given: (Node * Node)[]) (roots: Node[]) : Node[] =
    let values =
        Dictionary<string, Node>(given |> Seq.map (fun (leaf, value) -> KeyValuePair(Op.name leaf.Op, value)))
    let made = NodeMap<Node>()
    for node in Graph.postOrderBy (fun node -> if node.IsOpen then node.Operands else [||]) roots do
        if node.IsOpen then
            made[node] <-
                if node.Depth = 0 then
                    values.GetValueOrDefault(Op.name node.Op, node)
                else
                    batch count node (Array.map (NodeMap.orSelf made) node.Operands)
    Array.map (NodeMap.orSelf made) roots

/// Each root for `count` items, along a new first axis. `given` pairs placeholders with what they stand for: an array
/// with that axis, or one of their own shape for all items. Other placeholders stay.
and over (count: int) (given: (Node * Node)[]) (roots: Node[]) : Node[] =
    Array.map2 (lifted count) roots (rebuilt count given roots)

/// The roots with arrays of their own shapes in place of placeholders.
let substitute (given: (Node * Node)[]) (roots: Node[]) : Node[] = rebuilt 1 given roots
