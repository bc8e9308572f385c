/// Reverse mode, into the same graph, so that a value and its gradient share their work.
/// The gradient with respect to a complex z is ∂f/∂re + i·∂f/∂im.
module Termwise.Core.Reverse

open System.Collections.Generic
open Termwise.Core.Draft
open Termwise.Core.Formula

[<Literal>]
let private FewMarks = 4

/// The elements at which a condition takes one branch.
/// `Shut` is a value that is 0 at all others already. The condition of such a gate is a `Where`.
[<NoComparison>]
type private Gate = { Condition: Node; Marks: float list; Branch: int; Shut: Node option }

/// A part of a node's adjoint. Outside its gate it counts as 0 whatever its value is. The gate is applied as late as
/// possible, after the slopes inside an untaken branch have been multiplied in, because 0 * NaN is not 0.
///
/// It is `Value` times the real `Last`, which is also multiplied in late. The slope of q = a / b is then q · (b' / b),
/// which stays in range where q / b does not.
[<NoComparison>]
type private Flow = { Value: Node; Last: Node; Gate: Gate option }

let private gated (gate: Gate option) (value: Node) : Node =
    match gate with
    | None -> value
    | Some { Shut = Some shut } when obj.ReferenceEquals(shut, value) -> value
    | Some gate ->
        let branches = Array.init (gate.Marks.Length + 1) (fun branch -> if branch = gate.Branch then value else zero)
        piecewise gate.Condition gate.Marks branches

let private wherePositive (indicator: Node) : Gate option =
    Some { Condition = indicator; Marks = [ 0.0 ]; Branch = 1; Shut = None }

/// The elements inside a gate, as a `Where`.
let private inside (gate: Gate) : Node = if gate.Shut.IsSome then gate.Condition else gated (Some gate) one

let private flowOf (gate: Gate option) (value: Node) : Flow = { Value = value; Last = one; Gate = gate }

let private whole (flow: Flow) : Node =
    if obj.ReferenceEquals(flow.Last, one) then flow.Value else flow.Last .* flow.Value

let private settle (flow: Flow) : Node = gated flow.Gate (whole flow)

let private asAdjoint (flow: Flow) : ScanSlopes.Adjoint = {
    Value = settle flow
    Reached = flow.Gate |> Option.fold (fun _ -> inside) Where.everywhere
}

let private merge (flows: List<Flow>) : Flow =
    if flows.Count = 1 then
        flows[0]
    else
        match flows.ToArray() |> Array.groupBy _.Gate with
        | [| gate, same |] -> flowOf gate (gather (Array.map whole same))
        | groups ->
            let isOpen = groups |> Array.exists (fst >> Option.isNone)
            let anyGate () = groups |> Array.choose (fst >> Option.map inside) |> gather |> wherePositive
            groups
            |> Array.map (fun (gate, same) -> gated gate (gather (Array.map whole same)))
            |> gather
            |> flowOf (if isOpen then None else anyGate ())

/// Sends a flow through a linear map with no negative weights, and its gate with it.
/// What comes out needs no gating, which would cost a whole array for each element that is picked under a choice.
let private moved (map: Node -> Node) (flow: Flow) : Flow =
    let value = map (settle flow)
    let along (gate: Gate) = { Condition = map (inside gate); Marks = [ 0.0 ]; Branch = 1; Shut = Some value }
    flowOf (Option.map along flow.Gate) value

/// Sends a flow through a map that mixes all elements: it is shut only if it was shut everywhere.
let private mixed (map: Node -> Node) (flow: Flow) : Flow =
    flowOf (flow.Gate |> Option.bind (inside >> total >> wherePositive)) (map (settle flow))

/// Each factor gets the product of those before it and those after it, so n factors take O(n) products.
let private ofProduct (factors: Node[]) (g: Node) : int -> Node =
    let before = factors[1 .. factors.Length - 2] |> Array.scan multiply factors[0]
    let after = Array.scanBack (fun factor total -> total .* conj factor) factors[1..] g
    fun position -> if position = 0 then after[0] else conj before[position - 1] .* after[position]

/// A flow that also has to pass another gate.
let private through (gate: Gate option) (flow: Flow) : Flow = {
    flow with
        Gate = if flow.Gate.IsNone then gate else wherePositive (gated flow.Gate (gated gate one))
}

let private ofChoice (node: Node) (flow: Flow) : (Node * Flow)[] =
    let condition, marks, branches = Slope.choice node
    let all = Array.ofList marks
    // Among many marks a gate has only those beside its branch, or all gates together would be quadratic.
    let gate (index: int) =
        let first, last = if all.Length > FewMarks then max 0 (index - 1), index else 0, all.Length
        {
            Condition = condition
            Marks = List.ofArray all[first..last]
            Branch = index - first
            Shut = None
        }
    branches |> Array.mapi (fun index branch -> branch, through (Some(gate index)) flow)

/// The real or the imaginary part of a flow. A real factor stays outside both, so that the rewriter sees it shared and
/// does not write out a long product twice.
let rec private partOf (part: Node -> Node) (levels: int) (g: Node) : Node =
    match g.Op, g.Operands with
    | Arithmetic Multiply, [| a; b |] when levels > 0 && a.IsReal <> b.IsReal ->
        if a.IsReal then a .* partOf part (levels - 1) b else partOf part (levels - 1) a .* b
    | _ -> part g

/// A scalar that stands for every element passes through unspread where it can.
let private throughMovement (movement: Movement<Node>) (node: Node) : int -> Node -> Node =
    let adjoint = movement.Adjoint node
    fun position g ->
        match movement.Takes with
        | _ when g.IsScalar && (movement.Holds.IsEachOnce || movement.Takes.IsParts) -> g
        | Takes.Repetition when g.IsScalar -> number (float (node.Count / node.Operands[0].Count)) .* g
        | Takes.Slice when movement.Operands = 1 -> adjoint position g
        | _ -> adjoint position (spread node.Shape g)

/// What a node passes on to each of its active operands, in the node's shape if it is pointwise.
let private backward
    (pull: ScanSlopes.PullBack)
    (book: RuleBook)
    (edges: Edges)
    (isActive: int -> bool)
    (node: Node)
    (flow: Flow)
    : (Node * Flow)[] =
    let x, g = node.Operands, flow.Value
    let each (part: int -> Flow) = [|
        for position in 0 .. x.Length - 1 do
            if isActive position then
                x[position], part position
    |]
    let pastEdges (position: int) (passed: Flow) =
        edges.Passes(node, position) |> Option.fold (fun _ set -> through (wherePositive set) passed) passed
    let inGate (value: int -> Node) = each (fun position -> pastEdges position { flow with Value = value position })
    match node.Op with
    | Variable _
    | Parameter _
    | Constant _
    | Table _ -> [||]
    | Arithmetic(Add _)
    | Arithmetic Re -> inGate (fun _ -> g)
    | Arithmetic Multiply -> inGate (ofProduct x g)
    | Arithmetic Divide ->
        let over = conj (reciprocal x[1])
        let ofDivisor () =
            if x[1].Depth > 0 && node.IsReal then
                { flow with Value = over; Last = number -1.0 .* whole flow .* node }
            else
                { flow with Value = number -1.0 .* (g .* over) .* conj node }
        each (fun position ->
            pastEdges position (if position = 0 then { flow with Value = g .* over } else ofDivisor ()))
    | Apply { Course = Course.Steps _ } when isZero (Slope.factor book node 0) -> [||]
    | Arithmetic Power
    | Apply _
    | Call _ -> inGate (fun position -> g .* conj (Slope.factor book node position))
    | Arithmetic(Min | Max | Piecewise _) ->
        let branches = ofChoice node flow
        Array.indexed branches
        |> Array.filter (fun (index, _) -> isActive (index + x.Length - branches.Length))
        |> Array.map snd
    | Arithmetic MakeComplex -> inGate (fun position -> partOf (if position = 0 then re else im) 2 g)
    | Arithmetic Im -> inGate (fun _ -> timesI g)
    | Arithmetic Conj -> inGate (fun _ -> conj g)
    | Arithmetic(Abs | Abs2) -> inGate (fun _ -> g .* Slope.direction book node)
    | Reduce(reduction, axes) ->
        let repeated = if node.IsScalar then flow else moved (unreduced axes x[0].Shape) flow
        let passed = { repeated with Value = repeated.Value .* Slope.ofReduction reduction axes node }
        each (fun _ ->
            if reduction.Measure.IsGreatest then
                through (wherePositive (Slope.ties axes node)) passed
            else
                passed)
    | Move(movement, _) ->
        let adjoint = throughMovement movement node
        each (fun position -> moved (adjoint position) flow)
    | Indexed _ when isActive 0 -> [| x[0], moved (spread node.Shape >> Indexing.adjoint node) flow |]
    | Indexed _ -> [||]
    | Scan loop ->
        let adjoints = ScanSlopes.adjoints pull loop (edges.Body(loop, node)) isActive (asAdjoint flow)
        each (fun position ->
            let passed, reached = mixed (fun _ -> adjoints[position].Value) flow, adjoints[position].Reached
            if Where.isEverywhere reached then passed else through (wherePositive reached) passed)
    | Transform({ Kernel = Kernel.RunningSum } as map, _) ->
        each (fun _ -> moved (spread node.Shape >> map.Adjoint node) flow)
    | Transform(map, _) -> each (fun _ -> mixed (spread node.Shape >> map.Adjoint node) flow)
    | Contract contraction when contraction.IsTotal -> inGate (fun position -> contraction.Adjoint node position g)
    | Contract contraction -> each (fun position -> mixed (spread node.Shape >> contraction.Adjoint node position) flow)
    | Routine routine when routine.IsElementwise -> inGate (fun position -> routine.Adjoint node position g)
    | Routine routine -> each (fun position -> mixed (spread node.Shape >> routine.Adjoint node position) flow)

/// A real operand takes the real part, and a scalar operand of a pointwise operator the sum.
let private fit (node: Node) (operand: Node) (flow: Flow) : Flow =
    let flow = if operand.IsReal then { flow with Value = re flow.Value } else flow
    if Op.isPointwise node.Op && operand.IsScalar && not node.IsScalar then
        // No slope is left to multiply in at a leaf, so its gate need not go along.
        let summed = flow |> moved (fun value -> if value.IsScalar then count node .* value else total value)
        if operand.Depth = 0 && not operand.IsOpen then { summed with Gate = None } else summed
    else
        flow

/// Those of the nodes, which are in post-order, that depend on one of the inputs.
let internal among (nodes: Node[]) (inputs: Node[]) : Node[] * HashSet<Node> =
    let active = HashSet<Node>(inputs)
    let dependsOn (node: Node) =
        active.Contains node || node.Operands |> Array.exists active.Contains && active.Add node
    Array.filter dependsOn nodes, active

let internal dependents (inputs: Node[]) (roots: Node[]) : Node[] * HashSet<Node> = among (Graph.postOrder roots) inputs

/// Sends flows down through active nodes, which are in post-order, and tells what has reached any node.
let rec private sweep
    (book: RuleBook)
    (edges: Edges)
    (order: Node[], active: HashSet<Node>)
    (seeds: (Node * Flow)[])
    : Node -> Flow option =
    let flows = NodeMap<List<Flow>>()
    let send (node: Node, flow: Flow) =
        match flow.Value with
        | Number 0.0 -> ()
        | _ when NodeMap.has flows node -> flows[node].Add flow
        | _ -> flows[node] <- List [| flow |]
    let pull (output: Node) (weight: Node) (inputs: Node[]) =
        let shaped (input: Node) (flow: Flow) = { asAdjoint flow with Value = like input (settle flow) }
        Build.run (flowsInto book [| output, weight |] inputs) |> Array.map2 shaped inputs
    let throughBody (call: Node) (position: int) (flow: Flow) =
        let apart = Calls.apart call position
        let operand = apart.Operands[position]
        sweep book edges (among (Calls.between apart.Operands apart.Body) [| operand |]) [| apart.Body, flow |] operand
    Array.iter send seeds
    for node in Array.rev order do
        if node.Operands.Length > 0 && NodeMap.has flows node then
            let flow, x = merge flows[node], node.Operands
            let isInBody (position: int) = active.Contains x[position] && (Slope.tryRule book node position).IsNone
            let inBody = if node.Op.IsCall then List.filter isInBody [ 0 .. x.Length - 1 ] else []
            let isOwn (position: int) = active.Contains x[position] && not (List.contains position inBody)
            for operand, passed in backward pull book edges isOwn node flow do
                send (operand, fit node operand passed)
            for position in inBody do
                throughBody node position flow |> Option.iter (fun passed -> send (x[position], passed))
    fun node -> if NodeMap.has flows node then Some(merge flows[node]) else None

/// What reaches each input from some outputs and their weights.
and private flowsInto (book: RuleBook) (seeds: (Node * Node)[]) (inputs: Node[]) : Build<Flow[]> =
    build {
        let! outputs = Build.internAll (Array.map fst seeds)
        let! inputs = Build.internAll inputs
        let! census = Build.census outputs
        let order, active = among census.Nodes inputs
        let seed (output: Node) (_, weight: Node) = output, flowOf None (if output.IsReal then re weight else weight)
        let reached = sweep book (Edges(census.Nodes, active.Contains)) (order, active) (Array.map2 seed outputs seeds)
        return inputs |> Array.map (reached >> Option.defaultValue (flowOf None zero))
    }

/// Σ Jᵀ·w over the pairs of an output and its weight w, for each input, in the input's shape and element type.
let pullBack (book: RuleBook) (seeds: (Node * Node)[]) (inputs: Node[]) : Build<Node[]> =
    build.Bind(
        flowsInto book seeds inputs,
        Array.map2 (fun input flow -> like input (settle flow)) inputs >> Build.internAll
    )

/// The gradient of a real scalar with respect to each input.
let gradient (book: RuleBook) (objective: Node) (inputs: Node[]) : Build<Node[]> =
    pullBack book [| objective, one |] inputs
