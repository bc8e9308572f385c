/// The slope of a pointwise function by central differences, which owe nothing to any `derivative` rule.
module internal Termwise.Rules.NumericalSlope

open System
open Termwise.Core

/// Richardson's extrapolation from steps of h, h/2 and h/4, with a bound, if the differences have settled.
let private withStep
    (f: Numerics.Complex -> Numerics.Complex)
    (x: Numerics.Complex)
    (h: float)
    : (Numerics.Complex * float) option =
    let difference (step: float) = (f (x + step) - f (x - step)) / (2.0 * step)
    let wide, middle, narrow = difference h, difference (h / 2.0), difference (h / 4.0)
    let coarse, fine = (4.0 * middle - wide) / 3.0, (4.0 * narrow - middle) / 3.0
    let height = Rounding.size (f (x + h)) + Rounding.size (f (x - h))
    let rounding = 32.0 * (Rounding.Epsilon * height + Rounding.Smallest) / h
    let truncation = Rounding.size (fine - coarse)
    let landsExactly = [ h; -h; h / 4.0; -h / 4.0 ] |> List.forall (fun step -> (x.Real + step) - x.Real = step)
    if
        landsExactly
        && Double.IsFinite(truncation + rounding)
        && truncation <= 1e-10 * Rounding.size fine + rounding
    then
        Some(fine, truncation + rounding)
    else
        None

/// Steps are powers of two, so that they are added exactly. They shrink until a pole or a kink is out of reach.
let private at (f: Numerics.Complex -> Numerics.Complex) (x: Numerics.Complex) : Numerics.Complex * float =
    let scale = if x.Real = 0.0 then 0 else min 0 (Math.ILogB x.Real)
    seq { for shrink in 8..3..32 -> Math.ScaleB(1.0, scale - shrink) }
    |> Seq.tryPick (withStep f x)
    |> Option.defaultValue (Numerics.Complex.Zero, Rounding.unknown)

/// The slope of a node of one operand, at each element of that operand's value.
let estimate (node: Node) (operand: Tensor) : Estimate =
    let slopes =
        Array.init operand.Count (fun index ->
            at (fun x -> Scalar.pointwise node.Op node.Element [| x |]) operand[index])
    {
        Value = Tensor.init node.Element node.Shape (fun index -> fst slopes[index])
        Bounds = Array.map snd slopes
    }
