namespace Termwise.Rules

open System
open System.Collections.Generic
open Termwise.Core

/// The interpreter's value of an expression, with a bound on each element's distance from the exact value.
[<NoComparison; NoEquality>]
type internal Estimate = {
    Value: Tensor
    Bounds: float[]
} with

    member estimate.IsUndefined: bool = Array.exists Double.IsNaN estimate.Bounds
    member estimate.IsKnown: bool = Array.forall Double.IsFinite estimate.Bounds

    /// A scalar stands for itself at every index.
    member estimate.At(index: int) : struct (Numerics.Complex * float) =
        let index = if estimate.Bounds.Length = 1 then 0 else index
        struct (estimate.Value[index], estimate.Bounds[index])

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Estimate =
    /// The most elements of an array that a rule is tried on.
    [<Literal>]
    let MostElements = 300_000

    let exact (value: Tensor) : Estimate = { Value = value; Bounds = Array.zeroCreate value.Count }

    let private sizes (x: Estimate) : float[] = Array.init x.Value.Count (fun index -> Rounding.size x.Value[index])

    /// The bounds, with what a sum of this many such elements may lose.
    let private widened (terms: int) (x: Estimate) : float[] =
        Array.map2 (fun bound size -> bound + float (terms + 4) * Rounding.Epsilon * size) x.Bounds (sizes x)

    let isPlain (value: Tensor) : bool =
        Seq.forall (fun index -> Rounding.isPlain value[index]) (seq { 0 .. value.Count - 1 })

    /// Whether products of two elements neither overflow nor underflow.
    let private isModerate (x: Estimate) : bool =
        Array.forall2 (fun size bound -> size + bound = 0.0 || abs (log10 (size + bound)) < 140.0) (sizes x) x.Bounds

    /// A routine has no formula for its bounds. They are a wide multiple of how far its value strays when its operands
    /// move at random, by their own bounds and by more than its rounding.
    let private ofRoutine (node: Node) (value: Tensor) (x: Estimate[]) : float[] =
        let dice = Dice node.Count
        let moved (operand: Estimate) =
            let reach = widened 60 operand
            Tensor.init operand.Value.Element operand.Value.Shape (fun index ->
                operand.Value[index]
                + reach[index] * Numerics.Complex(dice.Uniform(-1.0, 1.0), dice.Uniform(-1.0, 1.0)))
        let trials = Array.init 3 (fun _ -> Interpreter.apply node (Array.map moved x))
        // Only exact operands show that there is no value, as of a singular matrix.
        let isExact (operand: Estimate) = isPlain operand.Value && Array.sum operand.Bounds = 0.0
        let least = Rounding.Epsilon * Array.max (sizes (exact value))
        Array.init node.Count (fun index ->
            match trials |> Array.sumBy (fun trial -> Rounding.size (trial[index] - value[index])) with
            | strayed when Double.IsFinite strayed -> 100.0 * (strayed + least)
            | _ when Double.IsNaN value.Re[index] && Array.forall isExact x -> Rounding.undefined
            | _ -> Rounding.unknown)

    /// The bounds of an operator that is not pointwise. A linear one carries bounds as it carries values.
    let private ofStructural (node: Node) (value: Tensor) (x: Estimate[]) : float[] =
        let carry (planes: float[] list) =
            let operands = planes |> List.mapi (fun position plane -> Tensor.real x[position].Value.Shape plane)
            (Interpreter.apply node (Array.ofList operands)).Re
        let rounded (terms: int) = if Array.forall (_.Value >> isPlain) x then x[0].Bounds else widened terms x[0]
        let totals (axes: int list) (bounds: float[]) =
            (Interpreter.apply (Draft.sumOver axes node.Operands[0]) [| Tensor.real x[0].Value.Shape bounds |]).Re
        let count = x[0].Value.Count
        let taint = x |> Array.sumBy (fun operand -> Array.sum operand.Bounds)
        match node.Op with
        // A slice or a shift does not hide an element that has no value: its NaN would still reach the gradient.
        | _ when not (Double.IsFinite taint) -> Array.create node.Count taint
        | Contract _
        | Routine _
        | Reduce({ Measure = Measure.SquaredModulus }, _) when not (Array.forall isModerate x) ->
            Array.create node.Count Rounding.unknown
        | Contract _ ->
            Array.map2
                (+)
                (carry [ rounded count; Array.map2 (+) (sizes x[1]) x[1].Bounds ])
                (carry [ sizes x[0]; x[1].Bounds ])
        | Reduce(reduction, axes) ->
            match reduction.Measure with
            | Measure.Value -> rounded count
            | Measure.SquaredModulus ->
                Array.map2 (fun bound size -> bound * (2.0 * size + bound)) (rounded count) (sizes x[0])
            | Measure.Greatest -> x[0].Bounds
            // A norm changes by no more than its elements do.
            | Measure.Modulus
            | Measure.Length -> widened count x[0]
            |> totals axes
        | Transform(map, axes) ->
            let gain = Shape.along axes node.Shape |> List.fold (fun gain length -> gain * map.Norm length) 1.0
            let lines = totals axes (widened (2 * count) x[0])
            Array.init count (fun index -> gain * lines[Offsets.reduced axes node.Shape index])
        | Routine _ -> ofRoutine node value x
        | Move _ -> carry [ for operand in x -> operand.Bounds ]
        | Indexed _ -> carry (rounded count :: [ for index in x[1..] -> index.Value.Re ])
        | Scan _ -> Array.create node.Count Rounding.unknown
        | Variable _
        | Parameter _
        | Constant _
        | Table _
        | Arithmetic _
        | Apply _
        | Call _ -> invalidArg (nameof node) $"'{Op.name node.Op}' is a leaf, pointwise or a call"

    let private ofOperator (node: Node) (x: Estimate[]) : Estimate =
        let value = Interpreter.apply node (x |> Array.map _.Value)
        if Op.isPointwise node.Op then
            let operands, bounds = Array.zeroCreate x.Length, Array.zeroCreate x.Length
            let boundAt (index: int) =
                for position in 0 .. x.Length - 1 do
                    let struct (operand, bound) = x[position].At index
                    operands[position] <- operand
                    bounds[position] <- bound
                Rounding.pointwise node.Op node.Element value[index] operands bounds
            { Value = value; Bounds = Array.init value.Count boundAt }
        else
            let overflowing (index: int) (bound: float) =
                if Double.IsNaN bound || Numerics.Complex.IsFinite value[index] then bound else Rounding.unknown
            { Value = value; Bounds = Array.mapi overflowing (ofStructural node value x) }

    /// A number that is not `isExact` stands for one that was rounded to it, as `pi` does.
    let private ofConstant (isExact: float -> bool) (node: Node) : Estimate =
        let value = Interpreter.apply node [||]
        let part (number: float) =
            if Double.IsNaN number then Rounding.undefined
            elif Double.IsInfinity number || isExact number then 0.0
            else Rounding.Epsilon * abs number
        {
            Value = value
            Bounds = Array.init value.Count (fun index -> part value[index].Real + part value[index].Imaginary)
        }

    /// The estimate of a node that is no variable, from those of its operands.
    /// Raises `IllFormedException` past `MostElements`.
    let rec private apply (isExact: float -> bool) (node: Node) (x: Estimate[]) : Estimate =
        match node.Op with
        | _ when node.Count > MostElements -> raise (IllFormedException "the arrays are too large to try")
        | Constant _
        | Table _ -> ofConstant isExact node
        | Call _ -> Calls.through (apply isExact) node x
        | _ -> ofOperator node x

    /// Evaluates with no rewriting. A rule's sides are shallow, so this may recurse.
    let evaluate (isExact: float -> bool) (input: string -> Estimate) (root: Node) : Estimate =
        let known = Dictionary<Node, Estimate>()
        let rec estimate (node: Node) =
            match node.Op with
            | Variable(name, _, _) -> input name
            | _ ->
                if not (known.ContainsKey node) then
                    known[node] <- apply isExact node (Array.map estimate node.Operands)
                known[node]
        estimate root
