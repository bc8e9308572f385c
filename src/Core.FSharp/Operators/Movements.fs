/// The movements.
module Termwise.Core.Movements

// A slice and an injection are each other's adjoints, so their records refer to each other.
#nowarn "40"

open System

let private asGiven (_: Shape) (numbers: int list) : int list = numbers

let private perAxis (adjust: int -> int -> int) (shape: Shape) (amounts: int list) : int list =
    if amounts.Length = shape.Length then List.map2 adjust shape amounts else amounts

let private along (axis: int) : AxisMap = { Along = Some axis; First = 0; Step = 1 }

let private at (position: int) : AxisMap = { Along = None; First = position; Step = 0 }

let private displaced (wraps: bool) (amounts: Attr) (_: Shape) : IndexMap =
    IndexMap.Reads(Attr.ints amounts |> List.mapi (fun axis amount -> { along axis with First = -amount }), wraps)

/// The node's own movement with other numbers.
let private again (change: int list -> int list) (node: Node) (_: int) (g: Node) : Node =
    Node.call node.Op (Attr.ofInts (change (Attr.ints (Op.attribute node.Op)))) [| g |]

let private zeros (shape: Shape) : Node = Node.make (Constant(Numerics.Complex.Zero, Real, shape)) [||]

let private nearestTurn (length: int) (amount: int) : int =
    let turn = (amount % length + length) % length
    if turn > length / 2 then turn - length else turn

let rotate: Movement<Node> = {
    Name = "rotate"
    Operands = 1
    Takes = Takes.Amounts
    Canonical = perAxis nearestTurn
    Map = displaced true
    Holds = Holds.EachOnce
    Adjoint = again (List.map (~-))
}

let shift: Movement<Node> = {
    Name = "shift"
    Operands = 1
    Takes = Takes.Amounts
    Canonical = perAxis (fun length amount -> Math.Clamp(amount, -length, length))
    Map = displaced false
    Holds = Holds.CopiesAndZeros
    Adjoint = again (List.map (~-))
}

let private inverse (order: int list) : int list = Shape.axes order |> List.sortBy (fun axis -> order[axis])

/// Axis k of the result is axis `order[k]` of the operand.
let transpose: Movement<Node> = {
    Name = "transpose"
    Operands = 1
    Takes = Takes.Order
    Canonical = asGiven
    Map = fun order _ -> IndexMap.Reads(List.map along (inverse (Attr.ints order)), false)
    Holds = Holds.EachOnce
    Adjoint = again inverse
}

/// The node with its axes in another order.
let ordered (order: int list) (node: Node) : Node =
    if order = Shape.axes node.Shape then
        node
    else
        Node.make (Move(transpose, Attr.ofInts order)) [| node |]

/// The node with its first `count` axes moved behind the next `past`.
let behind (count: int) (past: int) (node: Node) : Node =
    ordered ([ count .. count + past - 1 ] @ [ 0 .. count - 1 ] @ [ count + past .. node.Shape.Length - 1 ]) node

/// The transpose of a matrix, or of each in a stack.
let flipped (node: Node) : Node =
    let last = node.Shape.Length - 1
    Node.make (Move(transpose, Attr.ofInts ([ 0 .. last - 2 ] @ [ last; last - 1 ]))) [| node |]

/// One length may be -1, as in NumPy: it takes what the others leave.
let private completed (from: Shape) (target: Shape) : Shape =
    match List.partition ((=) -1) target with
    | [ _ ], known when (Shape.fault known).IsNone && Shape.count from % Shape.count known = 0 ->
        target
        |> List.map (fun length -> if length = -1 then Shape.count from / Shape.count known else length)
    | _ -> target

let reshape: Movement<Node> = {
    Name = "reshape"
    Operands = 1
    Takes = Takes.Regrouping
    Canonical = completed
    Map = fun _ _ -> IndexMap.InOrder
    Holds = Holds.EachOnce
    Adjoint = fun node -> again (fun _ -> node.Operands[0].Shape) node
}

/// The node in a shape with as many elements.
let reshaped (shape: Shape) (node: Node) : Node =
    if node.Shape = shape then node else Node.make (Move(reshape, Attr.ofInts shape)) [| node |]

let private repeated (target: Shape) (from: Shape) : AxisMap list =
    let extra = target.Length - from.Length
    from
    |> List.mapi (fun axis length -> if length = target[axis + extra] then along (axis + extra) else at 0)

let broadcast: Movement<Node> = {
    Name = "broadcast"
    Operands = 1
    Takes = Takes.Repetition
    Canonical = asGiven
    Map = fun target from -> IndexMap.Reads(repeated (Attr.ints target) from, false)
    Holds = Holds.Copies
    Adjoint =
        fun node _ g ->
            let from = node.Operands[0].Shape
            let axes = Shape.axes node.Shape |> List.except (repeated node.Shape from |> List.choose _.Along)
            Node.make (Reduce(Reductions.sum, axes)) [| g |] |> reshaped from
}

/// Where each element of a slice lies in the whole.
let sources (cuts: Cut list) : AxisMap list =
    let source (axis: int) (cut: Cut) =
        match cut with
        | At index -> at index, axis
        | Stride(first, _, step) -> { Along = Some axis; First = first; Step = step }, axis + 1
    fst (List.mapFold source 0 cuts)

let rec slice: Movement<Node> = {
    Name = "slice"
    Operands = 1
    Takes = Takes.Slice
    Canonical = asGiven
    Map = fun cuts _ -> IndexMap.Reads(sources (Attr.cuts cuts), false)
    Holds = Holds.Copies
    Adjoint = fun node _ g -> Node.make (Move(inject, Op.attribute node.Op)) [| g; zeros node.Operands[0].Shape |]
}

/// The part, then the base.
and inject: Movement<Node> = {
    Name = "inject"
    Operands = 2
    Takes = Takes.Slice
    Canonical = asGiven
    Map = fun cuts _ -> IndexMap.Replaces(Attr.cuts cuts)
    Holds = Holds.Copies
    Adjoint =
        fun node position g ->
            let part = Node.make (Move(slice, Op.attribute node.Op)) [| g |]
            if position = 1 then Node.make node.Op [| zeros []; g |]
            elif node.Operands[0].Shape = part.Shape then part
            else Node.call (Reduce(Reductions.sum, [])) Attr.Absent [| part |]
}

/// The slice that each part takes of the whole that they are joined to.
let places (axis: int) (isNew: bool) (parts: Node[]) : Cut list[] =
    let place (first: int) (part: Node) =
        if isNew then
            List.insertAt axis (At first) (List.map Cut.whole part.Shape), first + 1
        else
            Cut.along axis (Cut.stride first part.Shape[axis] 1) part.Shape, first + part.Shape[axis]
    fst (Array.mapFold place 0 parts)

let private joining (name: string) (isNew: bool) : Movement<Node> =
    let axisOf (attribute: Attr) = if attribute.IsAbsent then 0 else List.exactlyOne (Attr.ints attribute)
    {
        Name = name
        Operands = Int32.MaxValue
        Takes = Takes.Parts
        Canonical = asGiven
        Map = fun axis _ -> IndexMap.Joins(axisOf axis, isNew)
        Holds = Holds.Copies
        Adjoint =
            fun node ->
                let cuts = places (axisOf (Op.attribute node.Op)) isNew node.Operands
                fun position g -> Node.make (Move(slice, Attr.Cuts cuts[position])) [| g |]
    }

let concat: Movement<Node> = joining "concat" false

let stack: Movement<Node> = joining "stack" true

let all: Movement<Node> list = [ rotate; shift; slice; inject; transpose; reshape; broadcast; concat; stack ]

/// The attribute of an operator that is this movement.
[<return: Struct>]
let private (|Is|_|) (wanted: Movement<Node>) (op: Op) : Attr voption =
    match op with
    | Move(movement, attribute) when obj.ReferenceEquals(movement, wanted) -> ValueSome attribute
    | _ -> ValueNone

[<return: Struct>]
let (|Slice|_|) (op: Op) : Cut list voption = (|Is|_|) slice op |> ValueOption.map Attr.cuts

[<return: Struct>]
let (|Inject|_|) (op: Op) : Cut list voption = (|Is|_|) inject op |> ValueOption.map Attr.cuts

[<return: Struct>]
let (|Transpose|_|) (op: Op) : int list voption = (|Is|_|) transpose op |> ValueOption.map Attr.ints
