namespace Termwise.Core

open System

/// An operator on operands: immutable, well-formed by construction, and compared by reference.
/// A new node is a draft. An `ExpressionMap` interns drafts, so that equal content is one node.
[<Sealed>]
type Node(op: Op, operands: Node[]) =
    static let mutable made = 0L
    let serial = Threading.Interlocked.Increment &made
    let shape = Typing.shape op (unbox<IOperand[]> operands)
    let element = Typing.element op (unbox<IOperand[]> operands)
    let mutable hash = ContentHash.ofOp op
    let mutable depth = 0
    let mutable operandHeads = 0UL
    let mutable isFixed = not op.IsVariable
    let mutable isConstant = isFixed && not op.IsParameter

    do
        for operand in operands do
            hash <- ContentHash.mix hash operand.Hash
            depth <- max depth (operand.Depth + 1)
            operandHeads <- operandHeads ||| (1UL <<< Op.head operand.Op)
            isFixed <- isFixed && operand.IsFixed
            isConstant <- isConstant && operand.IsConstant

    let signs =
        let last = if operands.Length = 0 then op else operands[operands.Length - 1].Op
        SignAnalysis.infer op element (operands |> Array.map _.Signs) last

    /// Tells nodes apart within this process, in the order in which they were made.
    member internal _.Serial: int64 = serial
    /// Where an `ExpressionMap` last found this node, which saves it the next look-up.
    member val internal Stamp: int64 = 0L with get, set
    member _.Op: Op = op
    /// Nobody writes to this array.
    member _.Operands: Node[] = operands
    member _.Shape: Shape = shape
    member _.Element: Element = element
    member _.Hash: uint64 = hash
    /// The longest way down to a leaf.
    member _.Depth: int = depth
    /// One bit for the head of each operand, by which most rules are ruled out unread.
    member _.OperandHeads: uint64 = operandHeads
    /// Holds no variable.
    member _.IsFixed: bool = isFixed
    /// Holds no variable and no parameter.
    member _.IsConstant: bool = isConstant
    member _.Signs: Signs = signs
    member _.IsScalar: bool = shape.IsEmpty
    member _.IsReal: bool = element.IsReal
    member _.Count: int = Shape.count shape

    override node.Equals(other: obj) : bool = obj.ReferenceEquals(node, other)

    /// Nodes that were made together are mostly used together, so tables keyed like this stay in the cache.
    /// No result depends on it: a `Dictionary` lists its entries in the order in which they came.
    override _.GetHashCode() : int = int serial

    interface IEquatable<Node> with
        member node.Equals(other: Node) = obj.ReferenceEquals(node, other)

    interface IOperand with
        member _.Op = op
        member _.Shape = shape
        member _.Element = element

module Node =
    /// The same operator on other operands, or the node itself if they are the same.
    let withOperands (operands: Node[]) (node: Node) : Node =
        if
            operands.Length = node.Operands.Length
            && Array.forall2 LanguagePrimitives.PhysicalEquality operands node.Operands
        then
            node
        else
            Node(node.Op, operands)

    /// Whether two nodes apply one operator to the very same operands.
    let sameContent (a: Node) (b: Node) : bool =
        obj.ReferenceEquals(a, b)
        || a.Hash = b.Hash
           && a.Operands.Length = b.Operands.Length
           && Array.forall2 LanguagePrimitives.PhysicalEquality a.Operands b.Operands
           && match a.Op, b.Op with
              | Constant(x, xElement, xShape), Constant(y, yElement, yShape) ->
                  x.Equals y && xElement = yElement && xShape = yShape
              | x, y -> x = y

    /// Looks this many levels down for a difference that a reader can see, and then goes by hash.
    [<Literal>]
    let private VisibleLevels = 6

    let rec private compareWithin (levels: int) (a: Node) (b: Node) : int =
        let orElse (next: unit -> int) (order: int) = if order <> 0 then order else next ()
        if obj.ReferenceEquals(a, b) then
            0
        elif levels = 0 then
            a.Hash.CompareTo b.Hash
        elif a.Depth <> b.Depth then
            a.Depth.CompareTo b.Depth
        else
            match a.Op, b.Op with
            | Variable(x, _, _), Variable(y, _, _)
            | Parameter(x, _, _), Parameter(y, _, _) -> String.CompareOrdinal(x, y)
            | Constant(x, _, _), Constant(y, _, _) -> x.Real.CompareTo y.Real
            | x, y when Op.head x <> Op.head y -> (Op.head x).CompareTo(Op.head y)
            | _ -> Array.compareWith (compareWithin (levels - 1)) a.Operands b.Operands
            |> orElse (fun () -> a.Hash.CompareTo b.Hash)

    /// The order of operands in a sorted sum or product: constants first, shallow before deep.
    /// It depends on structure alone, so one model gives one result.
    let order (a: Node) (b: Node) : int = compareWithin VisibleLevels a b
