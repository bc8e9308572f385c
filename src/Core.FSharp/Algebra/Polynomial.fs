namespace Termwise.Core

open System.Collections.Generic

/// A product of atoms, which the caller numbers: each atom with its positive exponent, in rising order of atom.
type Monomial = (int * int) list

module Monomial =
    let multiply (a: Monomial) (b: Monomial) : Monomial =
        let mutable merged, left, right = [], a, b
        while not (left.IsEmpty || right.IsEmpty) do
            let (x, m), (y, n) = left.Head, right.Head
            merged <-
                (if x < y then left.Head
                 elif y < x then right.Head
                 else x, m + n)
                :: merged
            if x <= y then
                left <- left.Tail
            if y <= x then
                right <- right.Tail
        List.fold (fun rest factor -> factor :: rest) (if left.IsEmpty then right else left) merged

    /// `a / b`, if `b` divides `a`.
    let tryDivide (a: Monomial) (b: Monomial) : Monomial option =
        let quotient = multiply a (b |> List.map (fun (atom, exponent) -> atom, -exponent))
        if quotient |> List.exists (fun (_, exponent) -> exponent < 0) then
            None
        else
            Some(quotient |> List.filter (fun (_, exponent) -> exponent > 0))

    /// Lexicographic order: a higher power of an earlier atom comes first, and the empty product last.
    let rec order (a: Monomial) (b: Monomial) : int =
        match a, b with
        | (x, m) :: a, (y, n) :: b ->
            if x <> y then compare x y
            elif m <> n then compare n m
            else order a b
        | _ -> compare a.IsEmpty b.IsEmpty

/// A polynomial over the rationals in canonical form, so that `=` tells whether two are the same function.
[<NoComparison>]
type Polynomial = private { Sorted: (Monomial * Rational)[] }

/// A result past the limits raises `IllFormedException`, before much work is done.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Polynomial =
    [<Literal>]
    let MostTerms = 20_000

    /// The most products of two terms in one multiplication.
    [<Literal>]
    let MostProducts = 1_000_000

    /// The highest exponent of an atom, and the most bits in a coefficient.
    [<Literal>]
    let MostDegree = 100_000

    let private refuse (limit: int) (what: string) : 'T =
        raise (IllFormedException $"the polynomial is too large to expand: the limit is {limit} {what}")

    /// The terms in `Monomial.order`. No coefficient is 0, and no monomial comes twice.
    let terms (p: Polynomial) : (Monomial * Rational)[] = p.Sorted

    /// The sum of terms in any order.
    let ofTerms (unsorted: seq<Monomial * Rational>) : Polynomial =
        let totals = SortedDictionary<Monomial, Rational>(ComparisonIdentity.FromFunction Monomial.order)
        for monomial, coefficient in unsorted do
            match totals.TryGetValue monomial with
            | true, total -> totals[monomial] <- total + coefficient
            | _ when totals.Count = MostTerms -> refuse MostTerms "terms"
            | _ -> totals[monomial] <- coefficient
        {
            Sorted = [|
                for KeyValue(monomial, total) in totals do
                    if total.Sign <> 0 then
                        monomial, total
            |]
        }

    let term (monomial: Monomial) (coefficient: Rational) : Polynomial = {
        Sorted = if coefficient.Sign = 0 then [||] else [| monomial, coefficient |]
    }

    let constant (value: Rational) : Polynomial = term [] value

    let zero: Polynomial = constant Rational.zero

    let one: Polynomial = constant Rational.one

    let atom (index: int) : Polynomial = term [ index, 1 ] Rational.one

    let isZero (p: Polynomial) : bool = p.Sorted.Length = 0

    let tryConstant (p: Polynomial) : Rational option =
        match p.Sorted with
        | [||] -> Some Rational.zero
        | [| [], value |] -> Some value
        | _ -> None

    let sum (parts: seq<Polynomial>) : Polynomial = ofTerms (Seq.collect terms parts)

    let add (a: Polynomial) (b: Polynomial) : Polynomial =
        if isZero a then b
        elif isZero b then a
        else sum [ a; b ]

    let negate (p: Polynomial) : Polynomial = {
        Sorted = p.Sorted |> Array.map (fun (monomial, value) -> monomial, -value)
    }

    let subtract (a: Polynomial) (b: Polynomial) : Polynomial = add a (negate b)

    let private times (x: Monomial, c: Rational) (y: Monomial, d: Rational) : Monomial * Rational =
        let monomial, coefficient = Monomial.multiply x y, c * d
        if monomial |> List.exists (fun (_, exponent) -> exponent > MostDegree) then
            refuse MostDegree "for an exponent"
        if coefficient.Numerator.GetBitLength() + coefficient.Denominator.GetBitLength() > int64 MostDegree then
            refuse MostDegree "bits in a coefficient"
        monomial, coefficient

    let multiply (a: Polynomial) (b: Polynomial) : Polynomial =
        match a.Sorted, b.Sorted with
        // One term keeps the order of the others.
        | [| only |], others
        | others, [| only |] -> { Sorted = Array.map (times only) others }
        | xs, ys when int64 xs.Length * int64 ys.Length > int64 MostProducts -> refuse MostProducts "products of terms"
        | xs, ys -> ofTerms (xs |> Seq.collect (fun x -> Array.map (times x) ys))

    /// About the steps of a multiplication. Reducing a fraction is quadratic in its machine words.
    let effort (a: Polynomial) (b: Polynomial) : float =
        let words (p: Polynomial) =
            p.Sorted
            |> Array.sumBy (fun (_, c) ->
                1.0 + float (c.Numerator.GetBitLength() + c.Denominator.GetBitLength()) / 64.0)
        let pairs = float a.Sorted.Length * float b.Sorted.Length
        if pairs = 0.0 then
            0.0
        else
            pairs * pown (words a / float a.Sorted.Length + words b / float b.Sorted.Length) 2

    /// A power by some way to multiply. `exponent` is not negative.
    let rec powerBy (times: Polynomial -> Polynomial -> Polynomial) (exponent: int) (p: Polynomial) : Polynomial =
        if exponent = 0 then
            one
        else
            let half = powerBy times (exponent / 2) p
            if exponent % 2 = 0 then times half half else times half (times half p)

    let power (exponent: int) (p: Polynomial) : Polynomial = powerBy multiply exponent p

    /// `a / b`, if `b` divides `a` and is not 0.
    let tryDivide (a: Polynomial) (b: Polynomial) : Polynomial option =
        let rec divide (quotient: Polynomial list) (rest: Polynomial) =
            if isZero rest then
                Some(sum quotient)
            else
                let (x, c), (y, d) = rest.Sorted[0], b.Sorted[0]
                match Monomial.tryDivide x y with
                | Some monomial ->
                    let next = term monomial (c / d)
                    divide (next :: quotient) (subtract rest (multiply next b))
                | None -> None
        if isZero b then None else divide [] a

    /// The polynomial with `value` in place of the square of an atom, as -1 for that of the imaginary unit.
    let replaceSquare (index: int) (value: Polynomial) (p: Polynomial) : Polynomial =
        let exponentIn (monomial: Monomial) =
            monomial |> List.sumBy (fun (atom, exponent) -> if atom = index then exponent else 0)
        let reduce (monomial: Monomial, coefficient: Rational) =
            let squares = exponentIn monomial / 2
            let rest = defaultArg (Monomial.tryDivide monomial [ index, 2 * squares ]) monomial
            multiply (term rest coefficient) (power squares value)
        if p.Sorted |> Array.exists (fun (monomial, _) -> exponentIn monomial > 1) then
            sum (Seq.map reduce p.Sorted)
        else
            p
