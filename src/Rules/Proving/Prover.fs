namespace Termwise.Rules

open System
open System.Collections.Generic
open Termwise.Core

/// The canonical forms of a claim's sides in one world.
[<Sealed>]
type internal Forms(claim: Claim, world: World) =
    let atoms = Atoms()
    let functions = FunctionForms atoms
    let arrays = Arrays atoms
    let pinned = Dictionary<string, Numerics.Complex>(claim.Pinned)

    let number (value: Numerics.Complex) =
        if not (Numerics.Complex.IsFinite value) then
            raise UnprovedException
        Quotient.complex
            (Quotient.constant (Rational.intended value.Real))
            (Quotient.constant (Rational.intended value.Imaginary))

    let unknown (pattern: Pattern) (name: string) =
        let part (label: string) =
            let symbol = {
                Label = $"{label} of {name}"
                Attribute = AttributePattern.Given Attr.Absent
                Shapes = []
            }
            atoms.Add { Symbol = symbol; Arguments = []; IsScalar = world.ShapeOf pattern = 0; Square = None }
        if world.IsComplex pattern then Quotient.complex (part "re") (part "im") else part "re"

    let rec form (pattern: Pattern) : Quotient =
        match pattern with
        | Pattern.Name name -> if pinned.ContainsKey name then number pinned[name] else unknown pattern name
        | Pattern.Number value -> number value
        | Pattern.Table _ -> raise UnprovedException
        | Pattern.Count operand -> arrays.Count(world.ShapeOf operand)
        | Pattern.Rank operand -> arrays.Rank(world.ShapeOf operand)
        | Pattern.Operation(Call _, _, _) -> form (world.Open pattern)
        // A branch need not be defined where it is not taken, so the left side's being defined says nothing of it.
        | Pattern.Operation(Arithmetic(Piecewise _) as kind, attribute, condition :: branches) ->
            operation pattern kind attribute (form condition :: List.map (assuming false) branches)
        | Pattern.Operation(kind, attribute, operands) -> operation pattern kind attribute (List.map form operands)

    and assuming (isAssuming: bool) (pattern: Pattern) : Quotient =
        let before = functions.IsAssuming
        functions.IsAssuming <- isAssuming
        let result = form pattern
        functions.IsAssuming <- before
        result

    and operation (pattern: Pattern) (kind: Op) (attribute: AttributePattern) (x: Quotient list) : Quotient =
        let shapes () = Rewrite.operands pattern |> List.map world.ShapeOf
        let ofArrays (kind: Op) (x: Quotient list) =
            arrays.Apply(kind, attribute, shapes (), world.ShapeOf pattern = 0, x)
        match kind with
        | Variable _
        | Parameter _
        | Constant _
        | Table _
        | Indexed _
        | Routine _
        | Scan _
        | Call _ -> raise UnprovedException
        | Arithmetic(Add _) -> Quotient.sum x
        | Arithmetic Multiply -> Quotient.product x
        | Arithmetic Divide -> Quotient.divide x[0] (functions.Need(Known.Nonzero, x[1]))
        | Arithmetic Power -> functions.Power(x[0], x[1])
        | Arithmetic(Piecewise _) -> functions.Choice(attribute, x.Head, x.Tail)
        | Arithmetic(Min | Max as extreme) -> functions.Extreme(extreme, x[0], x[1])
        | Arithmetic MakeComplex -> Quotient.complex x[0] x[1]
        | Arithmetic Re -> Quotient.re x[0]
        | Arithmetic Im -> Quotient.im x[0]
        | Arithmetic Conj -> Quotient.conjugate x[0]
        | Arithmetic Abs -> functions.Abs x[0]
        | Arithmetic Abs2 -> Quotient.abs2 x[0]
        | Apply f -> functions.Apply(f, x[0])
        | Reduce(reduction, _) ->
            let total (q: Quotient) = ofArrays (Reduce(Reductions.sum, [])) [ q ]
            match reduction.Measure with
            | Measure.Value -> total x[0]
            | Measure.Greatest -> raise UnprovedException
            | Measure.Modulus -> total (functions.Abs x[0])
            | Measure.SquaredModulus -> total (Quotient.abs2 x[0])
            | Measure.Length -> functions.Root(total (Quotient.abs2 x[0]))
        | Contract contraction ->
            let first = if contraction.ConjugatesFirst then Quotient.conjugate x[0] else x[0]
            if contraction.IsTotal then
                arrays.Total(List.head (shapes ()), Quotient.multiply first x[1])
            else
                ofArrays kind [ first; x[1] ]
        | Move _
        | Transform _ -> ofArrays kind x

    let learn (test: Guard) =
        let gap (a: Pattern) (b: Pattern) = Quotient.subtract (form a) (form b)
        match test with
        | Guard.Is((Property.Positive | Property.Nonnegative), operand)
        | Guard.Compare(_, operand, _) when world.IsComplex operand -> raise ImpossibleException
        | Guard.Compare(_, _, operand) when world.IsComplex operand -> raise ImpossibleException
        | Guard.Is(Property.Positive, operand) -> atoms.Assume(Known.Positive, form operand)
        | Guard.Is(Property.Nonnegative, operand) -> atoms.Assume(Known.Nonnegative, form operand)
        | Guard.Is(Property.Nonzero, operand) -> atoms.Assume(Known.Nonzero, form operand)
        | Guard.Compare(Comparison.Equal, Pattern.Name name, Pattern.Number value)
        | Guard.Compare(Comparison.Equal, Pattern.Number value, Pattern.Name name) -> pinned[name] <- value
        | Guard.Compare(Comparison.Unequal, a, b) -> atoms.Assume(Known.Nonzero, gap a b)
        | Guard.Compare(Comparison.Greater, a, b)
        | Guard.Compare(Comparison.Less, b, a) -> atoms.Assume(Known.Positive, gap a b)
        | Guard.Compare(Comparison.AtLeast, a, b)
        | Guard.Compare(Comparison.AtMost, b, a) -> atoms.Assume(Known.Nonnegative, gap a b)
        | _ -> ()

    /// Whether the right side, and each of `others`, is defined wherever the left side is, and the forms are identical.
    member _.Agree(right: Pattern, others: Pattern list) : bool =
        List.iter learn (world.Settle right)
        let left = assuming true claim.Left
        List.iter (form >> ignore) others
        atoms.AreSame(left, form right)

/// Proves claims by bringing both sides to a canonical form, in every world.
module internal Prover =
    [<Literal>]
    let private MostWorlds = 4096

    /// Whether something holds however its choices are made, and they can be made in some way.
    let private inEveryWorld (holds: (unit -> bool) -> bool) : bool =
        let rec explore (choices: bool list) (worlds: int) (isPossible: bool) =
            let planned, made = Queue<bool>(choices), ref []
            let decide () =
                made.Value <- (planned.Count > 0 && planned.Dequeue()) :: made.Value
                made.Value.Head
            let answer =
                try
                    Some(holds decide)
                with
                | ImpossibleException -> None
                | UnprovedException
                | :? IllFormedException -> Some false
            match answer, List.skipWhile id made.Value with
            | Some false, _ -> false
            | _, [] -> isPossible || answer.IsSome
            | _, _ :: earlier ->
                worlds < MostWorlds
                && explore (List.rev (true :: earlier)) (worlds + 1) (isPossible || answer.IsSome)
        explore [] 1 false

    /// An antiderivative must be defined, and have the left side for its slope. The slope of a function must be that of
    /// its body. Any other slope is held against numbers only.
    let rec proves (claim: Claim) : bool =
        let sides =
            lazy
                (if claim.Kind.IsIntegral then
                     Patterns.ofNode (snd (Judge claim).Antiderivative), [ claim.Right ]
                 else
                     claim.Right, [])
        match claim.Kind, claim.Left with
        | RuleKind.Derivative position, Pattern.Operation(Call _, _, names) when not claim.IsComplex ->
            let guard = Patterns.allOf (claim.Guard :: [ for name in names -> Guard.Is(Property.Real, name) ])
            let slope = Patterns.ofNode ((Judge claim).SlopeOfBody position)
            Patterns.isSmall slope && proves (Claim(RuleKind.Directed, false, slope, claim.Right, guard))
        | RuleKind.Derivative _, _ -> false
        | _ -> inEveryWorld (fun decide -> Forms(claim, World(claim, decide)).Agree sides.Value)
