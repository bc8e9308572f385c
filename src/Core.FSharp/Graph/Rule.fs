namespace Termwise.Core

open System

/// One side of a rule, as written. `a - b` is `a + -1 * b`, as in the graph.
[<RequireQualifiedAccess; NoComparison>]
type Pattern =
    | Name of string
    /// A number is real unless it has an imaginary part.
    | Number of Numerics.Complex
    | Table of Tensor
    /// `count(x)`.
    | Count of Pattern
    /// `rank(x)`: the number of axes.
    | Rank of Pattern
    /// `kind` is an operator with an empty attribute, as in `Operators.all`.
    | Operation of kind: Op * attribute: AttributePattern * operands: Pattern list

and [<RequireQualifiedAccess; NoComparison>] AttributePattern =
    | Given of Attr
    | Name of string
    /// A list such as `[k, 0]`, each entry a scalar pattern.
    | Entries of Pattern list
    /// Entry by entry; `a - b` is `a + -1 * b`.
    | Plus of AttributePattern * AttributePattern
    | Scaled of float * AttributePattern
    /// `shape(x)`.
    | ShapeOf of Pattern

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Pattern =
    let rec private within (attribute: AttributePattern) : Pattern list =
        match attribute with
        | AttributePattern.Entries entries -> entries
        | AttributePattern.ShapeOf operand -> [ operand ]
        | AttributePattern.Plus(a, b) -> within a @ within b
        | AttributePattern.Scaled(_, a) -> within a
        | _ -> []

    /// A pattern and all that is in it.
    let rec parts (pattern: Pattern) : Pattern list =
        match pattern with
        | Pattern.Count operand
        | Pattern.Rank operand -> pattern :: parts operand
        | Pattern.Operation(_, attribute, operands) -> pattern :: List.collect parts (operands @ within attribute)
        | _ -> [ pattern ]

    let kinds (pattern: Pattern) : Op list =
        parts pattern
        |> List.choose (function
            | Pattern.Operation(kind, _, _) -> Some kind
            | _ -> None)

    let rec isPointwise (pattern: Pattern) : bool =
        match pattern with
        | Pattern.Name _
        | Pattern.Number _ -> true
        | Pattern.Operation(kind, _, operands) -> Op.isPointwise kind && List.forall isPointwise operands
        | _ -> false

    /// The highest `Op.level` in a pattern.
    let level (pattern: Pattern) : int = kinds pattern |> List.fold (fun highest kind -> max highest (Op.level kind)) 0

[<RequireQualifiedAccess>]
type Property =
    | Real
    | Complex
    | Scalar
    | Constant
    | Fixed
    | Integer
    | Positive
    | Nonnegative
    | Nonzero

[<RequireQualifiedAccess>]
type Comparison =
    | Less
    | AtMost
    | Equal
    | Unequal
    | AtLeast
    | Greater

[<RequireQualifiedAccess; NoComparison>]
type Guard =
    | Always
    | Is of Property * Pattern
    | SameShape of Pattern * Pattern
    /// Holds where both sides are real constants and every element compares so.
    /// A name bound to amounts, axes, a shape or marks stands for the list of its entries.
    | Compare of Comparison * Pattern * Pattern
    | And of Guard * Guard
    | Or of Guard * Guard
    | Not of Guard

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Guard =
    /// The patterns that a guard tests.
    let rec patterns (guard: Guard) : Pattern list =
        match guard with
        | Guard.Always -> []
        | Guard.Is(_, operand) -> [ operand ]
        | Guard.SameShape(a, b)
        | Guard.Compare(_, a, b) -> [ a; b ]
        | Guard.And(a, b)
        | Guard.Or(a, b) -> patterns a @ patterns b
        | Guard.Not inner -> patterns inner

[<RequireQualifiedAccess>]
type RuleKind =
    /// `rule … => …` always fires.
    | Directed
    /// `rule … <=> …` is used either way, where that lowers the cost.
    | Reversible
    /// `rule … ~> …` is used from left to right only, where that lowers the cost.
    | Optional
    | Stabilizer
    /// The left side is a function of bare names, and the right side its slope in the one at this position.
    | Derivative of position: int
    /// The right side is an antiderivative of the left in the name `x`. No other name depends on `x`.
    | Integral

/// Where a rule was written. Lines and columns count from 1.
type Origin = { File: string; Line: int; Column: int; IsShipped: bool }

[<NoComparison>]
type Rule = {
    Name: string
    Kind: RuleKind
    /// Whether the statement begins with `complex`.
    IsComplex: bool
    Left: Pattern
    Right: Pattern
    Guard: Guard
    Origin: Origin
}
