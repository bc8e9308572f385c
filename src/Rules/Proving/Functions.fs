namespace Termwise.Rules

open System.Collections.Generic
open System.Numerics
open Termwise.Core

/// The pointwise functions as quotients. Those that are defined by the exponential are written out in it, so that
/// their addition laws are identities of polynomials. The others are atoms.
[<Sealed>]
type internal FunctionForms(atoms: Atoms) =
    static let highestPower = BigInteger 32
    static let half = Quotient.constant (Rational.one / Rational.ofInt 2)

    let definedPowers = HashSet<Quotient>(HashIdentity.Structural)

    let opaqueWith
        (attribute: AttributePattern)
        (square: Polynomial option)
        (label: string)
        (arguments: Quotient list)
        =
        atoms.Add {
            Symbol = { Label = label; Attribute = attribute; Shapes = [] }
            Arguments = arguments
            IsScalar = arguments |> List.forall (fun q -> List.forall atoms.IsScalar [ q.Re; q.Im; q.Below ])
            Square = square
        }

    let opaque = opaqueWith (AttributePattern.Given Attr.Absent) None

    let knowing (known: Known) (q: Quotient) =
        atoms.Assume(known, q)
        q

    /// A real quotient as whole multiples of parts, on which an exponential is a product of powers.
    let multiples (q: Quotient) = [
        for monomial, c in Polynomial.terms (atoms.Reduce q.Re) do
            let times = if abs c.Numerator <= highestPower then int c.Numerator else c.Sign
            times, { q with Re = Polynomial.term monomial (c / Rational.ofInt times) }
    ]

    let argumentOf (label: string) (monomial: Monomial) =
        atoms.TryAtom monomial
        |> Option.filter (fun atom -> atom.Symbol.Label = label)
        |> Option.map _.Arguments.Head

    let realExp (q: Quotient) =
        let ofPart (part: Quotient) =
            match Polynomial.terms part.Re with
            | [| monomial, c |] when c = Rational.one && part.Below = Polynomial.one -> argumentOf "log" monomial
            | _ -> None
            |> Option.defaultWith (fun () -> knowing Known.Positive (opaque "exp" [ part ]))
        Quotient.product [ for times, part in multiples q -> Quotient.power times (ofPart part) ]

    /// cos + i·sin of a real quotient.
    let turn (q: Quotient) =
        Quotient.product [
            for times, part in multiples q do
                let cosine = opaque "cos" [ part ]
                let square = Polynomial.subtract Polynomial.one (Polynomial.power 2 cosine.Re)
                let unit =
                    Quotient.complex
                        cosine
                        (opaqueWith (AttributePattern.Given Attr.Absent) (Some square) "sin" [ part ])
                Quotient.power (abs times) (if times < 0 then Quotient.conjugate unit else unit)
        ]

    let logOfPolynomial (p: Polynomial) =
        let exponents (monomial: Monomial) =
            monomial
            |> List.map (fun (atom, times) ->
                argumentOf "exp" [ atom, 1 ]
                |> Option.map (Quotient.multiply (Quotient.constant (Rational.ofInt times))))
        match Polynomial.terms p with
        | [| monomial, c |] when c = Rational.one && List.forall Option.isSome (exponents monomial) ->
            Quotient.sum (List.choose id (exponents monomial))
        | _ -> opaque "log" [ Quotient.ofPolynomial p ]

    let log (q: Quotient) =
        if atoms.Shows(Known.Positive, Quotient.ofPolynomial q.Below) then
            Quotient.subtract (logOfPolynomial q.Re) (logOfPolynomial q.Below)
        else
            opaque "log" [ q ]

    let logToBase (radix: int) (q: Quotient) = Quotient.divide (log q) (log (Quotient.constant (Rational.ofInt radix)))

    /// A function of which only its oddness is known, as the odd part of an unknown one.
    let odd (name: string) (q: Quotient) = Quotient.subtract (opaque name [ q ]) (opaque name [ Quotient.negate q ])

    let root (isNonzero: bool) (q: Quotient) =
        if Polynomial.isZero q.Re then
            Quotient.zero
        else
            opaqueWith
                (AttributePattern.Given Attr.Absent)
                (if q.Below = Polynomial.one then Some q.Re else None)
                "sqrt"
                [ q ]
            |> knowing (if isNonzero then Known.Positive else Known.Nonnegative)

    let modulus (q: Quotient) =
        if atoms.Shows(Known.Nonnegative, q) then
            q
        else
            root (atoms.Shows(Known.Nonzero, q)) (Quotient.abs2 q)

    /// Whether what an operator needs of its operands is assumed, as on the left side, or must be shown.
    member val IsAssuming: bool = false with get, set

    member functions.Need(known: Known, q: Quotient) : Quotient =
        if not (functions.IsAssuming || atoms.Shows(known, q)) then
            raise UnprovedException
        knowing known q

    member _.Abs(q: Quotient) : Quotient = modulus q

    /// The root of something that cannot be negative.
    member _.Root(q: Quotient) : Quotient = root (atoms.Shows(Known.Nonzero, q)) q

    /// The operand, once it is known to lie in a domain.
    member private functions.Within(domain: Domain, q: Quotient) : Quotient =
        let limit (value: float) = Quotient.constant (Rational.intended value)
        let margins = [
            if System.Double.IsFinite domain.Low then
                Quotient.subtract q (limit domain.Low)
            if System.Double.IsFinite domain.High then
                Quotient.subtract (limit domain.High) q
        ]
        if not margins.IsEmpty then
            functions.Need((if domain.HasEnds then Known.Nonnegative else Known.Positive), Quotient.product margins)
            |> ignore
        q

    /// A function that is not written out here is an atom, of which only its domain is known.
    member functions.Apply(f: Pointwise, operand: Quotient) : Quotient =
        let q = functions.Within(f.Domain, operand)
        let plusOne = Quotient.add Quotient.one
        let hyperbolic (join: Quotient -> Quotient -> Quotient) =
            Quotient.multiply half (join (realExp q) (realExp (Quotient.negate q)))
        match f.Name with
        | "exp" -> Quotient.multiply (realExp (Quotient.re q)) (turn (Quotient.im q))
        | _ when not (Quotient.isReal q) -> raise UnprovedException
        | "expm1" -> Quotient.subtract (realExp q) Quotient.one
        | "sinh" -> hyperbolic Quotient.subtract
        | "cosh" -> hyperbolic Quotient.add
        | "tanh" -> Quotient.divide (hyperbolic Quotient.subtract) (hyperbolic Quotient.add)
        | "sigmoid" -> Quotient.divide (realExp q) (plusOne (realExp q))
        | "softplus" -> log (plusOne (realExp q))
        | "log" -> log q
        | "log1p" -> log (plusOne q)
        | "log2" -> logToBase 2 q
        | "log10" -> logToBase 10 q
        | "erf"
        | "cbrt" -> odd f.Name q
        | "erfc" -> Quotient.subtract Quotient.one (odd "erf" q)
        | "sqrt" -> functions.Root q
        | "sin" -> Quotient.im (turn q)
        | "cos" -> Quotient.re (turn q)
        | "tan" -> Quotient.divide (Quotient.im (turn q)) (functions.Need(Known.Nonzero, Quotient.re (turn q)))
        | "sign" when atoms.Shows(Known.Nonzero, q) -> Quotient.divide q (modulus q)
        // Its poles are not known to the prover, so neither is where it has a value.
        | _ when f.Course.IsBranches -> raise UnprovedException
        | name -> opaque name [ q ]

    member functions.Power(under: Quotient, exponent: Quotient) : Quotient =
        match Quotient.tryConstant exponent with
        | Some p when abs p.Numerator <= highestPower && p.Denominator <= BigInteger 2 ->
            let whole = if p.Denominator.IsOne then under else functions.Apply(Functions.sqrt, under)
            Quotient.power (int p.Numerator) (if p.Sign < 0 then functions.Need(Known.Nonzero, whole) else whole)
        | _ when atoms.Shows(Known.Positive, under) -> realExp (Quotient.multiply exponent (log under))
        | _ ->
            let real = opaque "power" [ under; exponent ]
            if functions.IsAssuming then
                definedPowers.Add real |> ignore
            elif not (definedPowers.Contains real) then
                raise UnprovedException
            if Quotient.isReal under then
                real
            else
                Quotient.complex real (opaque "imaginary part of power" [ under; exponent ])

    member _.Extreme(kind: Arithmetic, a: Quotient, b: Quotient) : Quotient =
        let gap = if atoms.AreSame(a, b) then Quotient.zero else modulus (Quotient.subtract a b)
        Quotient.multiply half (Quotient.sum [ a; b; (if kind.IsMin then Quotient.negate gap else gap) ])

    /// The first branch, plus each step to the next one where the condition is past that mark.
    member _.Choice(marks: AttributePattern, condition: Quotient, branches: Quotient list) : Quotient =
        let step (index: int) (before: Quotient, after: Quotient) =
            Quotient.multiply
                (opaqueWith marks None $"past mark {index}" [ condition ])
                (Quotient.subtract after before)
        Quotient.sum (branches.Head :: List.mapi step (List.pairwise branches))
