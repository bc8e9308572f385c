/// The leaves that stand for something in the body of a loop: its index, its state, or a row of an array.
/// One that stands for data is a parameter, and any other a variable.
module Termwise.Core.Placeholder

open System

let private made: int64 ref = ref 0L

let private leaf (label: string) (serial: string) (isFixed: bool) (element: Element) (shape: Shape) : Node =
    let name = $"{Node.PlaceholderMark}{label}\u27EB{serial}"
    (if isFixed then Draft.parameter else Draft.variable) name element shape

/// One that differs from all others. Their names sort in the order in which they were made.
let fresh (label: string) (isFixed: bool) (element: Element) (shape: Shape) : Node =
    leaf label ((Threading.Interlocked.Increment &made.contents).ToString "x16") isFixed element shape

/// The leaf of a finished body for the operand at some position. Equal bodies so have equal content.
let numbered (position: int) (isFixed: bool) (element: Element) (shape: Shape) : Node =
    leaf (string position) "" isFixed element shape

let label (placeholder: Node) : string =
    let name = Op.name placeholder.Op
    name.Substring(1, name.IndexOf '\u27EB' - 1)

/// The position of the operand for which a leaf of a finished body stands.
let position (placeholder: Node) : int = int (label placeholder)
