namespace Termwise.Codegen

open System
open Termwise.Core
open Termwise.Codegen

/// A complex array as two real ones. The number 0 for a plane means that it is absent, so it meets no infinity.
type internal Planes = { Re: Term; Im: Term }

/// Pointwise arithmetic on planes.
[<Sealed>]
type internal Complexes(reals: Reals) =
    let isAbsent (term: Term) = term.Id = reals.Zero.Id
    let multiply (a: Term) (b: Term) = reals.Multiply(a, b)
    let times (a: Term) (b: Term) = if isAbsent a || isAbsent b then reals.Zero else multiply a b
    let scale (factor: Term) (z: Planes) = { Re = times factor z.Re; Im = times factor z.Im }

    /// 2^(sign·600), its reciprocal or 1: what brings a number to where its square neither overflows nor vanishes.
    let tamer (sign: int) (z: Planes) =
        let size = reals.Add(reals.Abs z.Re, reals.Abs z.Im)
        let power (exponent: int) = reals.Number(Math.ScaleB(1.0, sign * exponent))
        reals.Select(size, 1e-150, power 600, reals.Select(size, 1e150, reals.One, power -600))

    member _.Real(term: Term) : Planes = { Re = term; Im = reals.Zero }

    member _.IsReal(z: Planes) : bool = isAbsent z.Im

    member _.Add(a: Planes, b: Planes) : Planes = { Re = reals.Add(a.Re, b.Re); Im = reals.Add(a.Im, b.Im) }

    /// A product of any kind, from the one of real terms.
    member _.Bilinear(multiply: Term -> Term -> Term, a: Planes, b: Planes) : Planes =
        let times (a: Term) (b: Term) = if isAbsent a || isAbsent b then reals.Zero else multiply a b
        if isAbsent a.Im && isAbsent b.Im then
            { Re = multiply a.Re b.Re; Im = reals.Zero }
        else
            {
                Re = reals.Subtract(times a.Re b.Re, times a.Im b.Im)
                Im = reals.Add(times a.Re b.Im, times a.Im b.Re)
            }

    member complexes.Multiply(a: Planes, b: Planes) : Planes = complexes.Bilinear(multiply, a, b)

    member _.Conjugate(z: Planes) : Planes = { z with Im = reals.Negate z.Im }

    member _.Abs2(z: Planes) : Term = reals.Add(times z.Re z.Re, times z.Im z.Im)

    member complexes.Abs(z: Planes) : Term =
        if isAbsent z.Im then
            reals.Abs z.Re
        else
            reals.Multiply(reals.Apply(Functions.sqrt, complexes.Abs2(scale (tamer 1 z) z)), tamer -1 z)

    /// Smith's method, which squares nothing: the lesser part of the divisor is divided by the greater.
    member _.Divide(a: Planes, b: Planes) : Planes =
        let over (below: Term) (above: Term) = if isAbsent above then above else reals.Divide(above, below)
        if isAbsent b.Im then
            { Re = reals.Divide(a.Re, b.Re); Im = over b.Re a.Im }
        else
            let excess = reals.Subtract(reals.Abs b.Im, reals.Abs b.Re)
            // Where the imaginary part is the greater, both numbers are first turned by -i.
            let turned (z: Planes) = {
                Re = reals.Select(excess, 0.0, z.Re, z.Im)
                Im = reals.Select(excess, 0.0, z.Im, reals.Negate z.Re)
            }
            let a, b = turned a, turned b
            let ratio = reals.Divide(b.Im, b.Re)
            let below = reals.Add(b.Re, multiply b.Im ratio)
            {
                Re = over below (reals.Add(a.Re, times a.Im ratio))
                Im = over below (reals.Subtract(a.Im, times a.Re ratio))
            }

    member complexes.Reciprocal(z: Planes) : Planes = complexes.Divide(complexes.Real reals.One, z)

    /// The root of a total of squared moduli. Two more totals, of scaled squares, serve where the plain one leaves the
    /// range. All three are made in one pass.
    member complexes.Length(total: Term -> Term, z: Planes) : Term =
        let power (exponent: int) = reals.Number(Math.ScaleB(1.0, exponent))
        // Underflow is slow. What this adds is lost in any total that is large enough to be scaled down.
        let lift (plane: Term) = if isAbsent plane then plane else reals.Add(plane, power 100)
        let lifted = { Re = lift z.Re; Im = lift z.Im }
        let squares (exponent: int) =
            total (complexes.Abs2(scale (power exponent) (if exponent < 0 then lifted else z)))
        let inRange (choice: int -> Term) =
            reals.Select(squares 0, 1e-280, choice 600, reals.Select(squares 0, 1e300, choice 0, choice -600))
        multiply (reals.Apply(Functions.sqrt, inRange squares)) (inRange (fun exponent -> power -exponent))

    member _.Apply(f: Pointwise, z: Planes) : Planes =
        match f.Name with
        | "exp" ->
            scale (reals.Apply(f, z.Re)) {
                Re = reals.Apply(Functions.cos, z.Im)
                Im = reals.Apply(Functions.sin, z.Im)
            }
        | name -> invalidOp $"The compiler has no planes for the complex '{name}'."

    member _.Select(condition: Term, mark: float, low: Planes, high: Planes) : Planes = {
        Re = reals.Select(condition, mark, low.Re, high.Re)
        Im = reals.Select(condition, mark, low.Im, high.Im)
    }

    member complexes.Power(z: Planes, exponent: float) : Planes =
        let size = Reals.Raise((fun a b -> complexes.Multiply(a, b)), complexes.Real reals.One, z, abs exponent)
        if exponent < 0.0 then complexes.Reciprocal size else size
