namespace Termwise.Rules

open System
open System.Collections.Generic
open Termwise.Core

/// One direction of a rule, and what its text says about the cases that are worth trying.
[<Sealed>]
type internal Claim(kind: RuleKind, isComplex: bool, written: Pattern, right: Pattern, guard: Guard) =
    let pinned = Dictionary<string, Numerics.Complex>()

    /// A number matches an array of that number too. That shows only below an operator that is not pointwise,
    /// so there it becomes a name whose value is pinned and whose shape is free.
    let rec opened (isOpen: bool) (pattern: Pattern) =
        match pattern with
        | Pattern.Number value when isOpen ->
            let name = "#" + string pinned.Count
            pinned[name] <- value
            Pattern.Name name
        | Pattern.Operation(op, attribute, operands) ->
            Pattern.Operation(op, attribute, List.map (opened (not (Op.isPointwise op))) operands)
        | _ -> pattern

    let left = opened false written
    let required = Patterns.conjuncts guard
    let everything = List.collect Pattern.parts (written :: right :: Guard.patterns guard)

    /// The names that would make a pattern complex if they were.
    let rec carriers (pattern: Pattern) =
        match pattern with
        | Pattern.Name name -> [ name ]
        | Pattern.Operation(op, _, _) when op.IsCall || (Typing.result op Complex).IsReal -> []
        | _ -> Rewrite.operands pattern |> List.collect carriers

    let reals =
        HashSet [
            for part in Pattern.parts left do
                match part with
                | Pattern.Operation(op, _, operands) ->
                    for position, operand in List.indexed operands do
                        let isRealSlope = kind.IsDerivative && not (op.IsApply || isComplex && op.IsCall)
                        if isRealSlope || not (Typing.takesComplex op position) then
                            yield! carriers operand
                | _ -> ()
            for test in required do
                match test with
                | Guard.Is((Property.Real | Property.Integer | Property.Positive | Property.Nonnegative), operand) ->
                    yield! carriers operand
                | Guard.Compare(_, a, b) -> yield! carriers a @ carriers b
                | _ -> ()
        ]

    let constants =
        HashSet [
            for test in Patterns.tests guard do
                match test with
                | Guard.Is(Property.Constant, operand) -> yield! Patterns.names operand
                | Guard.Compare(_, a, b) -> yield! Patterns.names a @ Patterns.names b
                | _ -> ()
        ]

    let exponents =
        HashSet [
            for part in everything do
                match part with
                | Pattern.Operation(Arithmetic Power, _, [ _; exponent ]) -> yield! Patterns.names exponent
                | _ -> ()
        ]

    let numbersIn (parts: Pattern list) =
        let ofSubscript (subscript: Subscript) =
            match subscript with
            | Index index -> [ float index ]
            | Range(start, stop, step) -> List.choose (Option.map float) [ start; stop; step ]
        parts
        |> List.collect (function
            | Pattern.Number value -> [ value.Real; value.Imaginary ]
            | Pattern.Table tensor -> List.ofArray tensor.Re
            | Pattern.Operation(_, AttributePattern.Given(Attr.Numbers given), _) -> given
            | Pattern.Operation(_, AttributePattern.Given(Attr.Subscripts given), _) -> List.collect ofSubscript given
            | _ -> [])
        |> List.filter (fun number -> Double.IsFinite number && number <> 0.0)
        |> List.distinct
        |> Array.ofList

    /// What is in the bodies of the users' functions that it calls, however deep.
    let inBodies =
        let seen = HashSet<Function>()
        let rec inside (part: Pattern) =
            match part with
            | Pattern.Operation(Call(:? Function as called, _) as kind, _, _) when
                FunctionReader.IsUsers kind && seen.Add called
                ->
                let parts = Equations.parts called.Equation
                parts @ List.collect inside parts
            | _ -> []
        List.collect inside everything

    let numbers = numbersIn (everything @ inBodies)

    let lengths =
        let isAboutLengths (part: Pattern) =
            match part with
            | Pattern.Operation(op, _, _) -> not (Op.takes op).IsMarks
            | _ -> List.exists (fun (other: Pattern) -> other.IsCount) everything
        numbersIn (List.filter isAboutLengths everything)
        |> Array.filter (fun number ->
            Double.IsInteger number && abs number > 2.0 && abs number < float Estimate.MostElements)
        |> Array.map (abs >> int)

    let isPointwise = List.forall Pattern.isPointwise [ left; right ]

    /// The names in those operands of `interp`, or of its like, whose positions are wanted.
    let tabled (isWanted: int -> bool) =
        HashSet [
            for part in everything do
                match part with
                | Pattern.Operation(Routine { IsElementwise = true }, _, operands) ->
                    for position, operand in List.indexed operands do
                        if isWanted position then
                            yield! Patterns.names operand
                | _ -> ()
        ]

    let data, knots = tabled ((<) 0), tabled ((=) 1)

    let factors =
        everything @ inBodies
        |> List.exists (function
            | Pattern.Operation(Routine routine, _, _) -> List.contains routine Factorisations.all
            | _ -> false)

    /// Each direction in which the rule may be used.
    static member Of(rule: Rule) : Claim list = [
        Claim(rule.Kind, rule.IsComplex, rule.Left, rule.Right, rule.Guard)
        if rule.Kind.IsReversible then
            Claim(rule.Kind, rule.IsComplex, rule.Right, rule.Left, rule.Guard)
    ]

    member _.Kind: RuleKind = kind
    member _.IsComplex: bool = isComplex
    member _.Left: Pattern = left
    member _.Right: Pattern = right
    member _.Guard: Guard = guard
    /// The names that stand for the left side's numbers.
    member _.Pinned: Dictionary<string, Numerics.Complex> = pinned
    /// The numbers in the text, but 0.
    member _.Numbers: float[] = numbers
    /// Those of them that may matter as the length of an axis.
    member _.Lengths: int[] = lengths
    member _.IsPointwise: bool = isPointwise
    /// Whether it factors a matrix, which must be square and may have to be positive definite.
    member _.Factors: bool = factors

    member _.Requires(property: Property, name: string) : bool =
        required
        |> List.exists (function
            | Guard.Is(wanted, Pattern.Name other) -> wanted = property && other = name
            | _ -> false)

    member _.MustBeReal(name: string) : bool = kind.IsIntegral || reals.Contains name
    member claim.MustBeScalar(name: string) : bool = kind.IsIntegral || claim.Requires(Property.Scalar, name)
    /// Whether the guard asks something of a name that is known only of a constant.
    member _.WantsConstant(name: string) : bool = constants.Contains name
    /// Whether a name stands where no variable may.
    member _.IsData(name: string) : bool = data.Contains name
    member _.MustRise(name: string) : bool = knots.Contains name
    member _.IsExponent(name: string) : bool = exponents.Contains name
    member _.With(extra: Guard) : Claim = Claim(kind, isComplex, written, right, Patterns.allOf [ guard; extra ])
