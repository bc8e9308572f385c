namespace Termwise.Models

open Termwise.Core
open Termwise.Rules

/// One comparison of a constraint. The two of a chain `a <= e <= b` share a name.
[<NoComparison; ReferenceEquality>]
type Condition = {
    /// The user's, or in a `Model` `constraint1` and so on. Only a bound stays without one.
    Name: string option
    /// Holds a variable, unless neither side does.
    Left: Node
    Relation: Relation
    /// Of the left side's shape, unless either is a scalar.
    Right: Node
    /// Where a model's text states it.
    Place: Place option
} with

    /// A bare variable against data is a bound, which solvers keep exactly.
    member condition.IsBound: bool =
        let left, right = condition.Left, condition.Right
        left.Op.IsVariable
        && right.IsFixed
        && (right.IsScalar || right.Shape = left.Shape)
        && (right.IsReal || not left.IsReal)

    member condition.LimitsBelow: bool = condition.Relation <> Relation.AtMost
    member condition.LimitsAbove: bool = condition.Relation <> Relation.AtLeast

module internal Condition =
    let private mirror (relation: Relation) : Relation =
        match relation with
        | Relation.AtMost -> Relation.AtLeast
        | Relation.AtLeast -> Relation.AtMost
        | _ -> relation

    /// Checks the sides, and moves data to the right: `0 <= x` is `x >= 0`.
    let between (left: Node) (relation: Relation) (right: Node) : Condition =
        if not left.IsScalar && not right.IsScalar && left.Shape <> right.Shape then
            let shapes = $"{Shape.describe left.Shape} and {Shape.describe right.Shape}"
            Complaint.refuse $"the sides of a constraint differ in shape: {shapes}"
        if relation <> Relation.Equal && not (left.IsReal && right.IsReal) then
            Complaint.refuse "an inequality compares real values, and one side of this one is complex"
        if left.IsFixed && not right.IsFixed then
            { Name = None; Left = right; Relation = mirror relation; Right = left; Place = None }
        else
            { Name = None; Left = left; Relation = relation; Right = right; Place = None }

    /// The array that solvers see, and its limit, which holds no variable.
    /// Data stays on the right, where it may be infinite.
    let row (condition: Condition) : Node * Node =
        let difference = Draft.subtract condition.Left condition.Right
        let widen = Draft.widen difference.Element difference.Shape
        if condition.Right.IsFixed then
            widen condition.Left, widen condition.Right
        else
            difference, Draft.zerosLike difference
