/// Looks for a jump in an antiderivative where its integrand is bounded, which would spoil every area across it.
/// A jump needs a part to change its sign, so those changes are found by bisection and looked at closely.
module internal Termwise.Core.Continuity

open System
open Termwise.Core.Draft

/// Of a part that changes its sign again and again, the changes nearest to 0 stand for all.
[<Literal>]
let private MostChanges = 12

/// Even steps near 0 and growing ones up to 1e9, none of them at a round number.
let private grid () : float[] =
    let outwards =
        Array.concat [
            [| for k in -40 .. -1 -> 0.1013 * 1.5 ** float k |]
            [| for k in 1..100 -> 0.1013 * float k |]
            [| for k in 1..194 -> 10.13 * 1.1 ** float k |]
        ]
    Array.append (Array.rev outwards |> Array.map (~-)) outwards

/// The expressions at whose changes of sign a node may break.
let rec private breaks (node: Node) : Node list =
    let x = node.Operands
    match node.Op, node with
    | Apply f, _ -> if f.Course.IsSteps || f.Course.IsBranches then [ node ] else []
    | Call _, _ -> Calls.between x node.Body |> Seq.collect breaks |> List.ofSeq
    | Arithmetic Divide, _ -> [ x[1] ]
    | _, Raised(_, p) when p > 0.0 -> []
    | Arithmetic Power, _ -> [ x[0] ]
    | Arithmetic(Piecewise marks), _ -> [ for mark in marks -> add x[0] (number -mark) ]
    | (Variable _ | Parameter _ | Constant _ | Table _ | Arithmetic _), _
    | (Reduce _ | Move _ | Indexed _ | Scan _ | Transform _ | Contract _ | Routine _), _ -> []

let private changesOfSign (signs: float -> bool[]) : float[] =
    let rec narrowed (low: float) (atLow: bool[]) (high: float) =
        let middle = (low + high) / 2.0
        if high - low <= 1e-10 * (abs middle + 1e-6) then middle
        elif signs middle = atLow then narrowed middle atLow high
        else narrowed low atLow middle
    grid ()
    |> Array.map (fun point -> point, signs point)
    |> Array.pairwise
    |> Array.filter (fun ((_, before), (_, after)) -> before <> after)
    |> Array.sortBy (fun ((low, _), _) -> abs low)
    |> Array.truncate MostChanges
    |> Array.map (fun ((low, atLow), (high, _)) -> narrowed low atLow high)

/// A point at which `found` jumps. `valueAt` gives an expression's value where the variable has some value.
let tryFindJump (valueAt: Node -> float -> Tensor) (x: Node) (integrand: Node) (found: Node) : float option =
    let planes (node: Node) (point: float) =
        let value = valueAt node point
        Array.append value.Re value.Im
    let largest (values: float[]) = values |> Array.fold (fun most value -> Math.Max(most, abs value)) 0.0
    let jumps (point: float) =
        let across (reach: float) =
            let sides (node: Node) = planes node (point - reach), planes node (point + reach)
            let before, after = sides found
            largest (Array.map2 (-) after before), largest before, largest (sides integrand ||> Array.append)
        let reach = 1e-7 * (abs point + 1e-2)
        let (step, level, height), (widerStep, _, widerHeight) = across reach, across (8.0 * reach)
        // A step that rounding or a pole makes changes with the distance, and a true jump does not.
        height <= 2.0 * widerHeight
        && step > 100.0 * reach * height + 1e-9 * level
        && abs (step - widerStep) < 0.2 * step
    fst (Reverse.dependents [| x |] [| found |])
    |> Seq.collect breaks
    |> Seq.filter (fun part -> Array.contains x (Graph.inputs [| part |]))
    |> Seq.distinct
    |> Seq.collect (fun part -> changesOfSign (planes part >> Array.map (fun value -> value > 0.0)))
    |> Seq.tryFind jumps
