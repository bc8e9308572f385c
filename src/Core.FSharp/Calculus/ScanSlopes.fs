/// The derivatives of a loop. Each is a linear loop over the stored states, so all that is not linear in it is worked
/// out for every step at once, and it can be differentiated again.
module internal Termwise.Core.ScanSlopes

open System.Collections.Generic
open Termwise.Core.Draft

/// An adjoint, and the `Where` outside which nothing came back, as under a branch that was not taken.
[<NoComparison; NoEquality>]
type Adjoint = { Value: Node; Reached: Node }

/// For an output and its weight, the adjoint of each input.
type PullBack = Node -> Node -> Node[] -> Adjoint[]

/// For inputs with their directions, the change of an output.
type PushForward = (Node * Node)[] -> Node -> Node

let private like (node: Node) : Node = Placeholder.fresh "slope" false node.Element node.Shape

/// The change of a loop's result, from those of its operands.
let tangent (push: PushForward) (loop: Recurrence) (body: ScanBody) (node: Node) (tangents: Node option[]) : Node =
    let start, state = node.Operands[0], like loop.Leaves[0]
    let moving = [|
        for position in 1 .. tangents.Length - 1 do
            for change in Option.toArray tangents[position] do
                let leaf = loop.Leaves[position]
                leaf, like leaf, Draft.like node.Operands[position] change
    |]
    let directions = [| for leaf, direction, _ in moving -> leaf, direction |]
    let next = push (Array.append [| loop.Leaves[0], state |] directions) body.Next
    // Work on a direction is linear, and so cheaper than the rows that it would fill for each of many directions.
    let linear = HashSet<Node>()
    let names = HashSet [ for _, direction in directions -> Op.name direction.Op ]
    for node in Graph.postOrder [| next |] do
        if node.Op.IsVariable && names.Contains(Op.name node.Op) || Array.exists linear.Contains node.Operands then
            linear.Add node |> ignore
    Recurrences.leanBut linear.Contains {
        Steps = loop.Steps
        IsBackward = loop.IsBackward
        State = state
        Start = Draft.like start (defaultArg tangents[0] Formula.zero)
        Given = Array.append body.Given [| for _, direction, change in moving -> direction, change |]
        Next = next
    }

/// The adjoint of each state: its own weight, and what the later states pass back.
let private ofStates (pull: PullBack) (loop: Recurrence) (body: ScanBody) (g: Node) : Node =
    let later, own = like loop.Leaves[0], like loop.Leaves[0]
    Recurrences.lean {
        Steps = loop.Steps
        IsBackward = not loop.IsBackward
        State = later
        Start = slice (Cut.along 0 (At(if loop.IsBackward then 0 else loop.Steps)) g.Shape) g
        Given = Array.append body.Given [| own, ScanBody.stepped loop false g |]
        Next = add (pull body.Next later [| loop.Leaves[0] |]).[0].Value own
    }

/// Applies a map to the values of some adjoints and to their sets.
let private mapped (map: Node[] -> Node[]) (adjoints: Adjoint[]) : Adjoint[] =
    let sets = adjoints |> Array.map (fun each -> widen Real each.Value.Shape each.Reached)
    let made = map (Array.append (adjoints |> Array.map _.Value) sets)
    adjoints
    |> Array.mapi (fun k each -> {
        Value = made[k]
        Reached = if Where.isEverywhere each.Reached then each.Reached else made[adjoints.Length + k]
    })

/// The adjoints of some operands, from the weight of each step's result. The steps are batched first, so that the
/// adjoint of a matrix is one product and not a sum of outer ones.
let private ofAllSteps
    (pull: PullBack)
    (loop: Recurrence)
    (body: ScanBody)
    (weights: Node)
    (wanted: int[])
    : Adjoint[] =
    let leaves, values = Array.unzip body.Given
    let stand (leaf: Node) (value: Node) = Placeholder.fresh "operand" leaf.IsFixed value.Element value.Shape
    let whole, weight = Array.map2 stand leaves values, like weights
    let steps = (Batching.over loop.Steps (Array.zip leaves whole) [| body.Next |]).[0]
    pull steps weight (wanted |> Array.map (Array.get whole))
    |> mapped (Batching.substitute (Array.append [| weight, weights |] (Array.zip whole values)))

/// The same for a loop that is itself what batching makes of its body. A step that nothing reached gives nothing.
let private ofEachStep (pull: PullBack) (loop: Recurrence) (body: ScanBody) (g: Adjoint) (wanted: int[]) : Adjoint[] =
    let weight, mask = like loop.Leaves[0], Placeholder.fresh "reached" true Real loop.Next.Shape
    let isReached = if Where.isEverywhere g.Reached then g.Reached else total mask
    let rows (states: Node) = ScanBody.stepped loop true (widen Real g.Value.Shape states)
    let given = Array.append [| weight, rows g.Value; mask, rows g.Reached |] body.Given
    let overSteps (position: int) (each: Adjoint) =
        if loop.IsRow[position] then each else (mapped (Array.map (sumOver [ 0 ])) [| each |])[0]
    pull body.Next weight (wanted |> Array.map (Array.get loop.Leaves))
    |> Array.map (fun each -> { Value = Where.both isReached each.Value; Reached = Where.both isReached each.Reached })
    |> mapped (Batching.over loop.Steps given)
    |> Array.map2 overSteps wanted

/// For the adjoint of a loop, that of its start and of each active operand, by position.
let adjoints
    (pull: PullBack)
    (loop: Recurrence)
    (body: ScanBody)
    (isActive: int -> bool)
    (g: Adjoint)
    : Map<int, Adjoint> =
    let weights = widen loop.Next.Element (loop.Steps + 1 :: loop.Next.Shape) g.Value
    let wanted = [| 1 .. loop.Leaves.Length - 1 |] |> Array.filter isActive
    let states, ofOperands =
        if Recurrence.remembers loop then
            let states = ofStates pull loop body weights
            states, ofAllSteps pull loop body (ScanBody.stepped loop true states) wanted
        else
            weights, ofEachStep pull loop body { g with Value = weights } wanted
    let ofStart = slice (Cut.along 0 (At(if loop.IsBackward then loop.Steps else 0)) states.Shape) states
    Map(Array.zip wanted ofOperands) |> Map.add 0 { Value = ofStart; Reached = Where.everywhere }
