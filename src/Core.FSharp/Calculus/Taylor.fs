/// Taylor coefficients by recurrences. For u = f(v), u' = f'(v)·v' gives coefficient k of u from the lower ones of
/// the slope f'(v), so the `derivative` rules are all that is known of each function, and a node costs O(n²) work.
module internal Termwise.Core.Taylor

open System.Collections.Generic
open Termwise.Core.Draft
open Termwise.Core.Formula

/// Quotients, moduli, norms and long products in terms of operators that have a recurrence.
let private lowered (node: Node) : Node =
    let squared (x: Node) = re (conj x .* x)
    let size (x: Node) =
        if x.IsReal then apply Functions.sign x .* x else apply Functions.sqrt (squared x)
    match node.Op, node.Operands with
    | Arithmetic Multiply, factors when factors.Length > 2 -> Array.reduce multiply factors
    | Arithmetic Divide, [| above; below |] -> above .* power -1.0 below
    | Arithmetic Abs, [| x |] -> size x
    | Arithmetic Abs2, [| x |] -> squared x
    | Reduce(reduction, axes), [| x |] ->
        match reduction.Measure with
        | Measure.Value
        | Measure.Greatest -> node
        | Measure.Modulus -> sumOver axes (size x)
        | Measure.SquaredModulus -> sumOver axes (squared x)
        | Measure.Length -> apply Functions.sqrt (sumOver axes (squared x))
    | _ -> node

/// A negative power's slope is written with the power itself, so that the slopes of slopes come to an end.
let private slope (book: RuleBook) (node: Node) (position: int) : Node =
    match node with
    | Raised(under, p) when p < 0.0 -> number p .* node .* power -1.0 under
    | _ ->
        match node.Op with
        | Routine routine -> routine.Adjoint node position one
        | _ -> Slope.factor book node position

/// Whether a node's coefficients come from those of its slopes.
let private usesSlopes (node: Node) : bool =
    match node.Op with
    | Routine routine -> routine.IsElementwise || routine = Factorisations.logdet
    | op -> op = Op.power || op.IsApply

let private added (terms: Node list) : Node =
    let numbers, others = terms |> List.filter (isZero >> not) |> List.partition _.Op.IsConstant
    let constant = Numbers.fold (sum (Array.ofList numbers))
    gather (Array.ofList (if isZero constant then others else constant :: others))

let private times (a: Node) (b: Node) : Node = if isZero a || isZero b then zero else Numbers.fold (a .* b)

/// The coefficients known so far of each node that depends on the variable.
[<Sealed>]
type private Series() =
    member val Known: Dictionary<Node, List<Node>> = Dictionary()
    member val Slopes: Dictionary<Node, (Node * Node)[]> = Dictionary()

    member series.At(node: Node, k: int) : Node =
        match series.Known.TryGetValue node with
        | true, coefficients -> coefficients[k]
        | _ -> if k = 0 then node else zero

    member series.Next(node: Node, k: int) : Node =
        let x = node.Operands
        let at (k: int) (operand: Node) = widen operand.Element operand.Shape (series.At(operand, k))
        let convolve (join: int -> int -> Node) =
            added [
                for j in 0..k do
                    if not (isZero (series.At(x[0], j)) || isZero (series.At(x[1], k - j))) then
                        join j (k - j)
            ]
        match node.Op with
        | op when k = 0 -> Numbers.fold (Node.make op (Array.map (at 0) x))
        | Arithmetic(Add _) -> added [ for term in x -> series.At(term, k) ]
        | Arithmetic Multiply -> convolve (fun i j -> times (series.At(x[0], i)) (series.At(x[1], j)))
        | Contract _
        | Routine { Kernel = Kernel.StackedProduct } ->
            convolve (fun i j -> Numbers.fold (binary node.Op (at i x[0]) (at j x[1])))
        // a·x = b and l·lᵀ = a hold for each coefficient, and the products of lower ones are known.
        | Routine { Kernel = Kernel.Solve } ->
            let known = [ for j in 1..k -> Contractions.times (at j x[0]) (at (k - j) node) ]
            binary node.Op (at 0 x[0]) (List.fold subtract (at k x[1]) known)
        | Routine({ Kernel = Kernel.Cholesky } as cholesky) ->
            let turned (j: int) = Movements.flipped (at j node)
            let known = [ for j in 1 .. k - 1 -> Contractions.times (at j node) (turned (k - j)) ]
            cholesky.Tangent (at 0 node) 0 (List.fold subtract (at k x[0]) known)
        | Routine { Kernel = Kernel.LogDeterminant } ->
            let matrix, slope = series.Slopes[node][0]
            let term (j: int) = binary (Contract Contractions.dot) (at (k - j) slope) (at j matrix)
            added [ for j in 1..k -> number (float j / float k) .* re (term j) ]
        | Arithmetic Power
        | Apply _
        | Routine { IsElementwise = true } ->
            let terms = [
                for operand, slope in series.Slopes[node] do
                    for j in 1..k -> times (times (number (float j)) (series.At(operand, j))) (series.At(slope, k - j))
            ]
            times (number (1.0 / float k)) (added terms)
        | Arithmetic(Min | Max | Piecewise _) ->
            let condition, marks, branches = Slope.choice (Node.make node.Op (Array.map (at 0) x))
            let taken = x[x.Length - branches.Length ..] |> Array.map (at k)
            Numbers.fold (piecewise condition marks taken)
        | Reduce({ Measure = Measure.Greatest } as greatest, axes) ->
            sumOver axes (Slope.ofReduction greatest axes (unary node.Op (at 0 x[0])) .* at k x[0])
        | Indexed _ -> Numbers.fold (Node.make node.Op (Array.updateAt 0 (at k x[0]) (Array.map (at 0) x)))
        | op when not (Linearity.isLinear op) ->
            raise (IllFormedException $"'taylor' knows no series of '{Op.name op}'")
        | _ when x |> Array.forall (fun operand -> isZero (series.At(operand, k))) -> zero
        | op -> Numbers.fold (Node.make op (Array.map (at k) x))

/// The coefficients 0 to `degree` of an expression about `x = about`. One may be a scalar that stands for an array.
let coefficients (book: RuleBook) (expression: Node) (x: Node) (about: Node) (degree: int) : Build<Node[]> =
    build {
        let series, order = Series(), List<Node * int>()
        let! x = Build.intern x
        series.Known[x] <- List(about :: one :: List.replicate degree zero)
        let! start = Graph.transform (fun _ node -> lowered node) [| expression |]
        let frontier = ref start
        // A slope is needed to one degree less than its function, so even endless slopes of slopes stop.
        for needed in degree .. -1 .. 0 do
            let fresh =
                Graph.postOrderBy
                    (fun node -> if series.Known.ContainsKey node then [||] else node.Operands)
                    frontier.Value
            frontier.Value <- [||]
            for node in fresh do
                if node.Operands |> Array.exists series.Known.ContainsKey && series.Known.TryAdd(node, List()) then
                    order.Add((node, needed))
                    if needed > 0 && usesSlopes node then
                        let active = Array.indexed node.Operands |> Array.filter (snd >> series.Known.ContainsKey)
                        let drafts = active |> Array.map (fst >> slope book node)
                        let known (node: Node) = if series.Known.ContainsKey node then [||] else node.Operands
                        let! opened = Graph.transformBy known (fun _ node -> Calls.inlined node) drafts
                        let! slopes = Graph.transformBy known (fun _ node -> lowered node) opened
                        series.Slopes[node] <- Array.zip (Array.map snd active) slopes
                        frontier.Value <- Array.append frontier.Value slopes
        for k in 0..degree do
            for node, needed in order do
                if k <= needed then
                    let! coefficient = Build.intern (series.Next(node, k))
                    series.Known[node].Add coefficient
        return Array.init (degree + 1) (fun k -> series.At(start[0], k))
    }

/// The polynomial in Horner's form, which shares `x - about`.
let polynomial (coefficients: Node[]) (x: Node) (about: Node) : Node =
    let step = if isZero about then x else subtract x about
    Array.foldBack (fun coefficient higher -> added [ coefficient; times step higher ]) coefficients zero
