namespace Termwise.Models

open Termwise.Core
open Termwise.Rules

/// What the declarations of a model's text add to its objective and its constraints.
[<NoComparison; NoEquality>]
type internal Declared = {
    /// They count even where nothing uses them.
    Symbols: Node[]
    Matrices: Node[]
    Starts: Input[]
    Labels: Labels
}

/// A problem's mathematics as it was written, checked and sorted, without its rules and its data.
[<Sealed>]
type Model internal (objective: Node, isMaximized: bool, chains: Comparisons[], declared: Declared) =
    let conditions = Comparisons.NameAll chains
    let bounds, constraints = conditions |> Array.partition _.IsBound
    let sides = conditions |> Array.collect (fun each -> [| each.Left; each.Right |])
    let symbols = Symbols(Array.concat [| declared.Symbols; [| objective |]; sides |])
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

    /// The variable or parameter of a name. It may be a sparse matrix, if a model's text declares it.
    member _.Named(name: string) : Node =
        match declared.Matrices |> Array.tryFind (fun matrix -> Sparse.name matrix = name) with
        | Some matrix -> matrix
        | None -> symbols.Named name

    /// The variables whose starts are formulas of the parameters.
    member _.Starts: Input[] = declared.Starts
    member _.Labels: Labels = declared.Labels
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
