namespace Termwise.Rules

open System.Collections.Generic
open Termwise.Core

/// A real function that the prover does not look into: its name, its attribute, and the shapes that it acts on.
[<NoComparison>]
type internal Symbol = { Label: string; Attribute: AttributePattern; Shapes: int list }

/// A symbol applied to arguments. It stands for an array's elements, or for a scalar, which is the same at each.
[<NoComparison; NoEquality>]
type internal Atom = { Symbol: Symbol; Arguments: Quotient list; IsScalar: bool; Square: Polynomial option }

/// What is known of every element of something real.
[<RequireQualifiedAccess>]
type internal Known =
    | Nonzero
    | Nonnegative
    | Positive

/// The atoms of one proof, numbered as they are met, and what is known about polynomials in them.
[<Sealed>]
type internal Atoms() =
    let atoms = List<Atom>()
    let nonzero, nonnegative = List<Polynomial>(), List<Polynomial>()

    /// An atom's square is given in earlier atoms, so one pass from the last to the first removes them all.
    let reduce (p: Polynomial) =
        let step (index: int) (p: Polynomial) =
            atoms[index].Square |> Option.fold (fun p square -> Polynomial.replaceSquare index square p) p
        List.foldBack step [ 0 .. atoms.Count - 1 ] p

    let areSame (a: Quotient) (b: Quotient) =
        a = b
        || (let gap = Quotient.subtract a b in Polynomial.isZero (reduce gap.Re) && Polynomial.isZero (reduce gap.Im))

    /// What is left when all the known factors have been divided out.
    let rec without (factors: seq<Polynomial>) (p: Polynomial) =
        match factors |> Seq.tryPick (Polynomial.tryDivide p) with
        | Some rest when not (Polynomial.isZero p) -> without factors rest
        | _ -> p

    let hasOnlyNonnegativeTerms (p: Polynomial) =
        let isNonnegative (atom: int, exponent: int) = exponent % 2 = 0 || nonnegative.Contains(Polynomial.atom atom)
        Polynomial.terms p
        |> Array.forall (fun (monomial, coefficient) -> coefficient.Sign > 0 && List.forall isNonnegative monomial)

    let dividesNonzero (p: Polynomial) = nonzero |> Seq.exists (fun known -> (Polynomial.tryDivide known p).IsSome)

    let isPlainlyPositive (p: Polynomial) =
        let neverVanishes (monomial: Monomial, _) = monomial |> List.forall (fst >> Polynomial.atom >> dividesNonzero)
        hasOnlyNonnegativeTerms p && Array.exists neverVanishes (Polynomial.terms p)

    let isNonzero (p: Polynomial) =
        let rest = without nonzero p
        match Polynomial.terms rest with
        | [| monomial, _ |] -> monomial |> List.forall (fst >> Polynomial.atom >> dividesNonzero)
        | _ -> isPlainlyPositive rest || isPlainlyPositive (Polynomial.negate rest) || dividesNonzero rest

    let isNonnegative (p: Polynomial) = hasOnlyNonnegativeTerms p || hasOnlyNonnegativeTerms (without nonnegative p)

    member _.Item
        with get (index: int): Atom = atoms[index]

    member _.Reduce(p: Polynomial) : Polynomial = reduce p

    /// Whether two quotients have one canonical form over their common denominator.
    member _.AreSame(a: Quotient, b: Quotient) : bool = areSame a b

    member _.IsScalar(p: Polynomial) : bool =
        Polynomial.terms p
        |> Array.forall (fun (monomial, _) -> monomial |> List.forall (fun (atom, _) -> atoms[atom].IsScalar))

    member _.Add(atom: Atom) : Quotient =
        let isIt (other: Atom) =
            other.Symbol = atom.Symbol && List.forall2 areSame other.Arguments atom.Arguments
        match atoms.FindIndex isIt with
        | -1 ->
            atoms.Add atom
            Quotient.ofPolynomial (Polynomial.atom (atoms.Count - 1))
        | index -> Quotient.ofPolynomial (Polynomial.atom index)

    /// The atom that a monomial is, if it is just that.
    member _.TryAtom(monomial: Monomial) : Atom option =
        match monomial with
        | [ index, 1 ] -> Some atoms[index]
        | _ -> None

    member _.Assume(known: Known, q: Quotient) : unit =
        let note (facts: List<Polynomial>) (p: Polynomial) =
            if (Polynomial.tryConstant p).IsNone && not (facts.Contains p) then
                facts.Add p
        if known <> Known.Nonnegative then
            note nonzero (Quotient.modulus q)
        if known <> Known.Nonzero then
            note nonnegative (if isNonnegative q.Below then q.Re else Polynomial.multiply q.Re q.Below)

    member atoms.Shows(known: Known, q: Quotient) : bool =
        match known with
        | Known.Nonzero -> isNonzero (Quotient.modulus q)
        | Known.Nonnegative ->
            Quotient.isReal q
            && (isNonnegative q.Re && isNonnegative q.Below || isNonnegative (Polynomial.multiply q.Re q.Below))
        | Known.Positive -> atoms.Shows(Known.Nonzero, q) && atoms.Shows(Known.Nonnegative, q)
