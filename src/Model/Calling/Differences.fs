/// The slopes of a vector function in one number, by finite differences of the second order.
module internal Termwise.Models.Differences

open System

/// A function of one number, with its finite `Values` at `At` and their relative error.
/// It may be called only from `Lower` to `Upper`.
[<NoComparison; NoEquality>]
type Line = {
    Function: float -> float[]
    At: float
    Values: float[]
    Accuracy: float
    Lower: float
    Upper: float
}

/// What the parabola through three points says: the slopes, and the second differences over one step.
[<NoComparison; NoEquality>]
type Estimate = { Step: float; Slopes: float[]; Bends: float[] }

/// The relative distance between doubles.
[<Literal>]
let private Rounding = 2.220446049250313e-16

/// A step that is lost in the function's rounding or noise grows by this factor, a few times.
[<Literal>]
let private Growth = 100.0

[<Literal>]
let private MostGrowths = 4

/// The two steps differ by this ratio. With equal ones, values that are rounded to a few digits would often lie on a
/// straight line by chance, and hide their noise.
[<Literal>]
let private Uneven = 0.618

let private largest (numbers: float[]) : float = numbers |> Array.fold (fun most x -> max most (abs x)) 0.0

/// The pairs of points that could serve, best first. None has another sign than the point itself, since code that has
/// no bounds often needs a positive number all the same.
let private stencils (line: Line) (step: float) : (float * float) list =
    let x = line.At
    let lower = min x (if x > 0.0 then max line.Lower (x / 2.0) else line.Lower)
    let upper = max x (if x < 0.0 then min line.Upper (x / 2.0) else line.Upper)
    let towards (limit: float) =
        let far = if limit > x then min limit (x + 2.0 * step) else max limit (x - 2.0 * step)
        x + (far - x) * Uneven, far
    [
        if x <> 0.0 && lower <= x - step && x + step <= upper then
            x + step, x - step * Uneven
        yield!
            [ upper; lower ]
            |> List.sortBy (fun limit -> -min (abs (limit - x)) (4.0 * step))
            |> List.map towards
    ]
    |> List.filter (fun (near, far) -> near <> x && near <> far)

let private tryThrough (line: Line) (near: float, far: float) : Estimate option =
    let tryChords (point: float) =
        let chords = Array.map2 (fun there here -> (there - here) / (point - line.At)) (line.Function point) line.Values
        if Array.forall Double.IsFinite chords then Some chords else None
    let a, b = near - line.At, far - line.At
    let share = a / (b - a)
    tryChords near
    |> Option.bind (fun first ->
        tryChords far
        |> Option.map (fun second -> {
            Step = abs a
            Slopes = Array.map2 (fun p q -> p - (q - p) * share) first second
            Bends = Array.map2 (fun p q -> 2.0 * (q - p) * share * a) first second
        }))

/// The estimate from about this step: on both sides if it can be, and else on one where the function is finite.
let tryStep (line: Line) (step: float) : Estimate option = stencils line step |> List.tryPick (tryThrough line)

/// Whether the values changed by far more than their error, and nearly along a straight line.
let private isSound (line: Line) (estimate: Estimate) : bool =
    let change = largest estimate.Slopes * estimate.Step
    change > sqrt line.Accuracy * largest line.Values
    && largest estimate.Bends < 150.0 * Math.Cbrt line.Accuracy * change

/// Whether a longer step differs from a shorter by no more than the noise in the shorter. A true second difference
/// grows as the square of the step, so the part that does not is noise.
let private confirms (line: Line) (short: Estimate) (long: Estimate) : bool =
    let shrunk = pown (short.Step / long.Step) 2
    let noise = largest (Array.map2 (fun own other -> own - shrunk * other) short.Bends long.Bends)
    let isClose (k: int) =
        abs (long.Slopes[k] - short.Slopes[k]) * short.Step
        <= 4.0 * (noise + line.Accuracy * abs line.Values[k])
    Seq.forall isClose (seq { 0 .. line.Values.Length - 1 })

/// The first step goes by the point's own size. The slopes are 0 where the limits leave no room to move, and NaN where
/// the function is finite on neither side.
let estimate (line: Line) : Estimate =
    // At this relative step, the error from the values is about that from the curve.
    let relative = Math.Cbrt line.Accuracy
    let width = max line.Upper line.At - min line.Lower line.At
    let size, unit = min (abs line.At) width, min 1.0 width
    let first = max (relative * (if size = 0.0 then unit else size)) (max 1e-300 (16.0 * Rounding * abs line.At))
    let rec refined (growths: int) (short: Estimate) =
        // No change at all means that the point is tiny beside the function's scale, or that it does not matter.
        let isFlat = largest short.Slopes = 0.0
        let step = if isFlat then relative * unit else min (Growth * short.Step) (0.01 * max size unit)
        let isWorthTrying = growths < MostGrowths && step > 10.0 * short.Step && not (isSound line short)
        match (if isWorthTrying then tryStep line step else None) with
        | Some long when long.Step > short.Step && (isFlat || confirms line short long) -> refined (growths + 1) long
        | _ -> short
    // A point far from 0 may have a step that is long beside the function's own scale.
    let rec shortened (long: Estimate) =
        let step = long.Step / Growth
        let isWorthTrying = long.Step > Growth * relative * unit && not (isSound line long)
        match (if isWorthTrying then tryStep line step else None) with
        | Some short when not (confirms line short long) || not (isSound line short) -> shortened short
        | _ -> long
    match tryStep line first with
    | Some found -> refined 0 (shortened found)
    | None ->
        let slopes = Array.create line.Values.Length (if (stencils line first).IsEmpty then 0.0 else nan)
        { Step = first; Slopes = slopes; Bends = slopes }
