namespace Termwise.Rules

open System
open System.Globalization
open Termwise.Core

/// A case in which a rule is wrong. The right side's node and value are missing if it is ill-formed.
[<NoComparison; NoEquality>]
type internal Failure = { Case: Case; Reason: string; Left: Node * Tensor; Right: (Node * Tensor) option }

[<RequireQualifiedAccess; NoComparison; NoEquality>]
type internal Ruling =
    /// The left side is ill-formed, or the guard does not hold.
    | Excluded
    /// Overflow, underflow or rounding hides the answer.
    | Unsure
    /// The left side has no value. Does the right one?
    | Undefined of isWider: Lazy<bool>
    | Agrees
    | Fails of Failure

/// Holds the two sides of a claim against each other, one case at a time.
[<Sealed>]
type internal Judge(claim: Claim) =
    /// Bounds are rigorous but for the maths library's last digits, and this is the allowance for those.
    static let margin = 4.0
    /// Agreement counts only where the bounds would have shown a mistake of this relative size.
    static let sharpness = 1e-7

    static let isDyadic (number: float) = abs number < 1e15 && Double.IsInteger(number * 1048576.0)

    static let isShortDecimal (number: float) =
        isDyadic number
        || Double.Parse(number.ToString("E9", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture) = number

    static let rec widest (node: Node) =
        node.Operands |> Array.fold (fun most operand -> max most (widest operand)) node.Count

    let mutable work = 0L

    let hasDecimals = claim.Numbers |> Array.exists (fun number -> isShortDecimal number && not (isDyadic number))

    let scalars =
        "x" :: Patterns.names claim.Left
        |> List.map (fun name -> name, Binding.Operand(Draft.variable name Real []))

    let antiderivative =
        lazy
            (let primitive = Bindings.instantiate scalars claim.Right
             primitive, Build.run (Forward.formally (Shipped.book ()) (Draft.variable "x" Real []) primitive))

    /// Why the right side cannot stand in the left side's place, whatever their values.
    let misfit (left: Node) (right: Node) =
        if not right.IsScalar && right.Shape <> left.Shape then
            Some $"the left side is {Shape.describe left.Shape} and the right side is {Shape.describe right.Shape}"
        elif left.IsReal && not right.IsReal then
            Some "the left side is real and the right side is complex"
        else
            None

    /// Whether some elements differ by more than rounding explains, and whether the bounds were sharp.
    let compare (slack: float) (left: Estimate) (right: Estimate) =
        let mutable differs, isSharp = false, true
        for index in 0 .. left.Value.Count - 1 do
            let struct (a, boundOfA), struct (b, boundOfB) = left.At index, right.At index
            let scale, bound = max (Rounding.size a) (Rounding.size b), boundOfA + boundOfB
            if not (Double.IsFinite bound) then
                isSharp <- false
            elif a <> b then
                let allowed = margin * (bound + Rounding.Epsilon * scale) + slack * max 1.0 scale + Rounding.Smallest
                differs <-
                    differs
                    || not (Numerics.Complex.IsFinite a && Numerics.Complex.IsFinite b)
                    || Rounding.size (a - b) > allowed
            isSharp <- isSharp && bound <= sharpness * max 1.0 scale
        differs, isSharp

    /// An antiderivative is owed only where the integrand is defined all round the point.
    let isInterior (isExact: float -> bool) (case: Case) (left: Node) =
        let input (name: string) =
            let given = Case.input case name
            if name = "x" then { given with Bounds = [| 1e-9 * max 1e-3 (abs given.Value.Re[0]) |] } else given
        (Estimate.evaluate isExact input left).IsKnown

    let judge (isExact: float -> bool) (slack: float) (case: Case) (bindings: Bindings) (left: Node) =
        let estimate (root: Node) =
            work <- work + int64 (widest root)
            Estimate.evaluate isExact (Case.input case) root
        let expected =
            match claim.Kind with
            | RuleKind.Derivative position -> NumericalSlope.estimate left position (Array.map estimate left.Operands)
            | _ -> estimate left
        let fails (reason: string) (right: (Node * Tensor) option) =
            Ruling.Fails { Case = case; Reason = reason; Left = left, expected.Value; Right = right }
        let right =
            try
                Ok(
                    if claim.Kind.IsIntegral then
                        snd antiderivative.Value
                    else
                        Bindings.instantiate bindings claim.Right
                )
            with :? IllFormedException as fault ->
                Error fault.Message
        match right with
        | _ when expected.IsUndefined ->
            Ruling.Undefined(
                lazy
                    (not claim.Kind.IsIntegral
                     && right
                        |> Result.exists (fun node -> widest node <= Estimate.MostElements && (estimate node).IsKnown))
            )
        | _ when not expected.IsKnown || claim.Kind.IsIntegral && not (isInterior isExact case left) -> Ruling.Unsure
        | Error reason -> fails $"the right side is ill-formed: {reason}" None
        | Ok node ->
            let found = estimate node
            let fails (reason: string) = fails reason (Some(node, found.Value))
            match misfit left node with
            | Some reason -> fails reason
            | None when claim.Kind.IsIntegral && (estimate (fst antiderivative.Value)).IsUndefined ->
                fails "the antiderivative is not defined where the integrand is"
            | None when found.IsUndefined && not claim.Kind.IsIntegral ->
                fails "the right side is not defined where the left side is"
            | None ->
                match compare slack expected found with
                | true, _ when claim.Kind.IsDerivative -> fails "the right side is not the slope that differences give"
                | true, _ when claim.Kind.IsIntegral -> fails "the slope of the right side is not the left side"
                | true, _ -> fails "the sides differ"
                | false, isSharp -> if isSharp then Ruling.Agrees else Ruling.Unsure

    /// Such an exponent cannot be bound as a constant, so a complex base would seem to lack a whole one.
    let isHugeExponent (name: string, _: Nature, value: Tensor) =
        claim.IsExponent name && Array.forall Double.IsInteger value.Re && not (Estimate.isPlain value)

    /// A number such as 0.1 is first taken for a rounded tenth. That blurs a kink at 0.1, so a case which it leaves
    /// open is tried again with the double itself, and then only a gross difference counts.
    let judgeAdmitted (case: Case) (bindings: Bindings) =
        let left = Bindings.instantiate (if claim.Kind.IsIntegral then scalars else bindings) claim.Left
        match judge isDyadic 0.0 case bindings left with
        | Ruling.Unsure when hasDecimals ->
            match judge isShortDecimal 1e-3 case bindings left with
            | Ruling.Fails failure -> Ruling.Fails failure
            | _ -> Ruling.Unsure
        | ruling -> ruling

    /// An integral's right side, and its derivative in `x`. Raises `IllFormedException` if there is none.
    member _.Antiderivative: Node * Node = antiderivative.Value

    /// The slope of a derivative's left side, as its body gives it for real operands.
    member _.SlopeOfBody(position: int) : Node =
        let call = Bindings.instantiate scalars claim.Left
        Build.run (Forward.formally (Shipped.book ()) call.Operands[position] (Calls.inlined call))

    /// The elements of the largest array in each evaluation so far.
    member _.Work: int64 = work

    member _.Try(case: Case) : Ruling =
        try
            let bindings = Case.bindings claim case
            if List.exists isHugeExponent (Case.operands case) || not (Case.allows case bindings claim.Guard) then
                Ruling.Excluded
            else
                judgeAdmitted case bindings
        with :? IllFormedException ->
            Ruling.Excluded
