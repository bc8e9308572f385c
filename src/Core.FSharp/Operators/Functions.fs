/// The pointwise functions.
module Termwise.Core.Functions

open System

let private everywhere: Domain = { Low = -infinity; High = infinity; HasEnds = true }

let private from (low: float) : Domain = { everywhere with Low = low }

let private above (low: float) : Domain = { from low with HasEnds = false }

let private withinOne: Domain = { Low = -1.0; High = 1.0; HasEnds = true }

let private anySign (_: Signs) : Signs = SignOf.anything

let private positive (_: Signs) : Signs = Signs.Positive ||| Signs.Fractional

let private nonnegative (_: Signs) : Signs = SignOf.magnitude Signs.Zero

let private likeOperand (signs: Signs) : Signs = signs ||| Signs.Fractional

let private roundedDown (signs: Signs) : Signs =
    let mayReachZero = signs.HasFlag(Signs.Positive ||| Signs.Fractional)
    (signs &&& ~~~Signs.Fractional) ||| (if mayReachZero then Signs.Zero else Signs.None)

let private fromWhole (x: float) : float = abs (x - Math.Round x)

let private fromPoleOfGamma (x: float) : float = if x > 0.0 then x else fromWhole x

/// The rounding error of 1 + x cancels between the logarithm and the divisor.
let private logOfOnePlus (x: float) : float =
    let u = 1.0 + x
    if u = 1.0 || Double.IsPositiveInfinity x then x else Math.Log u * (x / (u - 1.0))

let private expMinusOne (x: float) : float =
    let u = Math.Exp x
    if u = 1.0 then x
    elif abs x > 1.0 then u - 1.0
    else (u - 1.0) * (x / Math.Log u)

let exp: Pointwise = {
    Name = "exp"
    Domain = everywhere
    Steep = []
    Signs = positive
    Course = Course.Monotone
    Real = Math.Exp
    Complex = Some Numerics.Complex.Exp
    Ulps = 2.0
    Cost = 50
    Size = 40
}

let sqrt: Pointwise = {
    Name = "sqrt"
    Domain = from 0.0
    Steep = [ 0.0 ]
    Signs = SignOf.magnitude
    Course = Course.Monotone
    Real = Math.Sqrt
    Complex = None
    Ulps = 0.5
    Cost = 24
    Size = 1
}

let log: Pointwise = {
    Name = "log"
    Domain = above 0.0
    Steep = [ 0.0 ]
    Signs = anySign
    Course = Course.Monotone
    Real = Math.Log
    Complex = None
    Ulps = 2.0
    Cost = 50
    Size = 40
}

let log1p: Pointwise = {
    Name = "log1p"
    Domain = above -1.0
    Steep = [ -1.0 ]
    Signs = likeOperand
    Course = Course.Monotone
    Real = logOfOnePlus
    Complex = None
    Ulps = 2.0
    Cost = 50
    Size = 40
}

let expm1: Pointwise = {
    Name = "expm1"
    Domain = everywhere
    Steep = []
    Signs = likeOperand
    Course = Course.Monotone
    Real = expMinusOne
    Complex = None
    Ulps = 3.0
    Cost = 50
    Size = 40
}

let sin: Pointwise = {
    Name = "sin"
    Domain = everywhere
    Steep = []
    Signs = anySign
    Course = Course.Waves 1.0
    Real = Math.Sin
    Complex = None
    Ulps = 3.0
    Cost = 50
    Size = 70
}

let cos: Pointwise = {
    Name = "cos"
    Domain = everywhere
    Steep = []
    Signs = anySign
    Course = Course.Waves 1.0
    Real = Math.Cos
    Complex = None
    Ulps = 3.0
    Cost = 50
    Size = 70
}

let tan: Pointwise = {
    Name = "tan"
    Domain = everywhere
    Steep = []
    Signs = anySign
    Course = Course.Branches(fun x -> abs (Math.Cos x) / 2.0)
    Real = Math.Tan
    Complex = None
    Ulps = 4.0
    Cost = 50
    Size = 70
}

let sinh: Pointwise = {
    Name = "sinh"
    Domain = everywhere
    Steep = []
    Signs = likeOperand
    Course = Course.Monotone
    Real = Math.Sinh
    Complex = None
    Ulps = 3.0
    Cost = 50
    Size = 70
}

let cosh: Pointwise = {
    Name = "cosh"
    Domain = everywhere
    Steep = []
    Signs = positive
    Course = Course.Convex
    Real = Math.Cosh
    Complex = None
    Ulps = 2.0
    Cost = 50
    Size = 70
}

let tanh: Pointwise = {
    Name = "tanh"
    Domain = everywhere
    Steep = []
    Signs = likeOperand
    Course = Course.Monotone
    Real = Math.Tanh
    Complex = None
    Ulps = 3.0
    Cost = 50
    Size = 70
}

let asin: Pointwise = {
    Name = "asin"
    Domain = withinOne
    Steep = [ -1.0; 1.0 ]
    Signs = likeOperand
    Course = Course.Monotone
    Real = Math.Asin
    Complex = None
    Ulps = 3.0
    Cost = 50
    Size = 70
}

let acos: Pointwise = {
    Name = "acos"
    Domain = withinOne
    Steep = [ -1.0; 1.0 ]
    Signs = nonnegative
    Course = Course.Monotone
    Real = Math.Acos
    Complex = None
    Ulps = 3.0
    Cost = 50
    Size = 70
}

let atan: Pointwise = {
    Name = "atan"
    Domain = everywhere
    Steep = []
    Signs = likeOperand
    Course = Course.Monotone
    Real = Math.Atan
    Complex = None
    Ulps = 3.0
    Cost = 50
    Size = 70
}

let asinh: Pointwise = {
    Name = "asinh"
    Domain = everywhere
    Steep = []
    Signs = likeOperand
    Course = Course.Monotone
    Real = Math.Asinh
    Complex = None
    Ulps = 3.0
    Cost = 50
    Size = 70
}

let acosh: Pointwise = {
    Name = "acosh"
    Domain = from 1.0
    Steep = [ 1.0 ]
    Signs = nonnegative
    Course = Course.Monotone
    Real = Math.Acosh
    Complex = None
    Ulps = 3.0
    Cost = 50
    Size = 70
}

let atanh: Pointwise = {
    Name = "atanh"
    Domain = { withinOne with HasEnds = false }
    Steep = [ -1.0; 1.0 ]
    Signs = likeOperand
    Course = Course.Monotone
    Real = Math.Atanh
    Complex = None
    Ulps = 3.0
    Cost = 50
    Size = 70
}

let sigmoid: Pointwise = {
    Name = "sigmoid"
    Domain = everywhere
    Steep = []
    Signs = positive
    Course = Course.Monotone
    Real = fun x -> if x >= 0.0 then 1.0 / (1.0 + Math.Exp -x) else Math.Exp x / (1.0 + Math.Exp x)
    Complex = None
    Ulps = 3.0
    Cost = 50
    Size = 70
}

let softplus: Pointwise = {
    Name = "softplus"
    Domain = everywhere
    Steep = []
    Signs = positive
    Course = Course.Monotone
    Real = fun x -> Math.Max(x, 0.0) + logOfOnePlus (Math.Exp -(abs x))
    Complex = None
    Ulps = 3.0
    Cost = 50
    Size = 70
}

let sign: Pointwise = {
    Name = "sign"
    Domain = everywhere
    Steep = []
    Signs = fun signs -> signs &&& ~~~Signs.Fractional
    Course = Course.Steps abs
    Real = fun x -> if Double.IsNaN x || x = 0.0 then x else Math.CopySign(1.0, x)
    Complex = None
    Ulps = 0.0
    Cost = 3
    Size = 4
}

/// 1 where the sign bit is set, which tells the two zeros apart. A NaN has no sign.
let signbit: Pointwise = {
    sign with
        Name = "signbit"
        Signs = fun _ -> Signs.Zero ||| Signs.Positive
        Real = fun x -> if Double.IsNegative x && not (Double.IsNaN x) then 1.0 else 0.0
        Cost = 18
}

let floor: Pointwise = {
    Name = "floor"
    Domain = everywhere
    Steep = []
    Signs = roundedDown
    Course = Course.Steps fromWhole
    Real = Math.Floor
    Complex = None
    Ulps = 0.0
    Cost = 2
    Size = 1
}

let cbrt: Pointwise = {
    Name = "cbrt"
    Domain = everywhere
    Steep = [ 0.0 ]
    Signs = likeOperand
    Course = Course.Monotone
    Real = SpecialValues.cbrt
    Complex = None
    Ulps = 1.0
    Cost = 50
    Size = 70
}

let log2: Pointwise = {
    Name = "log2"
    Domain = above 0.0
    Steep = [ 0.0 ]
    Signs = anySign
    Course = Course.Monotone
    Real = Math.Log2
    Complex = None
    Ulps = 2.0
    Cost = 50
    Size = 40
}

let log10: Pointwise = {
    Name = "log10"
    Domain = above 0.0
    Steep = [ 0.0 ]
    Signs = anySign
    Course = Course.Monotone
    Real = Math.Log10
    Complex = None
    Ulps = 2.0
    Cost = 50
    Size = 40
}

let erf: Pointwise = {
    Name = "erf"
    Domain = everywhere
    Steep = []
    Signs = likeOperand
    Course = Course.Monotone
    Real = SpecialValues.erf
    Complex = None
    Ulps = 2.0
    Cost = 120
    Size = 10
}

let erfc: Pointwise = {
    Name = "erfc"
    Domain = everywhere
    Steep = []
    Signs = positive
    Course = Course.Monotone
    Real = SpecialValues.erfc
    Complex = None
    Ulps = 5.0
    Cost = 100
    Size = 10
}

// Of the poles of these two, `Steep` can list only the first. Their course knows them all.
let lgamma: Pointwise = {
    Name = "lgamma"
    Domain = everywhere
    Steep = [ 0.0 ]
    Signs = anySign
    Course = Course.Branches fromPoleOfGamma
    Real = SpecialValues.lgamma
    Complex = None
    Ulps = 6.0
    Cost = 150
    Size = 10
}

let digamma: Pointwise = {
    Name = "digamma"
    Domain = everywhere
    Steep = [ 0.0 ]
    Signs = anySign
    Course = Course.Branches fromPoleOfGamma
    Real = SpecialValues.digamma
    Complex = None
    Ulps = 6.0
    Cost = 150
    Size = 10
}

let all: Pointwise list = [
    exp
    sqrt
    log
    log1p
    expm1
    sin
    cos
    tan
    sinh
    cosh
    tanh
    asin
    acos
    atan
    asinh
    acosh
    atanh
    sigmoid
    softplus
    sign
    signbit
    floor
    cbrt
    log2
    log10
    erf
    erfc
    lgamma
    digamma
]
