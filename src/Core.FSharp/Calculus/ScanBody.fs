namespace Termwise.Core

open Termwise.Core.Draft

/// The body of a loop that has run, and what each placeholder in it stood for: first the state, as rows of the result,
/// and the other operands in their order.
[<NoComparison; NoEquality>]
type internal ScanBody = { Next: Node; Given: (Node * Node)[] }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal ScanBody =
    /// The rows of an array like a loop's result that the steps take, or with `areMade` those that they make.
    let stepped (loop: Recurrence) (areMade: bool) (states: Node) : Node =
        let first = if loop.IsBackward <> areMade then 1 else 0
        slice (Cut.along 0 (Cut.stride first loop.Steps 1) states.Shape) states

    let ofNode (loop: Recurrence) (node: Node) : ScanBody = {
        Next = loop.Next
        Given = Array.zip loop.Leaves (Array.updateAt 0 (stepped loop false node) node.Operands)
    }

    /// The same values, but the leaf at a position is data wherever `mask`, a placeholder, is 0.
    let heldBy (mask: Node) (position: int) (body: ScanBody) : ScanBody =
        let leaf, value = body.Given[position]
        let datum = Placeholder.fresh "held" true leaf.Element leaf.Shape
        {
            Next = (Batching.substitute [| leaf, piecewise mask [ 0.0 ] [| datum; leaf |] |] [| body.Next |]).[0]
            Given = Array.append body.Given [| datum, value |]
        }

    /// The same outside a set of the elements that the leaf stood for.
    let held (body: ScanBody) (position: int, moves: Node) : ScanBody =
        let leaf, value = body.Given[position]
        if Where.isEverywhere moves || Where.isNowhere moves && leaf.IsFixed then
            body
        else
            let mask = Placeholder.fresh "moves" true Real leaf.Shape
            heldBy mask position { body with Given = Array.append body.Given [| mask, widen Real value.Shape moves |] }
