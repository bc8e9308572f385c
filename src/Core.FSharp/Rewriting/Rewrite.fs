namespace Termwise.Core

open System

/// How far a rule may depart from the written order to bring its operands together.
/// What it may not regroup at will, it may still gather where the `Chain` allows that.
[<Struct>]
type Licence = {
    Sums: bool
    /// It may also take a division for a product with a reciprocal.
    Products: bool
    /// It sees a product's numbers as one, though that rounds.
    Numbers: bool
}

/// One direction of a rule, made ready for matching.
[<NoComparison; ReferenceEquality>]
type Rewrite = {
    Rule: Rule
    /// Flat, with a divisor `b` as `b^-1`, and the operands of sums and products in the order in which to match them.
    From: Pattern
    To: Pattern
    Licence: Licence
    /// Where `From` is a sum or a product: the operands to find in a chain, and what takes their place, if anything.
    Sought: Pattern list
    Put: Pattern option
    /// The `Op.bit` of each head that must be among a subject's operands, and among theirs.
    OperandHeads: uint64
    DeeperHeads: uint64
    /// The level of a call that it makes of parts with lower ones, or 0. Such a rule would close again what is opened.
    Names: int
}

module Rewrite =
    let operands (pattern: Pattern) : Pattern list =
        match pattern with
        | Pattern.Operation(_, _, operands) -> operands
        | _ -> []

    /// The head that a subject must have, unless several will do.
    let head (pattern: Pattern) : string option =
        match pattern with
        | Pattern.Number _ -> Some(Op.head (Constant(Numerics.Complex.Zero, Real, [])))
        | Pattern.Operation(kind, _, _) -> Some(Op.head kind)
        | _ -> None

    /// `-b` also matches a negative number, which is no product.
    let isNegatedName (pattern: Pattern) : bool =
        match pattern with
        | Pattern.Operation(Arithmetic Multiply, _, [ Pattern.Number sign; Pattern.Name _ ]) ->
            sign = -Numerics.Complex.One
        | _ -> false

    /// Each name on whose value a pattern depends, as often as it does.
    let rec mentions (pattern: Pattern) : string list =
        match pattern with
        | Pattern.Name name -> [ name ]
        | _ -> List.collect mentions (operands pattern)

    let rec private size (pattern: Pattern) : int = 1 + List.sumBy size (operands pattern)

    let private plain (kind: Op) (operands: Pattern list) : Pattern =
        Pattern.Operation(kind, AttributePattern.Given Attr.Absent, operands)

    let private numberOf (pattern: Pattern) : Numerics.Complex option =
        match pattern with
        | Pattern.Number value -> Some value
        | _ -> None

    let private folded (pattern: Pattern) : Pattern =
        match pattern with
        | Pattern.Operation(kind, _, operands) when
            Op.isPointwise kind && List.forall (numberOf >> Option.isSome) operands
            ->
            try
                match Numbers.fold (Bindings.instantiate [] pattern) with
                | Draft.Uniform value -> Pattern.Number value
                | _ -> pattern
            with :? IllFormedException ->
                pattern
        | _ -> pattern

    /// Numbers narrow the search most and bare names least.
    let private matchingOrder (pattern: Pattern) : int =
        match pattern with
        | Pattern.Number _ -> Int32.MinValue
        | _ -> -(size pattern)

    /// The pattern in the form in which a `Chain` shows the same text in a model.
    let rec flatten (pattern: Pattern) : Pattern =
        match pattern with
        | Pattern.Operation(Arithmetic Divide, _, [ above; below ]) ->
            let divisor = plain Op.power [ below; Pattern.Number -Numerics.Complex.One ]
            flatten (
                if numberOf above = Some Numerics.Complex.One then divisor else plain Op.multiply [ above; divisor ]
            )
        | Pattern.Operation(Arithmetic(Add _ | Multiply) as kind, attribute, written) ->
            let spliced =
                written
                |> List.map flatten
                |> List.collect (fun x -> if head x = Some(Op.head kind) then operands x else [ x ])
            let merged =
                match List.choose numberOf spliced with
                | _ :: _ :: _ as numbers when kind.IsMultiply ->
                    Pattern.Number(List.reduce Scalar.times numbers) :: List.filter (numberOf >> Option.isNone) spliced
                | _ -> spliced
            match merged with
            | [ only ] -> only
            | _ -> folded (Pattern.Operation(kind, attribute, List.sortBy matchingOrder merged))
        | Pattern.Operation(kind, attribute, written) ->
            folded (Pattern.Operation(kind, attribute, List.map flatten written))
        | _ -> pattern

    let rec private holdsLinearMap (pattern: Pattern) : bool =
        match pattern with
        | Pattern.Operation((Transform _ | Contract { IsTotal = false }), _, _) -> true
        | Pattern.Operation(kind, _, factors) -> kind.IsMultiply && List.exists holdsLinearMap factors
        | _ -> false

    /// A user's rule regroups as it likes, since they asked for it. A shipped one has only the freedoms that the manual
    /// lists: to cancel, and to merge linear maps. A stabiliser's result is in range where its factors need not be.
    let private licence (rule: Rule) (from: Pattern) (target: Pattern) : Licence =
        let isOwn = not rule.Origin.IsShipped || rule.Kind.IsIntegral
        let cancels = not (List.except (mentions target) (mentions from)).IsEmpty
        let merges = head from = Some(Op.head Op.add) && List.forall holdsLinearMap (operands from)
        {
            Sums = isOwn || cancels || merges
            Products = isOwn || cancels || rule.Kind.IsStabilizer
            Numbers = isOwn
        }

    /// A name that only rides along, as `x` does in `0 + x => x`, stays where it is, and nothing is regrouped for it.
    let private withoutPassenger (rule: Rule) (from: Pattern) (target: Pattern) : Pattern list * Pattern option =
        let rides (name: string) =
            rule.Origin.IsShipped
            && not (List.contains name (Guard.patterns rule.Guard |> List.collect mentions))
        match operands from, (if head target = head from then operands target else [ target ]) with
        | [ sought; Pattern.Name name ], ([ Pattern.Name kept ] | [ _; Pattern.Name kept ] as parts) when
            name = kept
            && rides name
            && not (List.contains name (List.collect mentions (sought :: List.truncate (parts.Length - 1) parts)))
            ->
            [ sought ], List.tryHead (List.truncate (parts.Length - 1) parts)
        | sought, _ -> sought, Some target

    let private headBits (patterns: Pattern list) : uint64 =
        patterns |> List.choose head |> List.fold (fun bits head -> bits ||| Op.bit head) 0UL

    let private direction (rule: Rule) (flat: Pattern) (target: Pattern) : Rewrite =
        let level = Pattern.level target
        let certain = operands flat |> List.filter (isNegatedName >> not)
        let sought, put =
            match flat with
            | Pattern.Operation(Arithmetic(Add _ | Multiply), _, _) -> withoutPassenger rule flat target
            | _ -> [], Some target
        {
            Rule = rule
            From = flat
            To = target
            Licence = licence rule flat target
            Sought = sought
            Put = put
            OperandHeads = headBits certain
            DeeperHeads = headBits (certain |> List.collect operands |> List.filter (isNegatedName >> not))
            Names = if level > 0 && level > Pattern.level flat then level else 0
        }

    /// A divisor is no node of its own, so a rule about `b^-1` also looks for it in products.
    let private forDivisors (rewrite: Rewrite) : Rewrite list =
        match rewrite.From with
        | Pattern.Operation(Arithmetic Power, _, [ _; exponent ]) when
            rewrite.Licence.Products && numberOf exponent |> Option.forall ((=) -Numerics.Complex.One)
              ->
              [ direction rewrite.Rule (plain Op.multiply [ rewrite.From ]) rewrite.To ]
        | _ -> []

    let ofRule (rule: Rule) : Rewrite list =
        let directions = [
            direction rule (flatten rule.Left) rule.Right
            if rule.Kind.IsReversible then
                direction rule (flatten rule.Right) rule.Left
        ]
        if rule.Kind.IsIntegral then directions else directions @ List.collect forDivisors directions
