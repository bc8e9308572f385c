/// The slope of a pointwise function by central differences, which owe nothing to any `derivative` rule.
module internal Termwise.Rules.NumericalSlope

open System
open Termwise.Core

/// A value, and a bound on its error beyond the last digits.
type private Curve = Numerics.Complex -> Numerics.Complex * float

/// Richardson's extrapolation from steps of h, h/2 and h/4, with a bound, if the differences have settled.
let private withStep
    (mindsKinks: bool)
    (f: Curve)
    (x: Numerics.Complex)
    (h: float)
    : (Numerics.Complex * float) option =
    let here = lazy f x
    let steps = [| h; h / 2.0; h / 4.0 |]
    let ahead, behind = steps |> Array.map (fun step -> f (x + step)), steps |> Array.map (fun step -> f (x - step))
    let difference (k: int) = (fst ahead[k] - fst behind[k]) / (2.0 * steps[k])
    let coarse, fine = (4.0 * difference 1 - difference 0) / 3.0, (4.0 * difference 2 - difference 1) / 3.0
    let height = Rounding.size (fst ahead[0]) + Rounding.size (fst behind[0])
    let lost = Array.append ahead behind |> Array.sumBy snd
    let rounding = (32.0 * (Rounding.Epsilon * height + Rounding.Smallest) + 4.0 * lost) / h
    let truncation = Rounding.size (fine - coarse)
    // The gap between the slopes on the two sides shrinks with the step, unless there is a kink. At a pole there is no
    // slope, though the two sides may mirror each other.
    let gap (k: int) = Rounding.size (fst ahead[k] + fst behind[k] - 2.0 * fst here.Value) / steps[k]
    let landsExactly = [ h; -h; h / 4.0; -h / 4.0 ] |> List.forall (fun step -> (x.Real + step) - x.Real = step)
    if
        landsExactly
        && (not mindsKinks || Double.IsFinite(snd here.Value) && gap 2 <= gap 0 / 2.0 + rounding)
        && Double.IsFinite(truncation + rounding)
        && truncation <= 1e-10 * Rounding.size fine + rounding
    then
        Some(fine, truncation + rounding)
    else
        None

/// Steps are powers of two, so that they are added exactly. They shrink until a pole or a kink is out of reach.
let private at (mindsKinks: bool) (f: Curve) (x: Numerics.Complex) : Numerics.Complex * float =
    let scale = if x.Real = 0.0 then 0 else min 0 (Math.ILogB x.Real)
    seq { for shrink in 8..3..32 -> Math.ScaleB(1.0, scale - shrink) }
    |> Seq.tryPick (withStep mindsKinks f x)
    |> Option.defaultValue (Numerics.Complex.Zero, Rounding.unknown)

/// A node's value and its bound at one element of each operand. Differences ask for many, so its steps are listed once.
let private onScalars (node: Node) : Numerics.Complex[] -> Numerics.Complex * float =
    let scalars = node.Operands |> Array.mapi (fun k operand -> Draft.variable (string k) operand.Element [])
    let body = Calls.inlined (Node.make node.Op scalars)
    let steps = Array.append scalars (Calls.between scalars body)
    let places = steps |> Array.map (fun step -> step.Operands |> Array.map (fun x -> Array.IndexOf(steps, x)))
    let last = Array.IndexOf(steps, body)
    fun x ->
        let values, bounds = Array.append x (Array.zeroCreate (steps.Length - x.Length)), Array.zeroCreate steps.Length
        for k in x.Length .. steps.Length - 1 do
            let step, operands = steps[k], Array.map (Array.get values) places[k]
            values[k] <- Scalar.ofNode step operands
            if not step.Op.IsConstant then
                bounds[k] <-
                    Rounding.pointwise step.Op step.Element values[k] operands (Array.map (Array.get bounds) places[k])
        values[last], bounds[last]

/// A call's body may cancel, and may have a kink, where any slope will do. Of a complex operand it need not be analytic,
/// so half of the points take their steps along the imaginary axis.
let private ofCall (call: Node) (position: int) : Numerics.Complex[] -> Numerics.Complex * float =
    let valueAt = onScalars call
    fun x ->
        let turn = if x[position].Imaginary > 0.0 then Numerics.Complex.ImaginaryOne else Numerics.Complex.One
        let curve (point: Numerics.Complex) = valueAt (Array.updateAt position (Scalar.times point turn) x)
        let slope, bound = at true curve (x[position] / turn)
        slope / turn, bound

/// The slope of a pointwise node in one operand, at each element.
let estimate (node: Node) (position: int) (operands: Estimate[]) : Estimate =
    let slopeAt =
        if node.Op.IsCall || operands.Length > 1 then
            ofCall node position
        else
            fun x -> at false (fun point -> Scalar.pointwise node.Op node.Element [| point |], 0.0) x[0]
    let elements (index: int) =
        operands |> Array.map (fun operand -> let struct (value, _) = operand.At index in value)
    let slopes = Array.init node.Count (elements >> slopeAt)
    let element = if node.Operands[position].IsReal then node.Element else Complex
    {
        Value = Tensor.init element node.Shape (fun index -> fst slopes[index])
        Bounds = Array.map snd slopes
    }
