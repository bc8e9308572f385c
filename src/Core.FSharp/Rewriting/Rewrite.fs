namespace Termwise.Core

open System

/// One direction of a rule, made ready for matching.
[<NoComparison; ReferenceEquality>]
type Rewrite = {
    Rule: Rule
    /// Flat, with the operands of sums and products in the order in which to match them.
    From: Pattern
    To: Pattern
    /// One bit for each head that must be among a subject's operands, and among theirs.
    OperandHeads: uint64
    DeeperHeads: uint64
}

module Rewrite =
    let operands (pattern: Pattern) : Pattern list =
        match pattern with
        | Pattern.Operation(_, _, operands) -> operands
        | _ -> []

    /// The head that a subject must have, unless several will do.
    let head (pattern: Pattern) : string option =
        match pattern with
        | Pattern.Number _ -> Some(Op.head (Draft.number 0.0).Op)
        | Pattern.Operation(kind, _, _) -> Some(Op.head kind)
        | _ -> None

    /// `-b` also matches a negative number, which is no product.
    let isNegatedName (pattern: Pattern) : bool =
        match pattern with
        | Pattern.Operation(Arithmetic Multiply, _, [ Pattern.Number sign; Pattern.Name _ ]) ->
            sign = -Numerics.Complex.One
        | _ -> false

    let rec private size (pattern: Pattern) : int = 1 + List.sumBy size (operands pattern)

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
                match Normal.foldConstants (Bindings.instantiate [] pattern) with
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

    /// The pattern in the form that `Normal.asWritten` gives the same text in a model.
    let rec flatten (pattern: Pattern) : Pattern =
        match pattern with
        | Pattern.Operation((Arithmetic(Add | Multiply) as kind), attribute, written) ->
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

    let private headBits (patterns: Pattern list) : uint64 =
        patterns |> List.choose head |> List.fold (fun bits head -> bits ||| Op.bit head) 0UL

    let private direction (rule: Rule) (from: Pattern) (target: Pattern) : Rewrite =
        let flat = flatten from
        let certain = operands flat |> List.filter (isNegatedName >> not)
        {
            Rule = rule
            From = flat
            To = target
            OperandHeads = headBits certain
            DeeperHeads = headBits (certain |> List.collect operands |> List.filter (isNegatedName >> not))
        }

    let ofRule (rule: Rule) : Rewrite list =
        let forward = direction rule rule.Left rule.Right
        if rule.Kind = RuleKind.Reversible then
            [ forward; direction rule rule.Right rule.Left ]
        else
            [ forward ]
