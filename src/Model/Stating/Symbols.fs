namespace Termwise.Models

open System.Collections.Generic
open Termwise.Core
open Termwise.Rules

/// A variable or a parameter, in words.
module Symbol =
    let name (leaf: Node) : string = Op.name leaf.Op

    let kind (leaf: Node) : string = if leaf.Op.IsVariable then "variable" else "parameter"

    let describe (leaf: Node) : string = kind leaf + " '" + name leaf + "'"

    let internal declare (leaf: Node) : string =
        let element = if leaf.IsReal then "real" else "complex"
        $"a {element} {kind leaf} that is {Shape.describe leaf.Shape}"

/// The variables and parameters of some expressions, one for each name, in the order of first use.
[<Sealed>]
type Symbols(roots: Node[]) =
    let byName = Dictionary<string, Node>()

    let holds (leaf: Node) =
        match byName.TryGetValue(Symbol.name leaf) with
        | false, _ -> false
        | true, known when Node.sameContent known leaf -> true
        | true, known ->
            Complaint.refuse $"'{Symbol.name leaf}' names both {Symbol.declare known} and {Symbol.declare leaf}"

    let externals, inputs =
        if Array.exists (fun (root: Node) -> root.IsOpen) roots then
            Complaint.refuse "the index or the state of a loop is used outside the loop's body"
        Array.iter Node.requireDense roots
        Recurrence.withBodies roots
        |> Array.filter (fun node ->
            node.Op.IsExternal || (node.Op.IsVariable || node.Op.IsParameter) && not node.IsOpen)
        |> Array.partition _.Op.IsExternal

    let leaves = inputs |> Array.filter (fun leaf -> not (holds leaf) && byName.TryAdd(Symbol.name leaf, leaf))

    let variables, parameters = leaves |> Array.partition _.Op.IsVariable

    // Variables that are too large for one vector can still be explained.
    let layout = lazy Layout variables

    member _.Variables: Node[] = variables
    member _.Parameters: Node[] = parameters
    /// The nodes that call a user's own code.
    member _.Externals: Node[] = externals
    member val Indices: IndexUse[] = IndexUses.below roots
    member _.Layout: Layout = layout.Value

    /// Whether this is one of the symbols. Another symbol of its name is an error.
    member _.Holds(leaf: Node) : bool = holds leaf

    /// The leaf, which has to be one of the symbols.
    member _.Find(leaf: Node) : Node =
        if holds leaf then leaf else Complaint.refuse $"{Symbol.describe leaf} is not used here"

    member _.Named(name: string) : Node =
        match byName.TryGetValue name with
        | true, leaf -> leaf
        | false, _ ->
            let hint = Suggestion.hint name (Array.map Symbol.name leaves)
            Complaint.refuse $"there is no variable or parameter '{name}'{hint}"
