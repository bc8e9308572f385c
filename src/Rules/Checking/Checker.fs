namespace Termwise.Rules

open Termwise.Core

type Verdict =
    | Proved = 0
    | Tested = 1
    | Refuted = 2
    | Untested = 3

/// What checking one rule found.
[<NoComparison>]
type Finding = {
    Rule: Rule
    Verdict: Verdict
    /// The cases that met the guard and the domain, in the direction that had fewest.
    Cases: int
    Counterexample: Counterexample option
    /// Guards, each of which makes a refuted rule pass.
    Suggestions: string[]
    Notes: string[]
}

/// Tells whether rules are sound.
module Checker =
    [<Literal>]
    let DefaultCases = 1000

    /// Guards in the order in which to try them: on fewer names before more, and of types before those of values.
    let private simpleGuards (claim: Claim) (names: string list) : Guard list list =
        let pairs = [
            for a, b in List.allPairs names names do
                if a < b then
                    [ a; b ]
        ]
        let all (groups: string list list) (property: Property) = [
            for group in groups do
                if not property.IsInteger || List.forall claim.IsExponent group then
                    Patterns.allOf [ for name in group -> Guard.Is(property, Pattern.Name name) ]
        ]
        let alike (group: string list) =
            Patterns.allOf [ for a, b in List.pairwise group -> Guard.SameShape(Pattern.Name a, Pattern.Name b) ]
        let everyName = if names.Length > 2 then [ names ] else []
        [
            for groups, shaped in [ List.map List.singleton names, pairs; pairs, everyName; everyName, [] ] do
                all groups Property.Real @ List.map alike shaped
                List.collect (all groups) [
                    Property.Nonzero
                    Property.Nonnegative
                    Property.Positive
                    Property.Integer
                    Property.Scalar
                ]
        ]

    let private suggestions (seed: int) (claims: Claim list) (claim: Claim) (failure: Failure) : string[] =
        let names = [
            for name, nature, _ in Case.operands failure.Case do
                if not nature.IsLiteral then
                    name
        ]
        let passes (guarded: Claim) =
            let tested = Tester.run seed DefaultCases false guarded
            tested.Failure.IsNone && tested.IsEnough
        let mends (guard: Guard) =
            not (Case.allows failure.Case (Case.bindings claim failure.Case) guard)
            && claims |> List.forall (fun each -> passes (each.With guard))
        simpleGuards claim (List.truncate 6 names)
        |> Seq.map (Seq.filter mends >> Seq.truncate 3 >> Seq.map RulePrinter.guard >> Array.ofSeq)
        |> Seq.tryFind (fun found -> found.Length > 0)
        |> Option.defaultValue [||]

    /// Whether the random tests find a counterexample. It is the quick part of `check`.
    let isRefuted (seed: int) (cases: int) (rule: Rule) : bool =
        Claim.Of rule |> List.exists (fun claim -> (Tester.run seed cases false claim).Failure.IsSome)

    /// Whether an exact argument shows the rule, with no help from the tests.
    let isProved (rule: Rule) : bool = Claim.Of rule |> List.forall Prover.proves

    /// Tests a rule on this many cases in each direction, and tries to prove it if it passes.
    let check (seed: int) (cases: int) (rule: Rule) : Finding =
        let claims = Claim.Of rule
        let tests = claims |> List.map (Tester.run seed cases true)
        let fewest = tests |> List.map _.Cases |> List.min
        let finding (verdict: Verdict) (notes: string list) = {
            Rule = rule
            Verdict = verdict
            Cases = fewest
            Counterexample = None
            Suggestions = [||]
            Notes = Array.ofList notes
        }
        match
            tests
            |> List.indexed
            |> List.tryPick (fun (index, tested) -> tested.Failure |> Option.map (fun found -> index, found))
        with
        | Some(index, failure) -> {
            finding Verdict.Refuted [] with
                Counterexample = Some(Counterexample.describe claims[index] (index = 1) failure)
                Suggestions = suggestions seed claims claims[index] failure
          }
        | None when not (List.forall _.IsEnough tests) ->
            finding Verdict.Untested [
                $"only {fewest} cases met the guard and made the left side well-formed and defined"
            ]
        | None ->
            let notes = [
                if List.exists _.IsWider tests then
                    "it widens the domain: the right side has a value in places where the left side has none"
            ]
            finding (if isProved rule then Verdict.Proved else Verdict.Tested) notes

    /// Checks rules side by side. The findings do not depend on the number of threads.
    let checkAll (seed: int) (cases: int) (rules: Rule[]) : Finding[] = Array.Parallel.map (check seed cases) rules

    /// The findings of those rules that the tests refute. The others cost no proof.
    let refutations (seed: int) (rules: Rule[]) : Finding[] =
        rules |> Array.Parallel.filter (isRefuted seed DefaultCases) |> checkAll seed DefaultCases
