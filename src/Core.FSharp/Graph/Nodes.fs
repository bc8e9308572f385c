/// Makes and compares nodes.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Termwise.Core.Node

open System

let private isProduct (op: Op) : bool = op.IsMultiply || op.IsDivide

/// Patterns take a quotient for a product or a power, with the exponent -1.
let private quotientBits: uint64 =
    [ Op.multiply; Op.power; Constant(Numerics.Complex.One, Real, []) ]
    |> List.map (Op.head >> Op.bit)
    |> List.reduce (|||)

/// Raises `IllFormedException` unless the node can be an array.
let requireDense (node: Node) : unit =
    if node.IsVast then
        raise (
            IllFormedException(
                $"this needs a sparse matrix of {Shape.describe node.Shape} as a dense one, and it is too large; "
                + "it stays sparse in '@' with a dense operand, as in a @ (b @ x), and in 'transpose'"
            )
        )

/// A sparse matrix of this shape, or a product of two, where that is too large for `make`.
let internal vast (op: Op) (operands: Node[]) (shape: Shape) : Node =
    let hash = operands |> Array.fold (fun hash operand -> ContentHash.mix hash operand.Hash) (ContentHash.ofOp op)
    Node(op, operands, None, shape, operands[0].Element, SignOf.anything, hash, 0UL, IsVast = true)

/// A draft. Raises `IllFormedException` if the operands do not suit the operator.
let make (op: Op) (operands: Node[]) : Node =
    for operand in operands do
        requireDense operand
    let body = Typing.body op operands
    let mutable hash = ContentHash.ofOp op
    let mutable heads = if op.IsDivide then quotientBits else 0UL
    for operand in operands do
        hash <- ContentHash.mix hash operand.Hash
        heads <- heads ||| (if operand.Op.IsDivide then quotientBits else Op.bit (Op.head operand.Op))
        if op.IsAdd && operand.Op.IsAdd || isProduct op && isProduct operand.Op then
            heads <- heads ||| operand.OperandHeads
    match body with
    | Some like -> Node(op, operands, body, like.Shape, like.Element, like.Signs, hash, heads)
    | None ->
        let shape, element = Typing.shape op operands, Typing.element op operands
        Node(op, operands, body, shape, element, Typing.signs op element operands, hash, heads)

/// A draft of an operator as the language writes it: a kind, and an attribute that need not be canonical.
let rec call (kind: Op) (attribute: Attr) (operands: Node[]) : Node =
    let own () = make (Op.resolve kind attribute operands) operands
    match kind with
    | Call(definition, _) when definition.Heading.Extends.IsSome ->
        try
            call (Op.narrow kind) attribute operands
        with :? IllFormedException ->
            own ()
    | _ -> own ()

/// The same operator on other operands, or the node itself if they are the same.
let withOperands (operands: Node[]) (node: Node) : Node =
    if
        operands.Length = node.Operands.Length
        && Array.forall2 LanguagePrimitives.PhysicalEquality operands node.Operands
    then
        node
    else
        make node.Op operands

/// Whether two nodes apply one operator to the very same operands.
let sameContent (a: Node) (b: Node) : bool =
    obj.ReferenceEquals(a, b)
    || a.Hash = b.Hash
       && a.Operands.Length = b.Operands.Length
       && Array.forall2 LanguagePrimitives.PhysicalEquality a.Operands b.Operands
       && match a.Op, b.Op with
          | Constant(x, xElement, xShape), Constant(y, yElement, yShape) ->
              Bits.areSame x.Real y.Real
              && Bits.areSame x.Imaginary y.Imaginary
              && xElement = yElement
              && xShape = yShape
          | x, y -> x = y

/// Whether two small drafts have the same content.
let rec alike (a: Node) (b: Node) : bool =
    sameContent a b
    || a.Hash = b.Hash
       && a.Depth > 0
       && a.Op = b.Op
       && a.Operands.Length = b.Operands.Length
       && Array.forall2 alike a.Operands b.Operands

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
        | x, y when Op.head x <> Op.head y -> String.CompareOrdinal(Op.head x, Op.head y)
        | _ -> Array.compareWith (compareWithin (levels - 1)) a.Operands b.Operands
        |> orElse (fun () -> a.Hash.CompareTo b.Hash)

/// The order of operands in a sorted sum or product: constants first, shallow before deep.
/// It depends on structure alone, so one model gives one result.
let order (a: Node) (b: Node) : int = compareWithin VisibleLevels a b
