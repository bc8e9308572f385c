namespace Termwise.Models

open System
open Termwise.Core

/// Expressions of a model's variables as one vector function, with Jacobian J.
/// Each of its graphs is made from the simplified roots when it is first needed, and then kept.
[<Sealed>]
type VectorFunction internal (simplifier: Simplifier, variables: Node[], written: Node[], simplified: Lazy<Node[]>) =
    /// Sparsity may take this many steps for each entry that it is allowed to find.
    static let workPerEntry = 20L

    /// Seeds are variables, lest the rewriter take them for data, with names that no variable can have.
    let seeds (kind: string) (likes: Node[]) =
        likes
        |> Array.mapi (fun position like -> Draft.variable (kind + " " + string position) like.Element like.Shape)

    let directions = lazy seeds "direction" variables
    let weights = Retriable.make (fun () -> seeds "weight" simplified.Value)

    let pushForward (outputs: Node[]) =
        Forward.pushForward simplifier.Rules (Array.zip variables directions.Value) outputs

    let pullBack (outputs: Node[]) = Reverse.pullBack simplifier.Rules (Array.zip outputs weights.Value) variables

    let derived (derive: Node[] -> Build<Node[]>) =
        Retriable.make (fun () -> simplifier.Derive(simplified.Value, derive).Derived)

    let values = Retriable.make (fun () -> simplifier.Finish simplified.Value)
    let readable = Retriable.make (fun () -> simplifier.Finish(simplifier.SimplifyUnrolled written).Simplified)
    let changes = derived pushForward
    let gradients = derived pullBack
    let curvatures = derived (fun outputs -> build.Bind(pullBack outputs, pushForward))

    let breadth = Retriable.make (fun () -> Fan.breadth variables simplified.Value)
    let fan = Retriable.make (fun () -> Draft.variable "fan 0" Real [ breadth.Value; Packed.length variables ])
    let fannedChanges = derived (fun outputs -> Fan.pushForward simplifier.Rules variables fan.Value outputs)

    let pattern (outputs: Node[]) (limit: int64) (data: Func<string, Tensor>) =
        let rows = Sparsity.jacobian (workPerEntry * max limit 1_000_000L) data.Invoke variables outputs
        if Array.sumBy (fun (row: int[]) -> int64 row.Length) rows <= limit then Some rows else None

    /// The numbers in its value.
    member val Count: int = Packed.length written
    member _.Variables: Node[] = variables
    /// One seed for each variable.
    member _.Directions: Node[] = directions.Value
    /// One seed for each value.
    member _.Weights: Node[] = weights.Value
    /// Laid end to end they are the written expressions, of which many may have been rolled up into one.
    member _.Values: Node[] = values.Value.Roots
    /// Each written expression as a person would read it.
    member _.Readable: Node[] = readable.Value
    /// J·directions.
    member _.Changes: Node[] = changes.Value
    /// How many directions are best taken in one evaluation.
    member _.Breadth: int = breadth.Value
    /// The seed of so many, one a row.
    member _.Fan: Node = fan.Value
    /// J times each of them, one a row.
    member _.FannedChanges: Node[] = fannedChanges.Value
    /// Jᵀ·weights: the gradient of the weighted sum of the values.
    member _.Gradients: Node[] = gradients.Value
    /// The Hessian of that sum, times the directions.
    member _.Curvatures: Node[] = curvatures.Value

    /// The rising columns of each row of J, unless there are more than the limit in all.
    /// `data` gives a parameter's value, and is asked only for those in indices.
    member _.JacobianPattern(limit: int64, data: Func<string, Tensor>) : int[][] option =
        pattern values.Value.Roots limit data

    /// The same for the Hessian, whatever the weights. There is none if a user's own code takes a variable.
    member _.HessianPattern(limit: int64, data: Func<string, Tensor>) : int[][] option =
        if
            Recurrence.withBodies simplified.Value
            |> Array.exists (fun node -> node.Op.IsExternal && not node.IsFixed)
        then
            None
        else
            pattern gradients.Value limit data
