/// Forward mode. A derivative is an ordinary expression, so nested ones cannot confuse their perturbations.
module Termwise.Core.Forward

open System.Collections.Generic
open Termwise.Core.Draft
open Termwise.Core.Formula

/// The product rule along the chain of partial products, so n factors take O(n) products.
let private ofProduct (factors: Node[]) (tangents: Node option[]) : Node =
    let step (value: Node, change: Node option) (factor: Node) (tangent: Node option) =
        let parts =
            Array.choose id [|
                change |> Option.map (fun d -> d .* factor)
                tangent |> Option.map (fun d -> value .* d)
            |]
        (if obj.ReferenceEquals(value, one) then factor else multiply value factor),
        (if parts.Length = 0 then None else Some(gather parts))
    Array.fold2 step (one, None) factors tangents |> snd |> Option.defaultValue zero

/// A node's tangent from those of its operands, of which one at least is there. A tangent has its node's shape.
let rec private forward (book: RuleBook) (edges: Edges) (node: Node) (tangents: Node option[]) : Node =
    let x = node.Operands
    let tangent (position: int) =
        tangents[position] |> Option.defaultWith (fun () -> spread x[position].Shape zero)
    let passed (position: int) (change: Node) =
        edges.Passes(node, position) |> Option.fold (fun _ set -> unlessZero set change) change
    let parts (part: int -> Node -> Node) = tangents |> Array.mapi (part >> Option.map) |> Array.choose id
    let overOperands = parts >> gather
    match node.Op with
    | Variable _
    | Parameter _
    | Constant _
    | Table _ -> zero
    | Arithmetic(Add _) -> variadic node.Op (Array.choose id tangents)
    | Arithmetic Multiply -> ofProduct x (tangents |> Array.mapi (passed >> Option.map))
    | Arithmetic Divide ->
        overOperands (fun position d -> if position = 0 then d else number -1.0 .* passed 1 (node .* d))
        .* reciprocal x[1]
    | Apply { Course = Course.Steps _ } when isZero (Slope.factor book node 0) -> zero
    | Arithmetic Power
    | Apply _ -> overOperands (fun position d -> passed position (Slope.factor book node position .* d))
    | Call _ ->
        overOperands (fun position d ->
            match Slope.tryRule book node position with
            | Some _ -> passed position (Slope.factor book node position .* d)
            | None ->
                let alone = Array.init x.Length (fun other -> if other = position then Some d else None)
                Calls.through (step book edges) (Calls.apart node position) alone |> Option.defaultValue zero)
    | Arithmetic(Min | Max | Piecewise _) ->
        let condition, marks, branches = Slope.choice node
        piecewise condition marks (branches |> Array.mapi (fun index _ -> tangent (index + x.Length - branches.Length)))
    | Arithmetic(Abs | Abs2) -> re (conj (Slope.direction book node) .* tangent 0)
    | Arithmetic(MakeComplex | Re | Im | Conj)
    | Reduce({ Measure = Measure.Value }, _)
    | Move _
    | Transform _ -> Node.make node.Op (Array.init x.Length tangent)
    | Reduce(reduction, axes) ->
        let slope = spread x[0].Shape (Slope.ofReduction reduction axes node)
        re (
            if node.IsScalar then
                binary (Contract Contractions.dot) slope (tangent 0)
            else
                sumOver axes (conj slope .* tangent 0)
        )
    | Contract _ -> overOperands (fun position d -> Node.make node.Op (Array.updateAt position d x))
    | Indexed _ -> tangents[0] |> Option.fold (fun _ d -> Node.make node.Op (Array.updateAt 0 d x)) zero
    | Routine routine -> overOperands (routine.Tangent node)
    | Scan loop ->
        ScanSlopes.tangent
            (fun directions next -> Build.run (push true book directions [| next |]) |> Array.head)
            loop
            (edges.Body(loop, node))
            node
            tangents

/// The same, unless it is plainly 0.
and private step (book: RuleBook) (edges: Edges) (node: Node) (tangents: Node option[]) : Node option =
    match (if Array.exists Option.isSome tangents then forward book edges node tangents else zero) with
    | Number 0.0 -> None
    | tangent -> Some(spread node.Shape tangent)

and private push (mindsEdges: bool) (book: RuleBook) (directions: (Node * Node)[]) (outputs: Node[]) : Build<Node[]> =
    build {
        let! outputs = Build.internAll outputs
        let! inputs = Build.internAll (Array.map fst directions)
        let tangents = Dictionary<Node, Node>()
        let tangentOf (node: Node) = if tangents.ContainsKey node then Some tangents[node] else None
        for input, (_, direction) in Array.zip inputs directions do
            tangents[input] <- spread input.Shape direction
        let all = Graph.postOrder outputs
        let order, active = Reverse.among all inputs
        let edges = Edges((if mindsEdges then all else [||]), active.Contains)
        for node in order do
            step book edges node (Array.map tangentOf node.Operands)
            |> Option.iter (fun d -> tangents[node] <- d)
        return!
            outputs
            |> Array.map (fun output -> widen output.Element output.Shape (defaultArg (tangentOf output) zero))
            |> Build.internAll
    }

/// J·v: the derivative of each output when each input moves along its direction.
let pushForward (book: RuleBook) (directions: (Node * Node)[]) (outputs: Node[]) : Build<Node[]> =
    push true book directions outputs

/// The slope in a scalar as a textbook gives it, with no regard for `Edges`. It is for algebra, not for evaluation.
let formally (book: RuleBook) (x: Node) (expression: Node) : Build<Node> =
    build {
        let! slopes = push false book [| x, one |] [| expression |]
        return slopes[0]
    }
