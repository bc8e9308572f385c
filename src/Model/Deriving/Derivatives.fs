namespace Termwise.Models

open System
open System.Collections.Generic
open Termwise.Core

/// All that the pipeline makes of a model under one set of rules. Roots are simplified once, and each derivative is
/// made once from the simplified roots, when it is first needed. One thread at a time may use it.
[<Sealed>]
type Derivatives(model: Model, settings: Settings) =
    let simplifier, variables = Simplifier settings, model.Variables

    // Apart, so that the objective is the same whatever the constraints, and evaluating it does not wait for them.
    let objective = Retriable.make (fun () -> simplifier.Simplify [| model.Objective |])
    let rows = Retriable.make (fun () -> simplifier.SimplifyPacked model.Rows)

    let gradient =
        Retriable.make (fun () ->
            simplifier.Derive(objective.Value, fun roots -> Reverse.gradient settings.Rules roots[0] variables))

    let ofObjective = lazy VectorFunction(simplifier, variables, [| model.Objective |], objective)
    let ofRows = lazy VectorFunction(simplifier, variables, model.Rows, rows)

    let rowsShareWork () =
        let isWork (node: Node) = node.Operands.Length > 0 && not node.IsFixed
        let inRows = HashSet(Array.filter isWork (Graph.postOrder model.Rows))
        inRows.Count > 0 && Array.exists inRows.Contains (Graph.postOrder [| model.Objective |])

    // How a sum is flattened depends on what else uses it. So a part that the objective and the rows share could come
    // out in two forms if they were simplified apart, and be computed twice at every step of a solve.
    let ofBoth =
        lazy
            (let both = Array.append [| model.Objective |] model.Rows
             let simplify () =
                 if rowsShareWork () then simplifier.SimplifyPacked both else Array.append objective.Value rows.Value
             VectorFunction(simplifier, variables, both, Retriable.make simplify))

    let ofResiduals =
        Retriable.make (fun () ->
            match model.Squares with
            | Ok { Residuals = roots } ->
                VectorFunction(
                    simplifier,
                    variables,
                    roots,
                    Retriable.make (fun () -> simplifier.SimplifyPacked roots)
                )
            | Error _ -> invalidOp "The objective is no sum of squares.")

    let gradientOfTotal (roots: Node[]) =
        let ones = Draft.widen roots[0].Element roots[0].Shape (Draft.number 1.0)
        Reverse.pullBack settings.Rules [| roots[0], ones |] variables

    let rowGradients =
        let ofRow (row: Node) =
            simplifier.Derive(simplifier.SimplifyUnrolled [| row |], gradientOfTotal).Derived
        lazy (model.Rows |> Array.map (fun row -> Retriable.make (fun () -> ofRow row)))

    let readableConstraints =
        lazy
            (let written = model.Constraints |> Array.collect (fun each -> [| each.Left; each.Right |])
             let sides = simplifier.Finish(simplifier.Simplify written).Simplified
             model.Constraints
             |> Array.mapi (fun k each -> { each with Left = sides[2 * k]; Right = sides[2 * k + 1] }))

    /// The objective and, derived from it, its gradient, which share their work.
    member _.Gradient: Optimised = gradient.Value
    member _.Objective: VectorFunction = ofObjective.Value
    member _.Rows: VectorFunction = ofRows.Value
    /// The objective as it was written, and then the rows. Its weighted sum is the Lagrangian.
    member _.ObjectiveAndRows: VectorFunction = ofBoth.Value
    /// Only for a model that is a sum of squares.
    member _.Residuals: VectorFunction = ofResiduals.Value
    /// The general constraints for a person to read: each side is simplified, and none is moved across.
    member _.ReadableConstraints: Condition[] = readableConstraints.Value
    /// What the rules have done so far.
    member _.Rewrites: Rewrites = simplifier.Rewrites
    /// The time that they have taken.
    member _.Elapsed: TimeSpan = simplifier.Elapsed

    /// The gradient of the sum of one general constraint's rows, or of their real parts.
    member _.GradientOfRows(position: int) : Node[] = rowGradients.Value[position].Value
