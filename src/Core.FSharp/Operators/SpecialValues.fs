/// The interpreter's values of the functions that .NET lacks. Each is a textbook series, summed with so many digits to
/// spare that cancellation does no harm.
module internal Termwise.Core.SpecialValues

open System

let private wide (value: float) : DoubleDouble = DoubleDouble.Of value

let private one: DoubleDouble = wide 1.0

let private twoOverRootOfPi: DoubleDouble = DoubleDouble(1.1283791670955126, 1.533545961316588e-17)

/// The sum of pₖ / (2k + 1) from k = 0, where p₀ is 1 and pₖ is the one before times `ratio k`.
let private overOddNumbers (ratio: float -> DoubleDouble) : DoubleDouble =
    let rec from (k: float) (power: DoubleDouble) (sum: DoubleDouble) =
        if abs power.High > 1e-34 then
            from (k + 1.0) (power * ratio (k + 1.0)) (sum + power / wide (2.0 * k + 1.0))
        else
            sum
    from 0.0 one (wide 0.0)

/// 2·atanh((x − 1) / (x + 1)).
let private logNearOne (x: DoubleDouble) : DoubleDouble =
    let s = (x - one) / (x + one)
    (s + s) * overOddNumbers (fun _ -> s * s)

let private logOfTwo: DoubleDouble = logNearOne (wide 2.0)

let private logOf (x: DoubleDouble) : DoubleDouble =
    let n = Math.ILogB x.High
    wide (float n) * logOfTwo
    + logNearOne (DoubleDouble(Math.ScaleB(x.High, -n), Math.ScaleB(x.Low, -n)))

/// The system's root may miss an exact cube, which a step of Newton's method mends.
let cbrt (x: float) : float =
    if x = 0.0 || not (Double.IsFinite x) then
        x
    else
        let n = Math.ILogB x / 3
        let reduced = Math.ScaleB(x, -3 * n)
        let guess = wide (Math.Cbrt reduced)
        Math.ScaleB(((guess + guess + wide reduced / (guess * guess)) / wide 3.0).High, n)

/// Where the error function's series gives way to its continued fraction.
[<Literal>]
let private Tail = 3.0

/// Maclaurin's series of erf(x) / x.
let private erfOverX (x: float) : DoubleDouble = twoOverRootOfPi * overOddNumbers (fun k -> -(wide x * wide x) / wide k)

/// Laplace's continued fraction for erfc.
let private upperTail (x: float) : float =
    if x > 28.0 then
        0.0
    else
        let square = wide x * wide x
        let fraction = List.foldBack (fun k rest -> wide x + wide (float k / 2.0) / rest) [ 1..50 ] (wide x)
        Math.Exp -square.High * (twoOverRootOfPi * (one - wide square.Low) / (fraction + fraction)).High

let erf (x: float) : float =
    Math.CopySign((if abs x < Tail then (wide x * erfOverX x).High else 1.0 - upperTail (abs x)), x)

let erfc (x: float) : float =
    if abs x < Tail then (one - wide x * erfOverX x).High
    elif x < 0.0 then 2.0 - upperTail -x
    else upperTail x

/// The Bernoulli numbers B₂ to B₂₀, each with its index.
let private bernoulli: (float * DoubleDouble) list =
    let above = [ 1; -1; 1; -1; 5; -691; 7; -3617; 43867; -174611 ]
    let below = [ 6; 30; 42; 30; 66; 2730; 6; 510; 798; 330 ]
    List.mapi2 (fun k a b -> float (2 * k + 2), wide (float a) / wide (float b)) above below

/// The sum of Bₙ / (divisor n · xⁿ⁻¹), which has 31 places once x is past 40.
let private stirling (divisor: float -> float) (x: DoubleDouble) : DoubleDouble =
    List.foldBack (fun (n, number) rest -> number / wide (divisor n) + rest / x / x) bernoulli (wide 0.0)
    / x

/// x, x + 1 and so on while they are too small for Stirling's series, and the first that is not.
let rec private climb (x: DoubleDouble) : DoubleDouble list * DoubleDouble =
    if x.High >= 40.0 then
        [], x
    else
        let steps, top = climb (x + one)
        x :: steps, top

/// log Γ of a positive number, but for a constant.
let private logGammaUnscaled (x: DoubleDouble) : DoubleDouble =
    let steps, top = climb x
    // A subnormal first step would cost the product its digits.
    let logOfSteps =
        match steps with
        | [] -> wide 0.0
        | first :: rest -> logOf first + logOf (List.fold (*) one rest)
    (top - wide 0.5) * (logOf top - one) + stirling (fun n -> n * (n - 1.0)) top - logOfSteps

let private logGammaUnscaledAtOne: DoubleDouble = logGammaUnscaled one

let private logGamma (x: DoubleDouble) : DoubleDouble = logGammaUnscaled x - logGammaUnscaledAtOne

/// The digamma function of a positive number.
let private psi (x: DoubleDouble) : DoubleDouble =
    let steps, top = climb x
    List.foldBack (fun step sum -> sum - one / step) steps (logOf top - (wide 0.5 + stirling id top) / top)

/// Γ(x)·Γ(1 − x) is periodic but for its sign, so a negative x borrows it from its fraction.
let private fractionOf (x: float) : DoubleDouble = wide x - wide (floor x)

let private isPole (x: float) : bool = x <= 0.0 && x = floor x

let digamma (x: float) : float =
    if Double.IsNaN x || x = infinity then x
    elif abs x < 1e-20 then -1.0 / x
    elif isPole x then nan
    elif x > 0.0 then (psi (wide x)).High
    else (psi (fractionOf x) - psi (one - fractionOf x) + psi (one - wide x)).High

let lgamma (x: float) : float =
    let root = if x < 1.5 then 1.0 else 2.0
    if Double.IsNaN x then x
    elif isPole x || Double.IsInfinity(x * (Math.Log(abs x) - 1.0)) then infinity
    elif x = root then 0.0
    // So near a root even 31 digits are too few, but the midpoint rule has them all.
    elif abs (x - root) < 1e-9 then (wide (x - root) * psi ((wide x + wide root) / wide 2.0)).High
    elif x > 0.0 then (logGamma (wide x)).High
    else (logGamma (fractionOf x) + logGamma (one - fractionOf x) - logGamma (one - wide x)).High
