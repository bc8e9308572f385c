/// The derivatives of a loop. Each is a linear loop over the stored states, so all that is not linear in it is worked
/// out for every step at once, and it can be differentiated again.
module internal Termwise.Core.ScanSlopes

open System.Collections.Generic
open Termwise.Core.Draft

/// For an output and its weight, the adjoint of each input.
type PullBack = Node -> Node -> Node[] -> Node[]

/// For inputs with their directions, the change of an output.
type PushForward = (Node * Node)[] -> Node -> Node

let private like (node: Node) : Node = Placeholder.fresh "slope" false node.Element node.Shape

/// The rows of an array like a loop's result that the steps take, or with `areMade` those that they make.
let private stepped (loop: Recurrence) (areMade: bool) (states: Node) : Node =
    slice (Cut.along 0 (Cut.stride (if loop.IsBackward <> areMade then 1 else 0) loop.Steps 1) states.Shape) states

/// What each leaf of the body stood for, the state as a row of the result.
let private stored (loop: Recurrence) (node: Node) : (Node * Node)[] =
    Array.zip loop.Leaves (Array.updateAt 0 (stepped loop false node) node.Operands)

/// The change of a loop's result, from those of its operands.
let tangent (push: PushForward) (loop: Recurrence) (node: Node) (tangents: Node option[]) : Node =
    let start, state = node.Operands[0], like loop.Leaves[0]
    let moving = [|
        for position in 1 .. tangents.Length - 1 do
            for change in Option.toArray tangents[position] do
                let leaf = loop.Leaves[position]
                leaf, like leaf, Draft.like node.Operands[position] change
    |]
    let directions = [| for leaf, direction, _ in moving -> leaf, direction |]
    let next = push (Array.append [| loop.Leaves[0], state |] directions) loop.Next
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
        Given = Array.append (stored loop node) [| for _, direction, change in moving -> direction, change |]
        Next = next
    }

/// The adjoint of each state: its own weight, and what the later states pass back.
let private ofStates (pull: PullBack) (loop: Recurrence) (node: Node) (g: Node) : Node =
    let later, own = like loop.Leaves[0], like loop.Leaves[0]
    Recurrences.lean {
        Steps = loop.Steps
        IsBackward = not loop.IsBackward
        State = later
        Start = slice (Cut.along 0 (At(if loop.IsBackward then 0 else loop.Steps)) g.Shape) g
        Given = Array.append (stored loop node) [| own, stepped loop false g |]
        Next = add (pull loop.Next later [| loop.Leaves[0] |]).[0] own
    }

/// The adjoints of some operands, from the weight of each step's result. The steps are batched first, so that the
/// adjoint of a matrix is one product and not a sum of outer ones.
let private ofAllSteps (pull: PullBack) (loop: Recurrence) (node: Node) (weights: Node) (wanted: int[]) : Node[] =
    let values = Array.map snd (stored loop node)
    let stand (value: Node) = Placeholder.fresh "operand" value.IsFixed value.Element value.Shape
    let whole, weight = Array.map stand values, like weights
    let steps = (Batching.over loop.Steps (Array.zip loop.Leaves whole) [| loop.Next |]).[0]
    pull steps weight (wanted |> Array.map (Array.get whole))
    |> Batching.substitute (Array.append [| weight, weights |] (Array.zip whole values))

/// The same for a loop that is itself what batching makes of its body.
let private ofEachStep (pull: PullBack) (loop: Recurrence) (node: Node) (weights: Node) (wanted: int[]) : Node[] =
    let weight = like loop.Leaves[0]
    pull loop.Next weight (wanted |> Array.map (Array.get loop.Leaves))
    |> Batching.over loop.Steps (Array.append [| weight, weights |] (stored loop node))
    |> Array.map2 (fun position each -> if loop.IsRow[position] then each else sumOver [ 0 ] each) wanted

/// For a weight of the loop's shape, the adjoint of each operand. That of an inactive one is 0.
let adjoints (pull: PullBack) (loop: Recurrence) (node: Node) (isActive: int -> bool) (g: Node) : Node[] =
    let remembers, weights = Recurrence.remembers loop, Draft.like node g
    let states = if remembers then ofStates pull loop node weights else weights
    let wanted = [| 1 .. node.Operands.Length - 1 |] |> Array.filter isActive
    let adjoints = Array.create node.Operands.Length Formula.zero
    adjoints[0] <- slice (Cut.along 0 (At(if loop.IsBackward then loop.Steps else 0)) states.Shape) states
    (if remembers then ofAllSteps else ofEachStep) pull loop node (stepped loop true states) wanted
    |> Array.iter2 (Array.set adjoints) wanted
    adjoints
