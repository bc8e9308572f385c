namespace Termwise.Core

open System
open System.Collections.Generic

/// What there is in a node or below it, so that a pass can leave out the parts that do not concern it.
[<Flags>]
type internal Contents =
    | None = 0
    | Variable = 1
    | Parameter = 2
    | Placeholder = 4
    | External = 8
    | Call = 16
    | Scan = 32
    | Index = 64

/// What a node does to its operands: a leaf, or a member of one of the families.
/// There is no subtraction: `a + -1 * b` has the very bits of `a - b`.
[<NoComparison>]
type Op =
    | Variable of name: string * element: Element * shape: Shape
    | Parameter of name: string * element: Element * shape: Shape
    /// One number in every position of a shape. It takes no memory, however large the shape.
    | Constant of value: Numerics.Complex * element: Element * shape: Shape
    /// A constant array whose elements differ.
    | Table of Tensor
    | Arithmetic of Arithmetic
    | Apply of Pointwise
    | Reduce of Reduction * axes: int list
    | Move of Movement<Node> * Attr
    | Indexed of Indexing * Blame
    | Transform of LinearMap<Node> * axes: int list
    | Contract of Contraction<Node>
    | Routine of Routine<Node>
    | Call of Definition * Attr
    | Scan of Recurrence

    member op.IsAdd: bool =
        match op with
        | Arithmetic(Add _) -> true
        | _ -> false

    member op.IsGather: bool =
        match op with
        | Arithmetic(Add Order.Free) -> true
        | _ -> false

    member op.IsDivide: bool =
        match op with
        | Arithmetic Divide -> true
        | _ -> false

    member op.IsExternal: bool =
        match op with
        | Routine routine -> routine.Kernel.IsExternal
        | _ -> false

    member op.IsMultiply: bool =
        match op with
        | Arithmetic Multiply -> true
        | _ -> false

/// A loop that runs in order. Its first operand is the start, and its result has a row for each state.
and [<NoComparison; CustomEquality>] Recurrence = {
    Steps: int
    /// Whether the start is the last row, and step k makes row k of row k + 1.
    IsBackward: bool
    /// The placeholders for the state and for each operand but the start. The body has no other input.
    Leaves: Node[]
    /// For each leaf, whether step k sees row k of its operand and not all of it.
    IsRow: bool[]
    /// The body: the next state.
    Next: Node
} with

    override own.GetHashCode() : int = int own.Next.Hash

    override own.Equals(other: obj) : bool =
        let haveOneOperator (a: Node) (b: Node) =
            match a.Op, b.Op with
            | Constant(x, _, _), Constant(y, _, _) ->
                Bits.areSame x.Real y.Real && Bits.areSame x.Imaginary y.Imaginary && a.Shape = b.Shape
            | x, y -> x.Equals y
        let rec areAlike (seen: HashSet<Node * Node>) (pairs: (Node * Node) list) =
            match pairs with
            | [] -> true
            | (a, b) :: rest when obj.ReferenceEquals(a, b) || not (seen.Add((a, b))) -> areAlike seen rest
            | (a, b) :: rest ->
                a.Hash = b.Hash
                && a.Element = b.Element
                && a.Operands.Length = b.Operands.Length
                && haveOneOperator a b
                && areAlike seen (List.ofArray (Array.zip a.Operands b.Operands) @ rest)
        match other with
        | :? Recurrence as other ->
            (own.Steps, own.IsBackward, own.IsRow) = (other.Steps, other.IsBackward, other.IsRow)
            && areAlike (HashSet()) [ own.Next, other.Next ]
        | _ -> false

/// How a defined operator is called.
and [<NoComparison; NoEquality>] Heading = {
    Name: string
    /// Their names, as a message shows them.
    Operands: string list
    Takes: Takes
    /// Greater than that of any call in its body.
    Level: int
    IsPointwise: bool
    /// The operator of the same name that a call is instead, wherever that takes the operands. So `sin` of a complex
    /// operand is another operator than the real one, which is all that a rule about the real one can match.
    Extends: Op option
}

/// An operator that is made of others. Rules match a call of it by name, and other passes go through its body.
and [<AbstractClass>] Definition(heading: Heading) =
    member _.Heading: Heading = heading
    /// A draft over the operands. Raises `IllFormedException` if they do not suit.
    abstract Body: Attr * Node[] -> Node

/// An operator on operands: immutable, well-formed by construction, and compared by reference.
/// `Node.make` gives a draft. An `ExpressionMap` interns drafts, so that equal content is one node.
and [<Sealed>] Node
    internal
    (
        op: Op,
        operands: Node[],
        body: Node option,
        shape: Shape,
        element: Element,
        signs: Signs,
        hash: uint64,
        operandHeads: uint64
    ) =
    static let mutable made = 0L
    let serial = Threading.Interlocked.Increment &made
    let mutable depth = 0

    let mutable contents =
        match op with
        | Variable(name, _, _)
        | Parameter(name, _, _) ->
            (if op.IsVariable then Contents.Variable else Contents.Parameter)
            ||| (if name.StartsWith Node.PlaceholderMark then Contents.Placeholder else Contents.None)
        | Indexed _ -> Contents.Index
        | Routine _ when op.IsExternal -> Contents.External
        | Call _ -> Contents.Call ||| (body.Value.Contents &&& Contents.Index)
        | Scan loop -> Contents.Scan ||| (loop.Next.Contents &&& (Contents.Index ||| Contents.External))
        | Constant _
        | Table _
        | Arithmetic _
        | Apply _
        | Reduce _
        | Move _
        | Transform _
        | Contract _
        | Routine _ -> Contents.None

    do
        for operand in operands do
            depth <- max depth (operand.Depth + 1)
            contents <- contents ||| operand.Contents

    let holds (some: Contents) = contents &&& some <> Contents.None

    /// What the name of a `Placeholder` begins with.
    static member PlaceholderMark: char = '\u27EA'

    /// Tells nodes apart within this process, in the order in which they were made.
    member internal _.Serial: int64 = serial
    /// Where an `ExpressionMap` last found this node, which saves it the next look-up.
    member val internal Stamp: int64 = 0L with get, set
    member _.Op: Op = op
    /// Nobody writes to this array.
    member _.Operands: Node[] = operands
    /// What a call stands for: a draft over these very operands. No other node has one.
    member _.Body: Node = body.Value
    member _.Shape: Shape = shape
    member _.Element: Element = element
    member _.Hash: uint64 = hash
    /// The longest way down to a leaf.
    member _.Depth: int = depth
    /// The `Op.bit` of each operand as patterns see them, by which most rules are ruled out unread.
    member _.OperandHeads: uint64 = operandHeads
    member internal _.Contents: Contents = contents
    /// Holds no variable.
    member _.IsFixed: bool = not (holds Contents.Variable)
    /// Holds no variable, no parameter, and none of a user's code, which may have a state.
    member _.IsConstant: bool = not (holds (Contents.Variable ||| Contents.Parameter ||| Contents.External))
    /// Holds a `Placeholder`, and so has a value only in the body of a loop.
    member _.IsOpen: bool = holds Contents.Placeholder
    member _.HoldsCall: bool = holds Contents.Call
    member _.HoldsScan: bool = holds Contents.Scan
    /// Holds a gather or a scatter, perhaps in the body of a call or a loop.
    member _.HoldsIndex: bool = holds Contents.Index
    /// A sparse matrix that is too large to be an array. Only `Sparse` takes it as an operand.
    member val IsVast: bool = false with get, internal set
    member _.Signs: Signs = signs
    member _.IsScalar: bool = shape.IsEmpty
    member _.IsReal: bool = element.IsReal
    /// The real arrays that hold its value.
    member _.Planes: int = if element.IsReal then 1 else 2
    member _.Count: int = Shape.count shape

    override node.Equals(other: obj) : bool = obj.ReferenceEquals(node, other)

    /// Nodes that were made together are mostly used together, so tables keyed like this stay in the cache.
    /// No result depends on it: a `Dictionary` lists its entries in the order in which they came.
    override _.GetHashCode() : int = int serial

    interface IEquatable<Node> with
        member node.Equals(other: Node) = obj.ReferenceEquals(node, other)
