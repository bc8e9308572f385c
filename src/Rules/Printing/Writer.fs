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
            (value + 0.0)
                .ToString("R", CultureInfo.InvariantCulture)
                .Replace("E+", "e")
                .Replace("E-0", "e-")
                .Replace("E", "e")

    let scalar (element: Element) (value: Numerics.Complex) : string =
        if element.IsReal then
            number value.Real
        elif not (Double.IsFinite value.Imaginary) then
            $"complex({number value.Real}, {number value.Imaginary})"
        elif value.Real = 0.0 then
            number value.Imaginary + "i"
        else
            number value.Real
            + (if value.Imaginary < 0.0 then " - " else " + ")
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

    /// The list that follows a call's first operand, if it is not the one that goes without saying.
    let attribute (node: Node) : string option =
        let axes = Attr.ofInts (Shape.axes node.Operands[0].Shape)
        match Op.takes node.Op, Op.attribute node.Op with
        | Takes.Axes, given when given = axes -> None
        | Takes.Order, Attr.Numbers order when Attr.Numbers(List.rev order) = axes -> None
        | _, Attr.Numbers numbers -> Some(list (List.map number numbers))
        | _ -> None

/// Writes an expression so that it reads back as the same node. It recurses down to the nodes that `nameOf` names,
/// and writes `…` below `deepest` levels or after `longest` characters.
[<Sealed>]
type internal Writer(nameOf: Node -> string option, deepest: int, longest: int) =
    static let matMul = Contract Contractions.matMul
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

    /// Whether a factor can be written as a division. A quotient of two numbers would be worked out on reading.
    let isReciprocal (node: Node) =
        node.Op = Op.power && scalarValue node.Operands[1] = -1.0 && not node.Operands[0].Op.IsConstant

    let isImaginary (node: Node) =
        match node with
        | Uniform value -> node.IsScalar && not node.IsReal && value.Real = 0.0
        | _ -> false

    let levelOf (node: Node) =
        match node.Op with
        | Arithmetic Add -> Level.Sum
        | Arithmetic Multiply -> Level.Product
        | op when op = matMul -> Level.Product
        | Arithmetic Power -> if isReciprocal node then Level.Product else Level.Power
        | Constant(value, Complex, []) when value.Real <> 0.0 -> Level.Sum
        | Constant(value, _, []) when value.Real < 0.0 || value.Imaginary < 0.0 -> Level.Signed
        | _ -> Level.Atom

    let rec operand (least: Level) (node: Node) =
        match nameOf node with
        | Some name -> put name
        | None when levelOf node < least -> bracketed node
        | None -> whole node

    and bracketed (node: Node) =
        put "("
        operand Level.Sum node
        put ")"

    and factorsAfter (first: int) (factors: Node[]) =
        for index in first .. factors.Length - 1 do
            if
                isInline factors[index]
                && isReciprocal factors[index]
                && not (index = 1 && scalarValue factors[0] = 1.0)
            then
                put " / "
                operand Level.Power factors[index].Operands[0]
            else
                put " * "
                operand Level.Signed factors[index]

    and product (factors: Node[]) =
        operand (if factors[0].Op.IsMultiply then Level.Signed else Level.Product) factors[0]
        factorsAfter 1 factors

    and term (node: Node) =
        let startsNegative = isInline node && node.Op.IsMultiply && scalarValue node.Operands[0] < 0.0
        match node with
        | Uniform value when levelOf node = Level.Signed -> put (" - " + Spelling.scalar node.Element -value)
        | _ when startsNegative ->
            let factors = node.Operands
            put " - "
            if scalarValue factors[0] = -1.0 && not factors[1].Op.IsConstant then
                product factors[1..]
            else
                product (Array.updateAt 0 (negate factors[0]) factors)
        | _ ->
            put " + "
            operand Level.Product node

    and sliced (subject: Node) (cuts: Cut list) =
        operand Level.Atom subject
        put (Spelling.cuts subject.Shape cuts)

    and call (node: Node) =
        put (Op.name node.Op + "(")
        // Without its brackets, a broadcast number reads back as a constant array.
        if (Op.takes node.Op).IsRepetition && node.Operands[0].Op.IsConstant then
            bracketed node.Operands[0]
        else
            operand Level.Sum node.Operands[0]
        Spelling.attribute node |> Option.iter (fun list -> put (", " + list))
        for other in Array.tail node.Operands do
            put ", "
            match node.Op with
            | Inject cuts -> sliced other cuts
            | _ -> operand Level.Sum other
        put ")"

    and whole (node: Node) =
        let x = node.Operands
        depth <- depth + 1
        match node.Op with
        | _ when text.Length > longest -> ()
        | Variable(name, _, _)
        | Parameter(name, _, _) -> put name
        | Constant(value, element, []) -> put (Spelling.scalar element value)
        | Constant(value, element, shape) -> put $"broadcast({Spelling.scalar element value}, {Spelling.shape shape})"
        | Table tensor -> put (if tensor.Count > longest then "[…]" else Spelling.tensor tensor)
        | _ when depth > deepest -> put "…"
        | Arithmetic Add ->
            // Without its brackets, a number plus an imaginary one reads back as one complex number.
            if x.Length = 2 && x[0].Op.IsConstant && isImaginary x[1] then
                bracketed x[0]
            else
                operand Level.Product x[0]
            Array.iter term (Array.tail x)
        | Arithmetic Multiply when
            scalarValue x[0] = -1.0 && not x[1].Op.IsConstant && not (isInline x[1] && isReciprocal x[1])
            ->
            put "-"
            operand Level.Power x[1]
            factorsAfter 2 x
        | Arithmetic Multiply -> product x
        | Arithmetic Power when isReciprocal node ->
            put "1 / "
            operand Level.Power x[0]
        | Arithmetic Power ->
            operand Level.Atom x[0]
            put "^"
            operand Level.Signed x[1]
        | op when op = matMul ->
            operand (if x[0].Op = matMul then Level.Product else Level.Power) x[0]
            put " @ "
            operand Level.Power x[1]
        | Slice cuts -> sliced x[0] cuts
        | _ -> call node
        depth <- depth - 1

    /// The node's own operator and operands, even if it has a name.
    member _.Write(node: Node) : string =
        text.Clear() |> ignore
        whole node
        if text.Length > longest then text.ToString(0, max 0 (longest - 1)) + "…" else text.ToString()
