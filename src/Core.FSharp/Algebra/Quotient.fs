namespace Termwise.Core

/// (Re + i·Im) / Below, for polynomials in real atoms. Whoever divides must know that the divisor is not 0.
/// Common factors are not cancelled: two quotients are compared over a common denominator.
[<NoComparison>]
type Quotient = { Re: Polynomial; Im: Polynomial; Below: Polynomial }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Quotient =
    /// Denominators grow quickly, so quotients give up far sooner than polynomials do.
    [<Literal>]
    let MostProducts = 20_000

    let private times (a: Polynomial) (b: Polynomial) : Polynomial =
        if (Polynomial.terms a).Length * (Polynomial.terms b).Length > MostProducts then
            raise (IllFormedException "the quotient is too large")
        Polynomial.multiply a b

    let ofPolynomial (p: Polynomial) : Quotient = { Re = p; Im = Polynomial.zero; Below = Polynomial.one }

    let constant (value: Rational) : Quotient = ofPolynomial (Polynomial.constant value)

    let zero: Quotient = constant Rational.zero

    let one: Quotient = constant Rational.one

    let imaginaryUnit: Quotient = { zero with Im = Polynomial.one }

    let isReal (q: Quotient) : bool = Polynomial.isZero q.Im

    let re (q: Quotient) : Quotient = { q with Im = Polynomial.zero }

    let im (q: Quotient) : Quotient = { q with Re = q.Im; Im = Polynomial.zero }

    let conjugate (q: Quotient) : Quotient = { q with Im = Polynomial.negate q.Im }

    let negate (q: Quotient) : Quotient = conjugate { q with Re = Polynomial.negate q.Re }

    let tryConstant (q: Quotient) : Rational option =
        if isReal q && q.Below = Polynomial.one then Polynomial.tryConstant q.Re else None

    let add (a: Quotient) (b: Quotient) : Quotient =
        let forA, forB = if a.Below = b.Below then Polynomial.one, Polynomial.one else b.Below, a.Below
        let part (x: Polynomial) (y: Polynomial) = Polynomial.add (times x forA) (times y forB)
        { Re = part a.Re b.Re; Im = part a.Im b.Im; Below = times a.Below forA }

    let subtract (a: Quotient) (b: Quotient) : Quotient = add a (negate b)

    let multiply (a: Quotient) (b: Quotient) : Quotient = {
        Re = Polynomial.subtract (times a.Re b.Re) (times a.Im b.Im)
        Im = Polynomial.add (times a.Re b.Im) (times a.Im b.Re)
        Below = times a.Below b.Below
    }

    let sum (terms: seq<Quotient>) : Quotient = Seq.fold add zero terms

    let product (factors: seq<Quotient>) : Quotient = Seq.fold multiply one factors

    let complex (real: Quotient) (imaginary: Quotient) : Quotient = add real (multiply imaginaryUnit imaginary)

    let abs2 (q: Quotient) : Quotient = multiply q (conjugate q)

    /// A polynomial that is 0 just where the quotient is.
    let modulus (q: Quotient) : Polynomial = if isReal q then q.Re else (abs2 q).Re

    let reciprocal (q: Quotient) : Quotient =
        let turned = if isReal q then one else conjugate { q with Below = Polynomial.one }
        let above, below = multiply turned (ofPolynomial q.Below), modulus q
        match Polynomial.tryConstant below with
        | Some value when value.Sign = 0 -> raise (IllFormedException "division by zero")
        | Some value -> multiply above (constant (Rational.one / value))
        | None -> { above with Below = below }

    let divide (a: Quotient) (b: Quotient) : Quotient = multiply a (reciprocal b)

    let power (exponent: int) (q: Quotient) : Quotient =
        product (List.replicate (abs exponent) (if exponent < 0 then reciprocal q else q))
