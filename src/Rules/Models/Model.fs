namespace Termwise.Rules

open Termwise.Core

/// A variable with its start, or a parameter with its value. Just one of `Value` and `File` is not null.
[<Sealed>]
type Input internal (node: Node, value: Tensor option, file: string option, place: Place, isSet: bool) =
    member _.Name: string = Op.name node.Op
    member _.Node: Node = node

    /// In the node's shape and element type. A scalar is spread over the shape anew at each call.
    member _.Value: Tensor =
        match value with
        | Some given when given.Shape = node.Shape && given.Element = node.Element -> given
        | Some given -> Tensor.init node.Element node.Shape (fun index -> given[index % given.Count])
        | None -> Unchecked.defaultof<Tensor>

    /// As `Value`, but a scalar stays one.
    member _.Written: Tensor = defaultArg value Unchecked.defaultof<Tensor>

    /// As it was written, with any `:/path` or `:column` after it.
    member _.File: string = Option.toObj file
    /// Of the value, or of the name if no value is written.
    member _.Place: Place = place
    /// Whether the value came from a setting. Its file is then relative to the current folder, not the model's.
    member _.IsSet: bool = isSet

type Relation =
    | AtMost = 0
    | AtLeast = 1
    | Equal = 2

/// Two sides and how they must compare. The name is null if there is none.
type Relationship(name: string, left: Node, relation: Relation, right: Node) =
    member _.Name: string = name
    member _.Left: Node = left
    member _.Relation: Relation = relation
    member _.Right: Node = right
    /// Whether it holds a bare variable against data.
    member _.IsBound: bool = left.Op.IsVariable && right.IsFixed || right.Op.IsVariable && left.IsFixed

/// A relationship in a model file. `low <= e <= high` gives two of one name, each with `e` on the left.
[<Sealed>]
type Constraint internal (name: string, left: Node, relation: Relation, right: Node, place: Place) =
    inherit Relationship(name, left, relation, right)
    member _.Place: Place = place

/// What a model file says. Its nodes are drafts.
[<NoComparison; ReferenceEquality>]
type Model = {
    Variables: Input[]
    Parameters: Input[]
    Objective: Node
    Maximize: bool
    ObjectivePlace: Place
    Constraints: Constraint[]
}
