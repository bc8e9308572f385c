namespace Termwise.Core

open System
open Termwise.Core.Draft
open Termwise.Core.Formula

/// What a node may do at the edges of the doubles and of its parts' domains. Each set is a `Where`.
[<Sealed; AllowNullLiteral>]
type private Behaviour(moves: Node, cusps: Node, poles: Node, overflows: bool, fades: bool) =
    /// Where it changes with the inputs. A product with a datum of 0 does not.
    member _.Moves: Node = moves
    /// Where a part that moves has a finite value and an infinite slope, as a root has at 0.
    member _.Cusps: Node = cusps
    /// Where a part that moves is infinite in exact arithmetic.
    member _.Poles: Node = poles
    /// Whether it may be infinite for another reason than such a pole.
    member _.Overflows: bool = overflows
    /// Whether it holds an exponential, which is 0 by underflow where its signs say that it cannot be.
    member _.Fades: bool = fades

/// The chain rule meets 0 · ∞ at three kinds of edge where the limits of the parts settle the slope all the same:
///
/// - a root of something that does not move, as in `sqrt(D * t)` at a datum `t = 0`;
/// - a cusp times a smooth factor that is 0, as in `x * sqrt(x)` at 0;
/// - a function that levels off, of something that has overflowed, as in `exp(-exp(x))`.
///
/// There no change passes from the operand to the node. At any other, such as `cos(sqrt(x))` at 0, the NaN stays.
[<Sealed>]
type internal Edges(order: Node[], isActive: Node -> bool, studiesAll: bool) =
    /// Beyond this an operand counts as overflowed, since its own slope may have.
    static let huge = 1e300
    /// Past this many suspects inside each other a graph is an unrolled recurrence, which guards would slow fourfold.
    static let deepest = 12
    static let smooth = Behaviour(Where.everywhere, Where.nowhere, Where.nowhere, false, false)
    static let still = Behaviour(Where.nowhere, Where.nowhere, Where.nowhere, false, false)

    let known = NodeMap<Behaviour>()
    let zeroFactors = NodeMap<Node>()

    let behaviour (node: Node) =
        match known[node] with
        | null -> if node.IsFixed && not (isActive node) then still else smooth
        | found -> found

    static let hasLimit (f: Pointwise) (towards: float) = Double.IsFinite(f.Real towards)

    /// Where an exponent is below a number.
    static let below (limit: float) (exponent: Node) =
        match exponent with
        | Number p -> if p < limit then Where.everywhere else Where.nowhere
        | _ -> piecewise (subtract (number limit) exponent) [ 0.0 ] [| zero; one |]

    /// The operand at which a node has cusps or poles of its own, and where it has each.
    static let singular (node: Node) : (Node * Node * Node) option =
        let x = node.Operands
        match node.Op with
        | Apply f when not f.Steep.IsEmpty ->
            let at (isCusp: bool) =
                Where.any [|
                    for point in f.Steep do
                        if hasLimit f point = isCusp then
                            Where.equals point x[0]
                |]
            Some(x[0], at true, at false)
        | Arithmetic Divide -> Some(x[1], Where.nowhere, Where.equals 0.0 x[1])
        | Arithmetic Power when not (Where.isNowhere (below 1.0 x[1])) ->
            let atZero, isNegative = Where.equals 0.0 x[0], below 0.0 x[1]
            let isFraction = if Where.isEverywhere isNegative then Where.nowhere else below 1.0 x[1]
            Some(x[0], Where.both atZero isFraction, Where.both atZero isNegative)
        | Variable _
        | Parameter _
        | Constant _
        | Table _
        | Arithmetic _
        | Apply _
        | Reduce _
        | Move _
        | Indexed _
        | Scan _
        | Transform _
        | Contract _
        | Routine _
        | Call _ -> None

    /// Where an operand moves or is not 0.
    let lives (operand: Node) =
        let own = behaviour operand
        if Where.isEverywhere own.Moves then
            Where.everywhere
        else
            Where.any [| own.Moves; (if own.Fades then modulus operand else Where.nonzero operand) |]

    /// Whether a loop's body takes a root of something that may move.
    static let hasCusps (loop: Recurrence) =
        let rec isRoot (node: Node) =
            match node.Op, node with
            | _ when node.IsFixed -> false
            | Apply f, _ -> List.exists (hasLimit f) f.Steep
            | _, Raised(_, p) -> p < 1.0 && not (Double.IsInteger p)
            | Call _, _ -> Array.exists isRoot (Calls.between node.Operands node.Body)
            | op, _ -> op = Op.power
        Array.exists isRoot (Recurrence.withBodies [| loop.Next |])

    /// Whether a step may put a datum in place of its state, as `max(0, s)` does.
    static let chooses (loop: Recurrence) =
        let isChoice (node: Node) =
            match node.Op with
            | Arithmetic(Min | Max | Piecewise _) -> true
            | _ -> false
        Array.exists isChoice (Recurrence.withBodies [| loop.Next |])

    /// A loop's body, in which the operands but the start are data where they do not move.
    let heldOperands (loop: Recurrence) (node: Node) =
        [
            for position in 1 .. node.Operands.Length - 1 -> position, (behaviour node.Operands[position]).Moves
        ]
        |> List.fold ScanBody.held (ScanBody.ofNode loop node)

    /// Where the states move, as another loop. One that starts from data may stay as it is for many steps.
    let movingStates (loop: Recurrence) (node: Node) (start: Node) =
        let mask = Placeholder.fresh "moves" false Real node.Shape.Tail
        let body = ScanBody.heldBy mask 0 (heldOperands loop node)
        let next = Edges(Graph.postOrder [| body.Next |], (fun part -> not part.IsFixed), true).Moves body.Next
        Recurrences.lean {
            Steps = loop.Steps
            IsBackward = loop.IsBackward
            State = mask
            Start = like mask start
            Given = body.Given
            Next = like mask (unlessZero next one)
        }

    let study (node: Node) =
        let x = node.Operands
        let parts = Array.map behaviour x
        let reached (set: Behaviour -> Node) = Where.reached node (Array.map set parts)
        let fades, grows, isBounded =
            match node.Op with
            | Apply f ->
                let isBounded = f.Course.IsWaves || hasLimit f infinity && hasLimit f -infinity
                f.Real -1000.0 = 0.0, Double.IsInfinity(f.Real 1000.0), isBounded
            | Arithmetic Power -> false, not x[1].Op.IsConstant, false
            | _ -> false, false, false
        let moves =
            match node.Op with
            | Arithmetic(Multiply | Divide) -> Array.map lives x |> Array.fold Where.both (reached _.Moves)
            | Arithmetic Power when x[1].IsFixed -> Where.both (reached _.Moves) (lives x[0])
            // Neither 0 nor 1 changes with its exponent.
            | Arithmetic Power ->
                let isNotOne = Where.any [| parts[0].Moves; modulus (add x[0] (number -1.0)) |]
                Where.both (reached _.Moves) (Where.both (lives x[0]) isNotOne)
            | Scan loop when Recurrence.remembers loop && (chooses loop || not (Where.isEverywhere parts[0].Moves)) ->
                movingStates loop node parts[0].Moves
            | _ when fades && node.IsReal -> Where.both (reached _.Moves) node
            | _ -> reached _.Moves
        let cusps, poles, hasStillPole =
            match singular node with
            | Some(operand, cusps, poles) ->
                let moves = (behaviour operand).Moves
                Where.both moves cusps, Where.both moves poles, not (Where.isNowhere poles || Where.isEverywhere moves)
            | None -> Where.nowhere, Where.nowhere, false
        Behaviour(
            moves,
            Where.any [| cusps; reached _.Cusps |],
            Where.any [| poles; reached _.Poles |],
            not isBounded && (grows || hasStillPole || parts |> Array.exists _.Overflows),
            fades || (if node.Op.IsAdd then parts |> Array.forall _.Fades else parts |> Array.exists _.Fades)
        )

    /// Whether a node can be the cause of an edge. Most large graphs hold none, and are spared the study.
    static let isSuspect (node: Node) =
        match node.Op, node with
        | Apply f, _ -> not f.Steep.IsEmpty || Double.IsInfinity(f.Real 1000.0)
        | _, Raised(_, p) -> p < 1.0
        | Arithmetic Divide, _ -> not node.Operands[1].Op.IsConstant || isZero node.Operands[1]
        | Scan loop, _ -> hasCusps loop
        | op, _ -> op = Op.power || op.IsCall

    do
        let nestings = NodeMap<int>()
        for node in (if studiesAll || Array.exists isSuspect order then order else [||]) do
            let below = node.Operands |> Array.fold (fun most operand -> max most nestings[operand]) 0
            nestings[node] <- if isSuspect node then below + 1 else below
            if node.Operands.Length > 0 && nestings[node] <= deepest then
                known[node] <- study node

    let pastRoot (node: Node) (position: int) =
        let x = node.Operands[0]
        let mayBeAt (point: float) = (behaviour x).Fades || not (Where.isNowhere (Where.equals point x))
        match node.Op, node with
        // A rule for a call's slope does not say where that is infinite.
        | Call _, _ -> (behaviour node.Operands[position]).Moves
        | _ when position > 0 -> Where.everywhere
        | Apply f, _ when f.Steep |> List.exists (fun point -> hasLimit f point && mayBeAt point) -> (behaviour x).Moves
        | _, Raised(_, p) when p >= 1.0 || p <= 0.0 -> Where.everywhere
        | Arithmetic Power, _ when mayBeAt 0.0 -> (behaviour x).Moves
        | _ -> Where.everywhere

    let pastZeroFactor (node: Node) (position: int) =
        let cusps = (behaviour node.Operands[position]).Cusps
        let isSmoothZero (factor: Node) = Where.both (Where.equals 0.0 factor) (Where.outside (behaviour factor).Cusps)
        if Where.isNowhere cusps || not (node.Op.IsMultiply || node.Op.IsDivide && position = 1) then
            Where.everywhere
        else
            if not (NodeMap.has zeroFactors node) then
                let factors = if node.Op.IsDivide then node.Operands[..0] else node.Operands
                zeroFactors[node] <- Where.any (Array.map isSmoothZero factors)
            Where.outside (Where.both cusps zeroFactors[node])

    let pastOverflow (node: Node) (position: int) =
        let x = node.Operands
        // The operands at whose infinity the node may level off, and how large its value then is at most.
        let operands, level =
            match node.Op, node with
            | Apply f, _ when hasLimit f infinity || hasLimit f -infinity -> x, 1e100
            | Arithmetic Divide, _ when position = 1 -> x[1..], 1e-250
            | _, Raised(_, p) when p >= 0.0 -> [||], 0.0
            | Arithmetic Power, _ -> x, 1e-250
            | _ -> [||], 0.0
        match operands |> Array.filter (fun operand -> (behaviour operand).Overflows) with
        | [||] -> Where.everywhere
        | large ->
            let unsettled = piecewise (modulus node) [ level ] [| (behaviour node).Poles; one |]
            piecewise (gather (Array.map modulus large)) [ huge ] [| one; unsettled |]

    new(order: Node[], isActive: Node -> bool) = Edges(order, isActive, false)

    member private _.Moves(node: Node) : Node = (behaviour node).Moves

    /// The body of a loop, in which what does not move is data, if an edge can depend on that.
    member edges.Body(loop: Recurrence, node: Node) : ScanBody =
        if NodeMap.has known node && hasCusps loop then
            let moves = edges.Moves node
            let states = if moves.IsScalar then moves else ScanBody.stepped loop false moves
            ScanBody.held (heldOperands loop node) (0, states)
        else
            ScanBody.ofNode loop node

    /// Where a change of one operand passes to the node, unless that is everywhere.
    member _.Passes(node: Node, position: int) : Node option =
        if NodeMap.has known node && Op.isPointwise node.Op then
            Where.both (pastRoot node position) (Where.both (pastZeroFactor node position) (pastOverflow node position))
            |> Some
            |> Option.filter (Where.isEverywhere >> not)
        else
            None
