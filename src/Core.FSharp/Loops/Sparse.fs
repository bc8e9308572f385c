/// A sparse matrix is the scatter of its values to their rows and columns. The operators that can work on those three
/// vectors are rewritten as they are made, so no pass meets the matrix. Any other operator takes the scatter itself.
module Termwise.Core.Sparse

open Termwise.Core.Draft

let private refuse (message: string) : 'T = raise (IllFormedException message)

/// A matrix of more elements than this is never made dense.
[<Literal>]
let MostDense = 16777216

/// Tells a matrix from a user's own scatter, which must run as it is written.
let private mark: Blame = Blame()

let isMatrix (node: Node) : bool =
    match node.Op with
    | Indexed(Indexing.Scatter [ _; _ ], blame) -> obj.ReferenceEquals(blame, mark) && node.Operands[0].Shape.Length = 1
    | _ -> false

let private matrix (shape: Shape) (values: Node) (rows: Node) (columns: Node) : Node =
    let op, operands = Indexed(Indexing.Scatter shape, mark), [| values; rows; columns |]
    if int64 shape[0] * int64 shape[1] <= MostDense then
        Node.make op operands
    else
        Node.vast op operands shape

let private parts: string[] = [| ".values"; ".rows"; ".columns" |]

/// A matrix whose operands are the parameters `name.values`, `name.rows` and `name.columns`, each of so many entries.
let parameter (name: string) (element: Element) (shape: Shape) (entries: int) : Node =
    for length in shape do
        Typing.valid [ length ] |> ignore
    let part (position: int) (element: Element) = Draft.parameter (name + parts[position]) element [ entries ]
    matrix shape (part 0 element) (part 1 Real) (part 2 Real)

/// Whether `parameter` made the node.
let isParameter (node: Node) : bool =
    let isPart (leaf: Node) (suffix: string) =
        leaf.Op.IsParameter && (Op.name leaf.Op).EndsWith(suffix, System.StringComparison.Ordinal)
    isMatrix node && Array.forall2 isPart node.Operands parts

/// The name of a variable or of a parameter, be it sparse or not.
let name (input: Node) : string =
    if isParameter input then
        let values = Op.name input.Operands[0].Op
        values.Substring(0, values.Length - parts[0].Length)
    else
        Op.name input.Op

let private transposed (a: Node) : Node = matrix (List.rev a.Shape) a.Operands[0] a.Operands[2] a.Operands[1]

/// The matrix applied along one axis of a dense array.
let private applied (a: Node) (axis: int) (x: Node) : Node =
    let values, rows, columns = a.Operands[0], a.Operands[1], a.Operands[2]
    let lines = Movements.ordered (axis :: List.except [ axis ] (Shape.axes x.Shape)) x
    let picked = Indexing.gather Blame.Nowhere lines [| columns |]
    let weights = Movements.reshaped (values.Count :: List.replicate (x.Shape.Length - 1) 1) values
    Indexing.scatter Blame.Nowhere (multiply (widen Real picked.Shape weights) picked) [| rows |] [ a.Shape[0] ]
    |> Movements.behind 1 axis

/// A product of two sparse matrices that are both too large to be made dense. It can only be multiplied by an array.
let private isChain (node: Node) : bool = node.IsVast && node.Op.IsContract

/// Of two sparse matrices, one is made dense unless both are too large for that.
let rec private product (a: Node) (b: Node) : Node =
    if a.IsScalar || b.IsScalar then
        refuse $"'@' takes matrices and vectors, not {Shape.describe a.Shape} and {Shape.describe b.Shape}"
    let last, inner = a.Shape.Length - 1, max 0 (b.Shape.Length - 2)
    if a.Shape[last] <> b.Shape[inner] then
        refuse $"the inner sizes of {Shape.describe a.Shape} @ {Shape.describe b.Shape} differ"
    if a.IsVast && b.IsVast then
        Node.vast (Contract Contractions.matMul) [| a; b |] [ a.Shape[0]; b.Shape[1] ]
    elif isChain a then
        product a.Operands[0] (product a.Operands[1] b)
    elif isChain b then
        product (product a b.Operands[0]) b.Operands[1]
    elif isMatrix a && not b.IsVast then
        applied a inner b
    else
        applied (transposed b) last a

/// The entries of all the terms, one after another.
let private joined (terms: Node[]) : Node =
    let part (position: int) = concat [| for term in terms -> term.Operands[position] |]
    matrix terms[0].Shape (part 0) (part 1) (part 2)

/// As `Node.call`, but a sparse matrix stays sparse wherever it can.
let call (kind: Op) (attribute: Attr) (x: Node[]) : Node =
    let plainly () = Node.call kind attribute x
    match Array.tryFind isMatrix x with
    | _ when Op.narrow kind = Contract Contractions.matMul && x.Length = 2 && Array.exists isChain x ->
        product x[0] x[1]
    | None -> plainly ()
    | Some a ->
        let onValues () =
            let operands = x |> Array.map (fun operand -> if operand.IsScalar then operand else a.Operands[0])
            matrix a.Shape (Node.call kind attribute operands) a.Operands[1] a.Operands[2]
        let isOnlyArray = (x |> Array.filter (fun operand -> not operand.IsScalar)).Length = 1
        match Op.narrow kind with
        | Contract contraction when not contraction.IsTotal && x.Length = 2 -> product x[0] x[1]
        | Move(movement, _) when obj.ReferenceEquals(movement, Movements.transpose) && x.Length = 1 ->
            match Attr.ints (Op.attribute (Op.resolve kind attribute x)) with
            | [ 1; 0 ] -> transposed a
            | _ -> plainly ()
        | Arithmetic(Multiply | Conj | Re | Im) when isOnlyArray -> onValues ()
        | Reduce({ Measure = Measure.Value }, _) when x.Length = 1 ->
            match Attr.ints (Op.attribute (Op.resolve kind attribute x)) with
            | [ 0; 1 ] -> total a.Operands[0]
            | [ (0 | 1) as axis ] ->
                Indexing.scatter Blame.Nowhere a.Operands[0] [| a.Operands[2 - axis] |] [ a.Shape[1 - axis] ]
            | _ -> plainly ()
        | Arithmetic Divide when isOnlyArray && isMatrix x[0] -> onValues ()
        | Arithmetic(Add _) when x |> Array.forall (fun term -> isMatrix term && term.Shape = a.Shape) -> joined x
        | _ -> plainly ()
