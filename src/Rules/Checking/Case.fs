namespace Termwise.Rules

open System
open Termwise.Core

/// What a model would have in a name's place. It decides what a guard can know.
[<RequireQualifiedAccess>]
type internal Nature =
    | Variable
    | Parameter
    | Constant
    /// A constant that the pattern needs as one: an entry of a list, or a number of the left side.
    | Literal

[<RequireQualifiedAccess; NoComparison>]
type internal Assigned =
    | Operand of Nature * Tensor
    | Attr of Attr

/// A value for each of a rule's names.
type internal Case = Map<string, Assigned>

module internal Case =
    let operands (case: Case) : (string * Nature * Tensor) list = [
        for KeyValue(name, assigned) in case do
            match assigned with
            | Assigned.Operand(nature, value) -> name, nature, value
            | Assigned.Attr _ -> ()
    ]

    let bindingsBy (node: string -> Nature -> Tensor -> Node) (case: Case) : Bindings = [
        for KeyValue(name, assigned) in case do
            match assigned with
            | Assigned.Operand(nature, value) -> name, Binding.Operand(node name nature value)
            | Assigned.Attr attribute -> name, Binding.Attr attribute
    ]

    let variable (name: string) (value: Tensor) : Node = Draft.variable name value.Element value.Shape

    /// A complex base needs a constant exponent. But the kernel folds those, out of sight of the rounding bound,
    /// so a name in an exponent is bound as a constant only where folding is exact.
    let bindings (claim: Claim) (case: Case) : Bindings =
        case
        |> bindingsBy (fun name nature value ->
            if nature.IsLiteral || claim.IsData name || claim.IsExponent name && Estimate.isPlain value then
                Draft.constant value
            else
                variable name value)

    let input (case: Case) (name: string) : Estimate =
        match case[name] with
        | Assigned.Operand(_, value) -> Estimate.exact value
        | Assigned.Attr _ -> invalidArg (nameof name) $"'{name}' is no operand"

    let private natures (case: Case) (pattern: Pattern) : Nature list =
        Patterns.names pattern
        |> List.map (fun name ->
            match case[name] with
            | Assigned.Operand(nature, _) -> nature
            | Assigned.Attr _ -> Nature.Literal)

    /// Whether every element compares so, or None where rounding leaves that open.
    let private compares (comparison: Comparison) (a: Estimate) (b: Estimate) : bool option =
        let at (index: int) =
            let struct (x, boundOfX), struct (y, boundOfY) = a.At index, b.At index
            let isClear = boundOfX + boundOfY = 0.0 || Rounding.size (x - y) > boundOfX + boundOfY
            match comparison with
            | _ when not isClear -> None
            | Comparison.Less -> Some(x.Real < y.Real)
            | Comparison.AtMost -> Some(x.Real <= y.Real)
            | Comparison.Equal -> Some(x = y)
            | Comparison.Unequal -> Some(x <> y)
            | Comparison.AtLeast -> Some(x.Real >= y.Real)
            | Comparison.Greater -> Some(x.Real > y.Real)
        if a.Value.Count = 1 || b.Value.Count = 1 || a.Value.Shape = b.Value.Shape then
            let answers = List.init (max a.Value.Count b.Value.Count) at
            if List.contains (Some false) answers then Some false
            elif List.contains None answers then None
            else Some true
        else
            Some false

    let private has (property: Property) (x: Estimate) : bool option =
        let zero = Estimate.exact (Tensor.real [] [| 0.0 |])
        match property with
        | Property.Nonzero -> compares Comparison.Unequal x zero
        | _ when x.Value.Element.IsComplex -> Some false
        | Property.Positive -> compares Comparison.Greater x zero
        | Property.Nonnegative -> compares Comparison.AtLeast x zero
        | _ -> compares Comparison.Equal x (Estimate.exact (Tensor.real x.Value.Shape (Array.map round x.Value.Re)))

    /// Whether a model with these values could meet the guard. A test of values holds only where it is true,
    /// but it also fails where the truth is not known, which is wherever an operand is no constant.
    /// Raises `IllFormedException` if a part of the guard has no meaning.
    let allows (case: Case) (bound: Bindings) (guard: Guard) : bool =
        let estimate (pattern: Pattern) =
            Estimate.evaluate (fun _ -> true) (input case) (Bindings.instantiate bound pattern)
        let isConstant (pattern: Pattern) =
            natures case pattern |> List.forall (fun nature -> nature.IsConstant || nature.IsLiteral)
        let rec may (answer: bool) (guard: Guard) =
            match guard with
            | Guard.Not inner -> may (not answer) inner
            | Guard.And(a, b) -> if answer then may true a && may true b else may false a || may false b
            | Guard.Or(a, b) -> if answer then may true a || may true b else may false a && may false b
            | Guard.Is(Property.Constant, operand) -> isConstant operand = answer
            | Guard.Is(Property.Fixed, operand) -> List.contains Nature.Variable (natures case operand) <> answer
            | Guard.Is((Property.Real | Property.Complex | Property.Scalar), _)
            | Guard.SameShape _
            | Guard.Always -> Bindings.holds bound guard = answer
            | Guard.Is(property, operand) ->
                not (answer || isConstant operand) || has property (estimate operand) = Some answer
            | Guard.Compare(_, a, b) when not (isConstant a && isConstant b) -> not answer
            | Guard.Compare(comparison, a, b) ->
                let x, y = estimate a, estimate b
                x.Value.Element.IsReal && y.Value.Element.IsReal && compares comparison x y = Some answer
        may true guard
