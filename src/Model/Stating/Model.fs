namespace Termwise.Models

open Termwise.Core

/// A problem's mathematics as it was written, checked and sorted, without its rules and its data.
/// `declared` are the symbols of a model's text, which count even where nothing uses them.
[<Sealed>]
type Model internal (objective: Node, isMaximized: bool, chains: Comparisons[], declared: Node[]) =
    let conditions = Comparisons.NameAll chains
    let bounds, constraints = conditions |> Array.partition _.IsBound
    let sides = conditions |> Array.collect (fun each -> [| each.Left; each.Right |])
    let symbols = Symbols(Array.concat [| declared; [| objective |]; sides |])
    let rows = lazy Array.unzip (Array.map Condition.row constraints)
    let squares =
        Retriable.make (fun () -> Squares.recognise (if isMaximized then Draft.negate objective else objective))

    /// A real scalar, which is not negated where it is maximised.
    member _.Objective: Node = objective
    member _.IsMaximized: bool = isMaximized
    /// What the objective is multiplied by to give the function that solvers minimise.
    member _.Sign: float = if isMaximized then -1.0 else 1.0
    member _.Symbols: Symbols = symbols
    member _.Variables: Node[] = symbols.Variables
    member _.Parameters: Node[] = symbols.Parameters
    member _.Layout: Layout = symbols.Layout
    /// The bare variables against data.
    member _.Bounds: Condition[] = bounds
    /// The general constraints, each with a name.
    member _.Constraints: Condition[] = constraints
    /// For each general constraint, the array of its rows.
    member _.Rows: Node[] = fst rows.Value
    /// For each general constraint, the limit of each row. It holds no variable.
    member _.RowLimits: Node[] = snd rows.Value
    /// The function to minimise as a sum of squares, or else the term that is not one.
    member _.Squares: Result<SumOfSquares, Node> = squares.Value
