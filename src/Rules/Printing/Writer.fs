namespace Termwise.Rules

open System
open System.Globalization
open System.Text
open Termwise.Core
open Termwise.Core.Draft
open Termwise.Core.Movements

/// How tightly a piece of text holds together. One that is looser than its place asks for gets brackets.
type internal Level =
    | Sum = 0
    | Product = 1
    | Signed = 2
    | Power = 3
    | Atom = 4

/// The text of numbers, lists and slices.
module internal Spelling =
    /// The shortest text that reads back as the same double.
    let number (value: float) : string =
        if Double.IsNaN value then
            "(0 / 0)"
        elif Double.IsInfinity value then
            (if value > 0.0 then "inf" else "-inf")
        else
            value.ToString("R", CultureInfo.InvariantCulture).Replace("E+", "e").Replace("E-0", "e-").Replace("E", "e")

    /// Whether a number is what `2i` or `-2i` reads as. The sign of the second is also on its real part.
    let isImaginary (value: Numerics.Complex) : bool =
        value.Real = 0.0 && Double.IsNegative value.Real = Double.IsNegative value.Imaginary

    let scalar (element: Element) (value: Numerics.Complex) : string =
        if element.IsReal then
            number value.Real
        elif not (Double.IsFinite value.Imaginary) then
            $"complex({number value.Real}, {number value.Imaginary})"
        elif isImaginary value then
            number value.Imaginary + "i"
        else
            number value.Real
            + (if Double.IsNegative value.Imaginary then " - " else " + ")
            + number (abs value.Imaginary)
            + "i"

    let list (items: seq<string>) : string = "[" + String.Join(", ", items) + "]"

    let shape (lengths: Shape) : string = list (List.map string lengths)

    /// `real[2, 3]`, or `complex` for a scalar.
    let typeOf (node: Node) : string =
        (if node.IsReal then "real" else "complex") + (if node.IsScalar then "" else shape node.Shape)

    let tensor (value: Tensor) : string =
        let rec rows (lengths: Shape) (offset: int) =
            match lengths with
            | [] -> scalar value.Element value[offset]
            | length :: inner -> list (Seq.init length (fun row -> rows inner (offset * length + row)))
        rows value.Shape 0

    let subscripts (written: Subscript list) : string =
        let optional (value: int option) = value |> Option.map string |> Option.defaultValue ""
        let one (subscript: Subscript) =
            match subscript with
            | Index index -> string index
            | Range(start, stop, None) -> optional start + ":" + optional stop
            | Range(start, stop, step) -> optional start + ":" + optional stop + ":" + optional step
        list (List.map one written)

    /// The shortest subscripts that make these cuts in an array of this shape.
    let cuts (lengths: Shape) (made: Cut list) : string =
        let unless (usual: int) (value: int) = if value = usual then None else Some value
        let subscript (length: int) (cut: Cut) =
            match cut with
            | At index -> Index index
            | Stride(first, count, step) ->
                let last = first + (count - 1) * step
                let stop = if last + step < 0 || last + step >= length then None else Some(last + sign step)
                Range(unless (if step > 0 then 0 else length - 1) first, stop, unless 1 step)
        subscripts (List.map2 subscript lengths made)

    /// The list of a call, if it is not the one that goes without saying.
    let attribute (node: Node) : string option =
        let axes = Attr.ofInts (Shape.axes (Op.subject node.Op node.Operands))
        match Op.takes node.Op, Op.attribute node.Op with
        | Takes.Axes, given when given = axes -> None
        | (Takes.Axis | Takes.Parts), Attr.Numbers [ axis ] -> if axis = 0.0 then None else Some(number axis)
        | Takes.Lengths, Attr.Numbers [ length ] -> Some(number length)
        | Takes.Order, Attr.Numbers order when Attr.Numbers(List.rev order) = axes -> None
        | _, Attr.Numbers numbers -> Some(list (List.map number numbers))
        | _ -> None

/// Writes an expression so that it reads back as the same node. It recurses down to the nodes that `nameOf` names,
/// and writes `…` below `deepest` levels or after `longest` characters. `stepOf` names the `def` of a loop's body.
[<Sealed>]
type internal Writer(nameOf: Node -> string option, stepOf: Recurrence -> string, deepest: int, longest: int) =
    static let isMatMul (op: Op) =
        Op.narrow op = Contract Contractions.matMul || op = Routine Routines.stackedProduct
    let text = StringBuilder()
    let mutable depth = 0

    let put (piece: string) =
        if text.Length <= longest then
            text.Append piece |> ignore

    let scalarValue (node: Node) =
        match node with
        | Number value when node.IsScalar -> value
        | _ -> nan

    let isInline (node: Node) = (nameOf node).IsNone

    /// What a node that is written `-x` negates.
    let (|Negation|_|) (node: Node) =
        match node with
        | Scaled(sign, rest) when scalarValue sign = -1.0 && not rest.Op.IsConstant -> Some rest
        | _ -> None

    /// The number with which the text of a product or a quotient begins, or NaN.
    let rec leading (levels: int) (node: Node) =
        match node with
        | _ when levels = 0 || not (isInline node && (node.Op.IsMultiply || node.Op.IsDivide)) -> nan
        | Negation _ -> nan
        | _ when node.Operands[0].Op.IsConstant -> scalarValue node.Operands[0]
        | _ when node.Op.IsMultiply && node.Operands[0].Op.IsMultiply -> nan
        | _ -> leading (levels - 1) node.Operands[0]

    let rec withoutSign (node: Node) =
        if node.Op.IsConstant then
            negate node
        else
            Node.make node.Op (Array.updateAt 0 (withoutSign node.Operands[0]) node.Operands)

    let isImaginary (node: Node) =
        match node with
        | Uniform value -> node.IsScalar && not node.IsReal && Spelling.isImaginary value
        | _ -> false

    let levelOf (node: Node) =
        match Op.narrow node.Op, node with
        | Arithmetic(Add _), _ -> Level.Sum
        | _, Negation _ -> Level.Signed
        | Arithmetic(Multiply | Divide), _ -> Level.Product
        | Arithmetic Power, _ -> Level.Power
        | Constant(value, Complex, []), _ when not (Spelling.isImaginary value) -> Level.Sum
        | Constant(value, _, []), _ when Double.IsNegative value.Real && not (Double.IsNaN value.Real) -> Level.Signed
        | op, _ -> if isMatMul op then Level.Product else Level.Atom

    let rec operand (least: Level) (node: Node) =
        match nameOf node with
        | Some name -> put name
        | None when levelOf node < least -> bracketed node
        | None -> whole node

    and bracketed (node: Node) =
        put "("
        operand Level.Sum node
        put ")"

    /// The reader takes the sign of `a - 2 * b` into the number, unless that is 1.
    and term (node: Node) =
        let takesSign (value: float) = Double.IsFinite value && abs value <> 1.0
        let first = leading deepest node
        match node with
        | Uniform value when levelOf node = Level.Signed -> put (" - " + Spelling.scalar node.Element -value)
        | Negation rest when isInline node ->
            put " - "
            if takesSign (leading deepest rest) then bracketed rest else operand Level.Product rest
        | _ when takesSign first && Double.IsNegative first ->
            put " - "
            whole (withoutSign node)
        | _ ->
            put " + "
            operand Level.Product node

    and sliced (subject: Node) (cuts: Cut list) =
        operand Level.Atom subject
        put (Spelling.cuts subject.Shape cuts)

    and listed (items: Node[]) =
        for position, item in Array.indexed items do
            put (if position = 0 then "[" else ", ")
            operand Level.Sum item
        put "]"

    and scan (loop: Recurrence) (x: Node[]) =
        put $"scan({stepOf loop}, "
        operand Level.Sum x[0]
        put $", {loop.Steps}"
        for other in Array.tail x do
            put ", "
            operand Level.Sum other
        put (if loop.IsBackward then ")[::-1]" else ")")

    and call (node: Node) =
        let x, isListed = node.Operands, (Op.takes node.Op).IsParts
        put (Op.name node.Op + "(")
        for position in 0 .. (if isListed then 0 else x.Length - 1) do
            put (if position = 0 then "" else ", ")
            match node.Op with
            | _ when isListed -> listed x
            // Without its brackets, a broadcast number reads back as a constant array.
            | op when (Op.takes op).IsRepetition && x[0].Op.IsConstant -> bracketed x[0]
            | Inject cuts when position = 1 -> sliced x[1] cuts
            | _ -> operand Level.Sum x[position]
            if position + 1 = Signature.listPosition node.Op x.Length then
                Spelling.attribute node |> Option.iter (fun list -> put (", " + list))
        put ")"

    and whole (node: Node) =
        let x = node.Operands
        depth <- depth + 1
        match Op.narrow node.Op with
        | _ when text.Length > longest -> ()
        | Variable(name, _, _)
        | Parameter(name, _, _) -> put (if node.IsOpen then Placeholder.label node else name)
        | Constant(value, element, []) -> put (Spelling.scalar element value)
        | Constant(value, element, shape) -> put $"broadcast({Spelling.scalar element value}, {Spelling.shape shape})"
        | Table tensor -> put (if tensor.Count > longest then "[…]" else Spelling.tensor tensor)
        | _ when depth > deepest -> put "…"
        | Arithmetic(Add _) ->
            // Without its brackets, a number plus an imaginary one reads back as one complex number.
            if x.Length = 2 && x[0].Op.IsConstant && isImaginary x[1] then
                bracketed x[0]
            else
                operand Level.Product x[0]
            Array.iter term (Array.tail x)
        | Arithmetic Multiply when levelOf node = Level.Signed ->
            put "-"
            operand Level.Power x[1]
        | Arithmetic(Multiply | Divide) ->
            operand (if node.Op.IsMultiply && x[0].Op.IsMultiply then Level.Signed else Level.Product) x[0]
            for other in Array.tail x do
                put $" {Op.head node.Op} "
                operand Level.Signed other
        | Arithmetic Power ->
            operand Level.Atom x[0]
            put "^"
            operand Level.Signed x[1]
        | op when isMatMul op ->
            operand (if isMatMul x[0].Op then Level.Product else Level.Power) x[0]
            put " @ "
            operand Level.Power x[1]
        | Slice cuts -> sliced x[0] cuts
        // Constant subscripts would read back as a slice.
        | Indexed(Indexing.Gather, _) when not (Array.exists (fun (index: Node) -> index.IsConstant) x[1..]) ->
            operand Level.Atom x[0]
            listed x[1..]
        | Scan loop -> scan loop x
        // A list of constants would read back as one array.
        | Op.Joins(0, true) when not node.IsConstant -> listed x
        | _ -> call node
        depth <- depth - 1

    /// The node's own operator and operands, even if it has a name.
    member _.Write(node: Node) : string =
        text.Clear() |> ignore
        whole node
        if text.Length > longest then text.ToString(0, max 0 (longest - 1)) + "…" else text.ToString()
