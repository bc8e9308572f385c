namespace Termwise.Core

/// What an operator is given beside its operands.
[<RequireQualifiedAccess>]
type Attr =
    /// Nothing written: all axes, or for `transpose` the reversed axes.
    | Absent
    /// Axes (negative ones count from the end), amounts, a shape or marks.
    | Numbers of float list
    | Subscripts of Subscript list
    | Cuts of Cut list

/// The sort of attribute that an operator takes. The parser, the printer and the makers of random tests go by it.
[<RequireQualifiedAccess>]
type Takes =
    | Nothing
    /// Rising numbers.
    | Marks
    /// Some of the operand's axes, rising.
    | Axes
    /// One axis, which is 0 unless it is given.
    | Axis
    /// The same, after any number of operands, which are written as one list.
    | Parts
    /// A whole number for each axis. The shape stays.
    | Amounts
    /// Every axis once.
    | Order
    /// A shape with as many elements as the operand.
    | Regrouping
    /// A shape that the operand fills when it is repeated.
    | Repetition
    | Slice
    /// The lengths of the result's leading axes, after any number of operands.
    | Lengths

module Attr =
    let ofInts (numbers: int list) : Attr = Attr.Numbers(List.map float numbers)

    let ints (attribute: Attr) : int list =
        match attribute with
        | Attr.Numbers numbers -> List.map int numbers
        | _ -> invalidArg (nameof attribute) "The attribute is no list of numbers."

    let cuts (attribute: Attr) : Cut list =
        match attribute with
        | Attr.Cuts cuts -> cuts
        | _ -> invalidArg (nameof attribute) "The attribute is no slice."
