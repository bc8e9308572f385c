namespace Termwise.Core

open System
open Termwise.Core.Draft

/// The work in a graph that depends on a variable.
type Cost = {
    /// Distinct nodes that are not leaves. Those in the body of a scan count once, here and as transforms.
    Operators: int
    Ffts: int
    /// Real scalar multiplications and divisions.
    Multiplications: float
}

module Cost =
    /// The time of a vector's worth of divisions and of general powers, in additions.
    [<Literal>]
    let Division = 16

    [<Literal>]
    let GeneralPower = 120

    let isScalarWork (node: Node) : bool = node.IsScalar && node.Operands |> Array.forall _.IsScalar

    let private planes (node: Node) : float = float node.Planes

    let private reals (node: Node) : float = float node.Count * planes node

    let private isSign (node: Node) : bool =
        match node with
        | Number value -> abs value = 1.0
        | _ -> false

    /// The price of combining operands from left to right. What holds no variable yet is combined for free.
    let private combining (price: Node -> float -> float) (operands: Node[]) : float =
        let mutable total, count, widest, isFixed = 0.0, 1, 1.0, true
        for position in 0 .. operands.Length - 1 do
            let operand = operands[position]
            count <- max count operand.Count
            isFixed <- isFixed && operand.IsFixed
            if position > 0 && not isFixed then
                total <- total + float count * price operand widest
            widest <- max widest (planes operand)
        total

    /// The order in which a gathering is best added up: scalars before arrays, and first what holds no variable.
    let cheapFirst (terms: Node[]) : Node[] =
        terms |> Array.sortBy (fun x -> (if x.IsFixed then 0 else 1) + (if x.IsScalar then 0 else 2))

    let private productMultiplications (factors: Node[]) : float =
        factors |> Array.filter (isSign >> not) |> combining (fun factor widest -> planes factor * widest)

    let private squarings (exponent: float) : float =
        let whole = uint64 (abs exponent)
        if whole = 0UL then
            0.0
        else
            float (Numerics.BitOperations.Log2 whole + Numerics.BitOperations.PopCount whole - 1)

    /// The price of a call is that of its body.
    let private ofBody (price: Node -> float) (call: Node) : float =
        Calls.between call.Operands call.Body
        |> Array.sumBy (fun node -> if node.IsFixed then 0.0 else price node)

    /// The price of a loop is that of its body at each step.
    let private ofSteps (price: Node -> float) (loop: Recurrence) : float =
        float loop.Steps
        * (Graph.postOrder [| loop.Next |]
           |> Array.sumBy (fun node -> if node.IsFixed then 0.0 else price node))

    let rec private multiplications (node: Node) : float =
        let x = node.Operands
        match node.Op with
        | Arithmetic Multiply -> productMultiplications x
        | Arithmetic Divide -> reals node * planes x[1]
        | Arithmetic Power ->
            match node with
            | Raised(_, p) when Double.IsInteger p ->
                (squarings p + (if p < 0.0 then 1.0 else 0.0)) * reals node * planes node
            | _ -> 0.0
        | Arithmetic Abs2
        | Reduce({ Measure = Measure.SquaredModulus | Measure.Length }, _) -> reals x[0]
        | Arithmetic Abs
        | Reduce({ Measure = Measure.Modulus }, _) -> if x[0].IsReal then 0.0 else reals x[0]
        | Contract contraction ->
            float node.Count * float (Contractions.depth contraction x[0].Shape) * planes x[0] * planes x[1]
        | Transform(map, axes) -> float node.Count * List.sumBy map.Cost (Shape.along axes node.Shape)
        | Routine routine -> routine.Cost node
        | Call _ -> ofBody multiplications node
        | Scan loop -> ofSteps multiplications loop
        | Variable _
        | Parameter _
        | Constant _
        | Table _
        | Arithmetic(Add _ | Piecewise _ | Min | Max | MakeComplex | Re | Im | Conj)
        | Apply _
        | Reduce({ Measure = Measure.Value | Measure.Greatest }, _)
        | Move _
        | Indexed _ -> 0.0

    let private isFourier (op: Op) : bool =
        match op with
        | Transform({ Kernel = Kernel.Fourier _ }, _) -> true
        | _ -> false

    let measure (roots: Node[]) : Cost =
        let isWork (node: Node) = not node.IsFixed && node.Operands.Length > 0
        let work = Recurrence.withBodies roots |> Array.filter isWork
        {
            Operators = work.Length
            Ffts = work |> Array.sumBy (fun node -> if isFourier node.Op then 1 else 0)
            Multiplications = work |> Array.sumBy (fun node -> if node.IsOpen then 0.0 else multiplications node)
        }

    /// An estimate of one node's time, in additions, by which the search compares graphs.
    let rec effort (node: Node) : float =
        let x = node.Operands
        // Part of a long operation is hidden behind the loads and stores around it.
        let dear (cost: int) = 0.4 * float cost * reals node
        let elements =
            match node.Op, node with
            | _ when node.IsFixed -> 0.0
            | (Variable _ | Parameter _ | Constant _ | Table _), _ -> 0.0
            | Arithmetic(Add order), _ ->
                combining (fun term widest -> min (planes term) widest) (if order.IsFree then cheapFirst x else x)
            | Arithmetic Divide, _ -> dear Division * planes x[1]
            | Arithmetic Multiply, _ -> multiplications node + 0.01 * reals node
            // Smooth in the exponent, so that each step towards Horner's form is a gain.
            | Arithmetic Power, Raised(_, p) when Double.IsInteger p ->
                (1.01 * Math.Log2(max 1.0 (abs p)) * reals node + (if p < 0.0 then dear Division else 0.0))
                * planes node
            | Arithmetic Power, _ -> dear GeneralPower
            | Arithmetic(Min | Max | Piecewise _), _ -> reals node * float (x.Length - 1)
            | Arithmetic(Re | Im | Conj | MakeComplex), _ -> 0.01 * reals node
            | Apply f, _ -> dear f.Cost
            | Call _, _ -> ofBody effort node
            | Scan loop, _ -> reals node + ofSteps effort loop
            | Indexed(Indexing.Gather, _), _ -> 2.0 * reals node
            | Indexed(Indexing.Scatter _, _), _ -> 4.0 * reals x[0]
            | (Arithmetic Abs2 | Reduce({ Measure = Measure.SquaredModulus | Measure.Length }, _) | Contract _), _ ->
                multiplications node
            | (Arithmetic Abs | Reduce _), _ -> reals x[0] + 3.0 * multiplications node
            | Move({ Takes = Takes.Regrouping | Takes.Repetition }, _), _ -> 0.01 * reals node
            | Move _, _ -> 0.25 * reals node
            | (Transform _ | Routine _), _ -> 2.0 * multiplications node + reals node
        // Of two graphs with the same arithmetic, the one with fewer nodes is better.
        if elements > 0.0 then elements + 0.001 else 0.0
