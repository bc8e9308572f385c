/// A running bound on the rounding error of single numbers: how far the computed value may be from the exact one.
/// An exact step adds nothing to the bound, so a kink or the edge of a domain can be hit and known to be hit.
module internal Termwise.Rules.Rounding

open System
open Termwise.Core

/// The gap between 1 and the next double.
[<Literal>]
let Epsilon = 2.220446049250313e-16

/// The bound of a value that does not exist in exact arithmetic, such as log(-1). It spreads through sums of bounds.
let undefined: float = nan

/// The bound of a value about which rounding, overflow or underflow leaves nothing known.
let unknown: float = infinity

/// Results below this have lost digits to underflow, or their bounds have.
[<Literal>]
let Smallest = 1e-290

/// What the steps below give for a point outside the domain. Their own arithmetic can make a NaN, by overflow.
[<Literal>]
let private Outside = -1.0

let size (z: Numerics.Complex) : float = if z.Imaginary = 0.0 then abs z.Real else z.Magnitude

/// Whether a number has so few bits that sums and products of its like are exact.
let isPlain (z: Numerics.Complex) : bool =
    abs z.Real + abs z.Imaginary <= 65536.0
    && Double.IsInteger(z.Real * 64.0)
    && Double.IsInteger(z.Imaginary * 64.0)

let private lostInSum (a: float) (b: float) : float =
    let total = a + b
    let fromB = total - a
    abs ((a - (total - fromB)) + (b - fromB))

let private ofSum (x: Numerics.Complex[]) (bounds: float[]) : float =
    let mutable total, bound = x[0], Array.sum bounds
    for term in Array.tail x do
        bound <- bound + 2.0 * (lostInSum total.Real term.Real + lostInSum total.Imaginary term.Imaginary)
        total <- total + term
    if Numerics.Complex.IsFinite total then bound else unknown

let private ofProduct (x: Numerics.Complex[]) (bounds: float[]) : float =
    let mutable product, bound = x[0], bounds[0]
    for index in 1 .. x.Length - 1 do
        let a, b, next = product, x[index], Scalar.times product x[index]
        let lost =
            if a.Imaginary = 0.0 && b.Imaginary = 0.0 then
                2.0 * abs (Math.FusedMultiplyAdd(a.Real, b.Real, -next.Real))
            elif isPlain a && isPlain b then
                0.0
            else
                4.0 * Epsilon * size next
        let reach, other = size a + bound, size b + bounds[index]
        let isLost = reach > 0.0 && other > 0.0 && reach * other < Smallest || not (Double.IsFinite(reach * other))
        bound <- if isLost then unknown else size a * bounds[index] + other * bound + lost
        product <- next
    bound

let private ofQuotient (value: Numerics.Complex) (x: Numerics.Complex[]) (bounds: float[]) : float =
    let above, below = size x[0] + bounds[0], size x[1]
    let isExact = isPlain value && isPlain x[1] && Scalar.times value x[1] = x[0]
    if below = 0.0 && bounds[1] = 0.0 then
        Outside
    elif below <= 2.0 * bounds[1] || above > 0.0 && above / below < Smallest then
        unknown
    else
        2.0 * (bounds[0] / below + size value * (bounds[1] / below))
        + (if isExact then 0.0 else 4.0 * Epsilon * size value)

/// A bound on `exp(change) - 1`.
let private growth (change: float) : float = if change < 1.0 then 2.0 * change else unknown

let private ofPower
    (element: Element)
    (value: Numerics.Complex)
    (x: Numerics.Complex)
    (r: float)
    (p: float)
    (rp: float)
    : float =
    let isWhole = rp = 0.0 && Double.IsInteger p
    if isWhole && p = 0.0 then
        0.0
    elif size x = 0.0 && r = 0.0 then
        if p > rp then 0.0
        elif p < -rp then Outside
        else unknown
    elif size x <= 2.0 * r then
        if isWhole && p > 0.0 then max Smallest (2.0 * Math.Pow(3.0 * r, p)) else unknown
    elif not isWhole && x.Real < 0.0 then
        if abs (p - round p) > rp then Outside else unknown
    elif size value < Smallest then
        unknown
    else
        let steps = if element.IsReal then 0.0 else abs p
        let lost = if isWhole && abs p <= 8.0 && isPlain x && isPlain value then 0.0 else 4.0 * Epsilon * (1.0 + steps)
        size value * (lost + growth (2.0 * (abs p + rp) * (r / size x) + rp * abs (Math.Log(size x))))

let private ofFunction (f: Pointwise) (value: float) (x: float) (r: float) : float =
    let reach = if r = 0.0 then 0.0 else r + Epsilon * abs x
    let low, high = x - reach, x + reach
    let isInside = f.Domain.Holds
    let isExact =
        f.Ulps = 0.0
        || isPlain (Numerics.Complex(value, 0.0))
           && (x = 0.0 || x = 1.0 || f.Ulps <= 0.5 && isPlain (Numerics.Complex(x, 0.0)))
    let lost = if isExact && r = 0.0 then 0.0 else 8.0 * Epsilon * abs value
    let hasUnderflown = abs value < Smallest && not ((f.Signs SignOf.anything).HasFlag Signs.Zero)
    match f.Course with
    | _ when not (isInside low && isInside high) ->
        if isInside low || isInside high || low < f.Domain.Low && high > f.Domain.High then
            unknown
        else
            Outside
    | _ when hasUnderflown -> unknown
    | _ when r = 0.0 -> lost
    | Course.Steps clearance -> if clearance x > reach then 0.0 else unknown
    | Course.Waves steepest -> lost + steepest * reach
    | Course.Branches clearance when reach >= clearance x -> unknown
    // These stray farthest at an end.
    | Course.Branches _
    | Course.Monotone
    | Course.Convex -> 2.0 * lost + max (abs (f.Real low - value)) (abs (f.Real high - value))

/// An analytic function strays farthest on the rim of a small disc, and a cut through the disc shows there too.
let private ofComplexFunction
    (f: Numerics.Complex -> Numerics.Complex)
    (value: Numerics.Complex)
    (x: Numerics.Complex)
    (r: float)
    : float =
    let stray (turn: int) =
        size (
            f (x + Numerics.Complex.FromPolarCoordinates(r + Epsilon * size x, float turn * Math.PI / 2.0))
            - value
        )
    if size value < Smallest || r >= 1.0 then
        unknown
    else
        8.0 * Epsilon * size value + (if r = 0.0 then 0.0 else 2.0 * List.max (List.init 4 stray))

let private ofDefined
    (op: Op)
    (element: Element)
    (value: Numerics.Complex)
    (x: Numerics.Complex[])
    (bounds: float[])
    : float =
    match op with
    | Arithmetic(Add _) -> ofSum x bounds
    | Arithmetic Multiply -> ofProduct x bounds
    | Arithmetic Divide -> ofQuotient value x bounds
    | Arithmetic Power -> ofPower element value x[0] bounds[0] x[1].Real bounds[1]
    | Arithmetic(Min | Max) when abs (x[0].Real - x[1].Real) > Array.sum bounds ->
        if value = x[0] then bounds[0] else bounds[1]
    | Arithmetic Abs when x[0].Imaginary <> 0.0 -> bounds[0] + 4.0 * Epsilon * value.Real
    | Arithmetic Abs2 -> ofProduct [| x[0]; Numerics.Complex.Conjugate x[0] |] [| bounds[0]; bounds[0] |]
    | Arithmetic(Piecewise _ | Min | Max | MakeComplex | Re | Im | Conj | Abs) -> Array.sum bounds
    | Apply { Complex = Some f } when element.IsComplex -> ofComplexFunction f value x[0] bounds[0]
    | Apply f -> ofFunction f value.Real x[0].Real bounds[0]
    | _ -> invalidArg (nameof op) $"'{Op.name op}' is not pointwise"

/// The bound of a pointwise operator's value, from its operands and their bounds.
let pointwise (op: Op) (element: Element) (value: Numerics.Complex) (x: Numerics.Complex[]) (bounds: float[]) : float =
    let isExtreme = op = Arithmetic Min || op = Arithmetic Max
    match op with
    | Arithmetic(Piecewise _) when not (Double.IsFinite bounds[0]) -> bounds[0]
    | Arithmetic(Piecewise marks) when
        marks |> List.exists (fun mark -> bounds[0] > 0.0 && abs (x[0].Real - mark) <= bounds[0])
        ->
        unknown
    | Arithmetic(Piecewise marks) -> bounds[1 + Scalar.branch marks x[0].Real]
    | _ when not (Double.IsFinite(Array.sum bounds)) -> Array.sum bounds
    | _ when not (isExtreme || Array.forall Numerics.Complex.IsFinite x) -> unknown
    | _ ->
        let bound = ofDefined op element value x bounds
        if bound = Outside then undefined
        elif Double.IsFinite bound && Numerics.Complex.IsFinite value then bound
        elif isExtreme then bound
        else unknown
