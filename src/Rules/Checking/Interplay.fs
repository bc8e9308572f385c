namespace Termwise.Rules

open System.Collections.Generic
open Termwise.Core

/// Rules that go round in a cycle or grow a term without end.
[<NoComparison>]
type Loop = { Rules: string[]; Example: string; Description: string }

/// Two rules that rewrite one term to results which do not meet again.
[<NoComparison>]
type Overlap = { First: string; Second: string; Term: string; ByFirst: string; BySecond: string }

/// How the rules that always fire behave together. Both searches run the real rewriter on example terms.
module Interplay =
    [<Literal>]
    let private Draws = 80

    [<Literal>]
    let private ExamplesOfRule = 12

    [<Literal>]
    let private LongestTerm = 200

    let private alwaysFires (rule: Rule) : bool = rule.Kind.IsDirected || rule.Kind.IsStabilizer

    /// Ever less general things to put in a name's place: an unknown, one whose sign shows, and the value itself.
    let private disguises (claim: Claim) : (string -> Nature -> Tensor -> Node) list =
        let unknown (name: string) (nature: Nature) (value: Tensor) =
            match nature with
            | Nature.Literal -> Draft.constant value
            | Nature.Constant when claim.WantsConstant name || claim.IsExponent name -> Draft.constant value
            | _ when claim.Requires(Property.Fixed, name) -> Draft.parameter name value.Element value.Shape
            | _ -> Case.variable name value
        let signed (name: string) (nature: Nature) (value: Tensor) =
            match unknown name nature value with
            | node when node.IsConstant || not node.IsReal -> node
            | node ->
                Draft.apply (if claim.Requires(Property.Integer, name) then Functions.sign else Functions.cosh) node
        [ unknown; signed; (fun _ _ value -> Draft.constant value) ]

    /// Bindings under which the left side is well-formed and the rewriter sees the guard hold, simplest first.
    let private examples (seed: int) (claim: Claim) : seq<Bindings * Node> =
        let dice = Dice seed
        let tryTerm (bindings: Bindings) =
            try
                if Bindings.holds bindings claim.Guard then
                    Some(bindings, Bindings.instantiate bindings claim.Left)
                else
                    None
            with :? IllFormedException ->
                None
        Seq.init Draws (Generator.tryCase claim dice)
        |> Seq.choose id
        |> Seq.choose (fun case ->
            disguises claim |> List.tryPick (fun disguise -> tryTerm (Case.bindingsBy disguise case)))

    /// The loops and the overlaps in which one of `own` has a part, when they are used together with `others`.
    let search (seed: int) (own: Rule[]) (others: Rule[]) : Loop[] * Overlap[] =
        let all = RuleFile.combine own others
        let book, ownNames = RuleFile.book all, HashSet(own |> Array.map _.Name)
        let loops, seen = List<Loop>(), HashSet<string>()
        let normal (term: Node) =
            let struct (results, state) = Build.runIn (Build.start false) (Rewriting.simplify book [| term |])
            let journal = state.Journal
            for names, warning in Array.zip journal.Loops journal.Warnings do
                if Array.exists ownNames.Contains names && seen.Add(String.concat " " (Array.sort names)) then
                    loops.Add {
                        Rules = names
                        Example = Printer.brief term LongestTerm
                        Description = warning.Split(';')[0]
                    }
            if journal.Loops.Length = 0 then Some results[0] else None
        let rewrites = all |> Array.filter alwaysFires |> Array.map (Rewrite.ofRule >> List.head)
        for rule in own |> Array.filter alwaysFires do
            examples seed (List.head (Claim.Of rule))
            |> Seq.map snd
            |> Seq.distinctBy _.Hash
            |> Seq.truncate ExamplesOfRule
            |> Seq.tryFind (fun term -> (normal term).IsNone)
            |> ignore
        let tryOverlap (outer: Rewrite) (inner: Rewrite) (pair: CriticalPair) =
            let claim = Claim(RuleKind.Directed, false, pair.Term, pair.ByOuter, pair.Guard)
            let result (bindings: Bindings) (term: Node) (side: Pattern) =
                try
                    normal (Draft.widen term.Element term.Shape (Bindings.instantiate bindings side))
                with :? IllFormedException ->
                    None
            examples seed claim
            |> Seq.tryHead
            |> Option.bind (fun (bindings, term) ->
                match result bindings term pair.ByOuter, result bindings term pair.ByInner with
                | Some a, Some b when a.Hash <> b.Hash && not term.IsConstant ->
                    let text (node: Node) = Printer.brief node LongestTerm
                    Some {
                        First = outer.Rule.Name
                        Second = inner.Rule.Name
                        Term = text term
                        ByFirst = text a
                        BySecond = text b
                    }
                | _ -> None)
        let isLooping (rewrite: Rewrite) = loops.Exists(fun loop -> Array.contains rewrite.Rule.Name loop.Rules)
        let overlaps = [|
            for i, outer in Array.indexed rewrites do
                for j, inner in Array.indexed rewrites do
                    if
                        (ownNames.Contains outer.Rule.Name || ownNames.Contains inner.Rule.Name)
                        && not (isLooping outer || isLooping inner)
                    then
                        yield!
                            Superposition.criticalPairs (i < j) outer inner
                            |> List.tryPick (tryOverlap outer inner)
                            |> Option.toList
        |]
        loops.ToArray(), overlaps
