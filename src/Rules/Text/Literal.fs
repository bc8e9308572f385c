/// The values of constant expressions, where the text needs a number, an index or an array.
module internal Termwise.Rules.Literal

open System
open System.Collections.Generic
open System.Globalization
open Termwise.Core

/// Constants are worked out by the interpreter while the text is read, so their size is limited.
[<Literal>]
let MostElements = 16777216

/// The value of a constant. `known` holds values that were worked out before, and gets the new ones.
let evaluateWith (known: Dictionary<Node, Tensor>) (root: Node) : Tensor =
    for node in Graph.postOrderBy (fun node -> if known.ContainsKey node then [||] else node.Operands) [| root |] do
        if node.Count > MostElements then
            raise (IllFormedException $"this constant is too large: the limit is {MostElements} elements; use a file")
        if not (known.ContainsKey node) then
            known[node] <- Interpreter.apply node (node.Operands |> Array.map (fun operand -> known[operand]))
    known[root]

let evaluate (root: Node) : Tensor = evaluateWith (Dictionary()) root

let real (syntax: Syntax) (value: Tensor) : float =
    if not value.Shape.IsEmpty then
        Syntax.refuse syntax $"a single number is needed here, not {Shape.describe value.Shape}"
    if value.Element.IsComplex then
        Syntax.refuse syntax "a real number is needed here, and this one is complex"
    value.Re[0]

let whole (syntax: Syntax) (value: Tensor) : int =
    let number = real syntax value
    if not (Double.IsInteger number) then
        Syntax.refuse syntax ("a whole number is needed here, not " + number.ToString CultureInfo.InvariantCulture)
    if abs number > float Int32.MaxValue then
        Syntax.refuse syntax $"this whole number is too large: the limit is {Int32.MaxValue}"
    int number

/// The array whose rows are the values of a list's items.
let stack (list: Syntax) (items: Syntax[]) (rows: Tensor[]) : Tensor =
    if rows.Length = 0 then
        Syntax.refuse list "an array needs at least one element"
    for index in 1 .. rows.Length - 1 do
        if rows[index].Shape <> rows[0].Shape then
            let this, first = Shape.describe rows[index].Shape, Shape.describe rows[0].Shape
            Syntax.refuse
                items[index]
                $"the rows of an array must be alike: this one is {this} and the first is {first}"
    let shape, width = rows.Length :: rows[0].Shape, rows[0].Count
    Shape.fault shape |> Option.iter (Syntax.refuse list)
    if Shape.count shape > MostElements then
        Syntax.refuse list $"this constant is too large: the limit is {MostElements} elements; use a file"
    let element = if rows |> Array.exists _.Element.IsComplex then Complex else Real
    Tensor.init element shape (fun index -> rows[index / width][index % width])
