/// Spoils each shipped rule in small ways, to see that the checker notices.
module Termwise.Rules.Tests.MutationTests

open System.IO
open System.Numerics
open Termwise.Core
open Termwise.Rules
open Xunit
open Xunit.Abstractions

/// Each pattern that one change makes, at any place in this one.
let rec private anywhere (change: Pattern -> Pattern list) (pattern: Pattern) =
    match pattern with
    | Pattern.Operation(kind, attribute, operands) -> [
        yield! change pattern
        for index, operand in List.indexed operands do
            for other in anywhere change operand do
                Pattern.Operation(kind, attribute, List.updateAt index other operands)
      ]
    | _ -> change pattern

let private negated (pattern: Pattern) =
    Pattern.Operation(Op.multiply, AttributePattern.Given Attr.Absent, [ Pattern.Number -Complex.One; pattern ])

let private flipTerm (pattern: Pattern) =
    match pattern with
    | Pattern.Operation(kind, attribute, first :: second :: rest) when kind.IsAdd -> [
        Pattern.Operation(kind, attribute, first :: negated second :: rest)
      ]
    | _ -> []

let private swap (pattern: Pattern) =
    match pattern with
    | Pattern.Operation(kind, attribute, [ a; b ]) when not (kind.IsAdd || kind.IsMultiply) && a <> b -> [
        Pattern.Operation(kind, attribute, [ b; a ])
      ]
    | _ -> []

let private nudge (pattern: Pattern) =
    match pattern with
    | Pattern.Number value -> [ Pattern.Number(value + Complex.One) ]
    | _ -> []

let rec private conjuncts (guard: Guard) =
    match guard with
    | Guard.Always -> []
    | Guard.And(a, b) -> conjuncts a @ conjuncts b
    | _ -> [ guard ]

/// Each mutant with its kind and its change. Long right sides have many places, of which the first few are taken.
let private mutants (rule: Rule) = [
    let onRight (kind: string) (sides: Pattern list) = [
        for right in List.truncate 3 sides -> kind, "gives " + RulePrinter.pattern right, { rule with Right = right }
    ]
    yield! onRight "flip a sign" (negated rule.Right :: anywhere flipTerm rule.Right)
    yield! onRight "swap operands" (anywhere swap rule.Right)
    yield! onRight "change a constant" (anywhere nudge rule.Right)
    for index, dropped in List.indexed (conjuncts rule.Guard) do
        let rest = conjuncts rule.Guard |> List.removeAt index |> List.fold (fun a b -> Guard.And(a, b)) Guard.Always
        "drop a guard", "without " + RulePrinter.guard dropped, { rule with Guard = rest }
]

type MutationTests(output: ITestOutputHelper) =
    /// A survivor that the prover cannot show is listed in `survivors.txt`, under the reason why it is true.
    [<Fact>]
    member _.``every mutant of a shipped rule is refuted or true, and none is both refuted and proved``() =
        let judge (kind: string, change: string, mutant: Rule) =
            kind, $"{mutant.Name} {change}", Checker.isRefuted 1 Checker.DefaultCases mutant, Checker.isProved mutant
        let judged = Shipped.rules () |> Array.collect (mutants >> Array.ofList) |> Array.Parallel.map judge
        for kind, group in judged |> Array.groupBy (fun (kind, _, _, _) -> kind) do
            let count (test: bool -> bool -> bool) =
                group |> Array.filter (fun (_, _, refuted, proved) -> test refuted proved) |> Array.length
            output.WriteLine
                $"{kind}: {group.Length} mutants, {count (fun refuted _ -> refuted)} refuted, {count (fun _ proved -> proved)} proved"
        let argued = File.ReadAllLines "survivors.txt"
        let wrong = [
            for _, text, refuted, proved in judged do
                if refuted && proved then
                    "proved, but refuted: " + text
                elif not (refuted || proved || Array.contains text argued) then
                    text
        ]
        Assert.True(wrong.IsEmpty, String.concat "\n" wrong)
