namespace Termwise.Rules

open System.Collections.Generic
open Termwise.Core

/// A variable with its start, or a parameter with its value. Just one of `Value` and `Formula` is not null.
[<Sealed>]
type Input internal (node: Node, value: Tensor option, formula: Node option, place: Place) =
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

    /// A start that uses parameters. It has the node's shape, or is a scalar.
    member _.Formula: Node = defaultArg formula Unchecked.defaultof<Node>

    /// Of the value, or of the name if no value is written.
    member _.Place: Place = place

/// The labels of a model. `axes` has, for a variable or a parameter, the size on each of its axes or else null.
[<Sealed>]
type Labels
    internal
    (bySize: IReadOnlyDictionary<string, string[]>, axes: IReadOnlyDictionary<string, string[]>, warnings: string[]) =
    static member val None: Labels = Labels(Dictionary(), Dictionary(), [||])

    /// For each size that counts labels, the label of each position.
    member _.BySize: IReadOnlyDictionary<string, string[]> = bySize

    member _.Warnings: string[] = warnings

    /// The labels along each axis of a variable or a parameter. They are empty where it has none.
    member _.Along(leaf: Node) : string[][] =
        axes.GetValueOrDefault(Sparse.name leaf, Array.zeroCreate leaf.Shape.Length)
        |> Array.map (fun size -> if isNull size then [||] else bySize.GetValueOrDefault(size, [||]))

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
    /// The sparse parameters, each of which is three of the others.
    Matrices: Node[]
    Labels: Labels
    Objective: Node
    Maximize: bool
    ObjectivePlace: Place
    Constraints: Constraint[]
}
