namespace Termwise.Rules

open Termwise.Core

/// The operators that are not pointwise, as quotients. All that is used of them is that they are linear, that those
/// which only move elements also keep products, and that a total does not depend on the order.
[<Sealed>]
type internal Arrays(atoms: Atoms) =
    static let permutations = Movements.all |> List.filter _.Holds.IsEachOnce |> List.map _.Name

    let plain (label: string) (shapes: int list) = {
        Label = label
        Attribute = AttributePattern.Given Attr.Absent
        Shapes = shapes
    }

    let image (symbol: Symbol) (isScalar: bool) (arguments: Quotient list) =
        atoms.Add { Symbol = symbol; Arguments = arguments; IsScalar = isScalar; Square = None }

    let ofMonomial (monomial: Monomial) = Quotient.ofPolynomial (Polynomial.term monomial Rational.one)

    /// Extends a map of real arrays to a quotient, term by term, with the scalar factors outside.
    let linearly (map: Quotient -> Quotient) (q: Quotient) =
        let outside, inside = if atoms.IsScalar q.Below then q.Below, Polynomial.one else Polynomial.one, q.Below
        let ofTerm (monomial: Monomial, coefficient: Rational) =
            let scalars, arrays = monomial |> List.partition (fun (atom, _) -> atoms[atom].IsScalar)
            let factor = { Quotient.ofPolynomial (Polynomial.term scalars coefficient) with Below = outside }
            Quotient.multiply factor (map { ofMonomial arrays with Below = inside })
        let ofPart (p: Polynomial) = Polynomial.terms (atoms.Reduce p) |> Seq.map ofTerm |> Quotient.sum
        Quotient.complex (ofPart q.Re) (ofPart q.Im)

    let count (shape: int) =
        if shape = 0 then
            Quotient.one
        else
            let elements = image (plain "count" [ shape ]) true []
            atoms.Assume(Known.Positive, elements)
            elements

    let rec total (shape: int) (q: Quotient) =
        let ofArray (array: Quotient) =
            let monomial = fst (Polynomial.terms array.Re).[0]
            match monomial |> List.map (fun (atom, _) -> atoms[atom].Symbol) |> List.distinct with
            | [] when array.Below = Polynomial.one -> count shape
            | [ symbol ] when array.Below = Polynomial.one && List.contains symbol.Label permutations ->
                let source (atom: int, times: int) = Quotient.power times atoms[atom].Arguments.Head
                total symbol.Shapes.Head (Quotient.product (List.map source monomial))
            | _ -> image (plain "total" [ shape ]) true [ array ]
        if shape = 0 then q else linearly ofArray q

    let moved (symbol: Symbol) (isScalar: bool) (q: Quotient) =
        let ofAtom (atom: int, times: int) =
            let own = ofMonomial [ atom, 1 ]
            Polynomial.power times (if atoms[atom].IsScalar then own else image symbol isScalar [ own ]).Re
        let ofPolynomial (p: Polynomial) =
            Polynomial.sum [
                for monomial, c in Polynomial.terms p ->
                    List.fold Polynomial.multiply (Polynomial.constant c) (List.map ofAtom monomial)
            ]
        { Re = ofPolynomial q.Re; Im = ofPolynomial q.Im; Below = ofPolynomial q.Below }

    member _.Count(shape: int) : Quotient = count shape

    member _.Rank(shape: int) : Quotient = if shape = 0 then Quotient.zero else image (plain "rank" [ shape ]) true []

    member _.Total(shape: int, q: Quotient) : Quotient = total shape q

    /// `shapes` are those of the operands, and `isScalar` tells of the result. A reduction is a plain sum here.
    member _.Apply
        (kind: Op, attribute: AttributePattern, shapes: int list, isScalar: bool, x: Quotient list)
        : Quotient =
        let symbol = { Label = Op.name kind; Attribute = attribute; Shapes = shapes }
        let part (label: string) (array: Quotient) =
            image { symbol with Label = symbol.Label + label; Shapes = [ List.last shapes ] } isScalar [ array ]
        match kind with
        | Move({ Takes = Takes.Parts }, _) ->
            let placed (position: int) (array: Quotient) =
                image { symbol with Label = $"{symbol.Label}: {position}" } false [ array ]
            x |> List.mapi (placed >> linearly) |> Quotient.sum
        | Move({ Operands = 2 }, _) -> Quotient.add (linearly (part ": inside") x[0]) (linearly (part ": outside") x[1])
        | Contract _ -> x[0] |> linearly (fun a -> x[1] |> linearly (fun b -> image symbol false [ a; b ]))
        | _ when shapes = [ 0 ] -> x[0]
        | Indexed _
        | Routine _
        | Scan _
        | Call _ -> raise UnprovedException
        | Reduce _ when attribute = AttributePattern.Given Attr.Absent -> total shapes[0] x[0]
        | Reduce _
        | Move({ Holds = Holds.CopiesAndZeros }, _)
        | Transform({ IsComplex = false }, _) -> linearly (part "") x[0]
        | Transform _ -> linearly (fun array -> Quotient.complex (part ": re" array) (part ": im" array)) x[0]
        | Move({ Holds = Holds.EachOnce | Holds.Copies }, _) -> moved symbol isScalar x[0]
        | Variable _
        | Parameter _
        | Constant _
        | Table _
        | Arithmetic _
        | Apply _ -> invalidArg (nameof kind) $"'{Op.name kind}' is a leaf or pointwise"
