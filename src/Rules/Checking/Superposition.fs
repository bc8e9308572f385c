namespace Termwise.Rules

open Termwise.Core

/// A term that two rules both rewrite, the first at its root, and what each makes of it.
[<NoComparison; NoEquality>]
type internal CriticalPair = { Term: Pattern; Guard: Guard; ByOuter: Pattern; ByInner: Pattern }

/// Finds critical pairs by unifying one rule's left side with a part of another's.
/// Sums and products unify in any order, operand for operand.
module internal Superposition =
    [<NoComparison; NoEquality>]
    type private Unifier = { Operands: Map<string, Pattern>; Lists: Map<string, AttributePattern> }

    let rec private list (unifier: Unifier) (name: string) : AttributePattern =
        match unifier.Lists.TryFind name with
        | Some(AttributePattern.Name other) -> list unifier other
        | found -> defaultArg found (AttributePattern.Name name)

    /// A guard may read a list as an operand, and must follow it to its new name.
    let rec private apply (unifier: Unifier) (pattern: Pattern) : Pattern =
        let operand (name: string) =
            match unifier.Operands.TryFind name, list unifier name with
            | Some bound, _ -> apply unifier bound
            | None, AttributePattern.Name other -> Pattern.Name other
            | None, _ -> Pattern.Name name
        Patterns.substitute operand (list unifier) pattern

    let private unifyLists (a: AttributePattern) (b: AttributePattern) (unifier: Unifier) : Unifier option =
        match a, b with
        | _ when a = b -> Some unifier
        | other, AttributePattern.Name name
        | AttributePattern.Name name, other when other.IsName || other.IsGiven ->
            Some { unifier with Lists = unifier.Lists.Add(name, other) }
        | _ -> None

    let rec private unify (a: Pattern) (b: Pattern) (unifier: Unifier) : seq<Unifier> =
        match apply unifier a, apply unifier b with
        | a, b when a = b -> Seq.singleton unifier
        | other, (Pattern.Name name as bare)
        | (Pattern.Name name as bare), other ->
            if List.contains bare (Pattern.parts other) then
                Seq.empty
            else
                Seq.singleton { unifier with Operands = unifier.Operands.Add(name, other) }
        | Pattern.Operation(kind, first, xs), Pattern.Operation(other, second, ys) when
            Op.head kind = Op.head other
            && (Op.covers kind other || Op.covers other kind)
            && xs.Length = ys.Length
            ->
            let inAnyOrder = (kind.IsAdd || kind.IsMultiply) && xs.Length <= 4
            unifyLists first second unifier |> Option.toList |> Seq.collect (unifyAll inAnyOrder xs ys)
        | _ -> Seq.empty

    and private unifyAll (inAnyOrder: bool) (xs: Pattern list) (ys: Pattern list) (unifier: Unifier) : seq<Unifier> =
        match xs with
        | [] -> Seq.singleton unifier
        | x :: rest ->
            seq { 0 .. (if inAnyOrder then ys.Length - 1 else 0) }
            |> Seq.collect (fun index ->
                unify x ys[index] unifier |> Seq.collect (unifyAll inAnyOrder rest (List.removeAt index ys)))

    /// Each operation in a pattern, with the way to put another in its place.
    let rec private places (pattern: Pattern) : (Pattern * (Pattern -> Pattern)) list =
        match pattern with
        | Pattern.Operation(kind, attribute, operands) -> [
            pattern, id
            for index, operand in List.indexed operands do
                for part, put in places operand do
                    part, (fun other -> Pattern.Operation(kind, attribute, List.updateAt index (put other) operands))
          ]
        | _ -> []

    /// `atRoot` tells whether the inner rule may take the whole term too.
    let criticalPairs (atRoot: bool) (outer: Rewrite) (inner: Rewrite) : CriticalPair list =
        let apart =
            Patterns.substitute (fun name -> Pattern.Name(name + "_")) (fun name -> AttributePattern.Name(name + "_"))
        let candidates =
            places outer.From
            |> List.indexed
            |> List.filter (fun (index, (part, _)) ->
                (atRoot || index > 0) && Rewrite.head part = Rewrite.head inner.From)
        [
            for _, (part, put) in candidates do
                for unifier in
                    unify part (apart inner.From) { Operands = Map.empty; Lists = Map.empty } |> Seq.truncate 1 do
                    {
                        Term = apply unifier outer.From
                        Guard =
                            Patterns.allOf [ outer.Rule.Guard; Patterns.mapGuard apart inner.Rule.Guard ]
                            |> Patterns.mapGuard (apply unifier)
                        ByOuter = apply unifier outer.To
                        ByInner = apply unifier (put (apart inner.To))
                    }
        ]
