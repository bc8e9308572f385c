namespace Termwise.Core

open System

/// What an operator is given beside its operands, before it is held against their shapes.
[<RequireQualifiedAccess>]
type Attr =
    /// Nothing written: all axes for `sum`, `ft` and `ift`, the reversed axes for `transpose`.
    | Absent
    /// Axes (negative ones count from the end), amounts, a shape or marks.
    | Numbers of float list
    | Subscripts of Subscript list
    | Cuts of Cut list

module Attr =
    let ofInts (numbers: int list) : Attr = Attr.Numbers(List.map float numbers)

    let ofOp (op: Op) : Attr =
        match op with
        | Piecewise marks -> Attr.Numbers marks
        | Sum numbers
        | Ft numbers
        | Ift numbers
        | Rotate numbers
        | Shift numbers
        | Transpose numbers
        | Reshape numbers
        | Broadcast numbers -> ofInts numbers
        | Slice cuts
        | Inject cuts -> Attr.Cuts cuts
        | _ -> Attr.Absent

    let private whole (op: Op) (number: float) : int =
        if not (Double.IsInteger number) || abs number > float Int32.MaxValue then
            let text = number.ToString Globalization.CultureInfo.InvariantCulture
            raise (IllFormedException $"'{Op.name op}' takes whole numbers below 2^31, not {text}")
        int number

    let private nearestTurn (length: int) (amount: int) : int =
        let turn = (amount % length + length) % length
        if turn > length / 2 then turn - length else turn

    /// One length may be -1, as in NumPy: it takes what the others leave.
    let private completed (count: int) (target: Shape) : Shape =
        match List.partition ((=) -1) target with
        | [ _ ], known when (Shape.fault known).IsNone && count % Shape.count known = 0 ->
            target |> List.map (fun length -> if length = -1 then count / Shape.count known else length)
        | _ -> target

    /// The operator of `kind` with this attribute, in its one canonical form.
    /// `shape` is that of the operand which the attribute speaks of: the base of an injection, else the first.
    let resolve (kind: Op) (attribute: Attr) (shape: Shape) : Op =
        let wholes = List.map (whole kind)
        let axes =
            wholes
            >> List.map (fun axis -> if axis < 0 && axis >= -shape.Length then axis + shape.Length else axis)
        let perAxis (adjust: int -> int -> int) (numbers: float list) =
            if numbers.Length = shape.Length then List.map2 adjust shape (wholes numbers) else wholes numbers
        match kind, attribute with
        | Piecewise _, Attr.Numbers marks -> Piecewise marks
        | Sum _, Attr.Absent -> Sum(Shape.axes shape)
        | Sum _, Attr.Numbers numbers -> Sum(List.sort (axes numbers))
        | Ft _, Attr.Absent -> Ft(Shape.axes shape)
        | Ft _, Attr.Numbers numbers -> Ft(List.sort (axes numbers))
        | Ift _, Attr.Absent -> Ift(Shape.axes shape)
        | Ift _, Attr.Numbers numbers -> Ift(List.sort (axes numbers))
        | Rotate _, Attr.Numbers numbers -> Rotate(perAxis nearestTurn numbers)
        | Shift _, Attr.Numbers numbers -> Shift(perAxis (fun length amount -> max -length (min length amount)) numbers)
        | Slice _, Attr.Subscripts subscripts -> Slice(Cut.resolve shape subscripts)
        | Slice _, Attr.Cuts cuts -> Slice cuts
        | Inject _, Attr.Subscripts subscripts -> Inject(Cut.resolve shape subscripts)
        | Inject _, Attr.Cuts cuts -> Inject cuts
        | Transpose _, Attr.Absent -> Transpose(List.rev (Shape.axes shape))
        | Transpose _, Attr.Numbers numbers -> Transpose(axes numbers)
        | Reshape _, Attr.Numbers numbers -> Reshape(completed (Shape.count shape) (wholes numbers))
        | Broadcast _, Attr.Numbers numbers -> Broadcast(wholes numbers)
        | _, Attr.Absent when (ofOp kind).IsAbsent -> kind
        | (Slice _ | Inject _), _ -> raise (IllFormedException $"'{Op.name kind}' needs subscripts")
        | _ when (ofOp kind).IsAbsent -> raise (IllFormedException $"'{Op.name kind}' takes no list of numbers")
        | _ -> raise (IllFormedException $"'{Op.name kind}' needs a list of numbers")
