module Termwise.Rules.Tests.CheckerTests

open System.IO
open Swensen.Unquote
open Termwise.Core
open Termwise.Rules
open Xunit

let private names (rules: Rule[]) = TheoryData<string>(rules |> Array.map _.Name)

let private named (name: string) (rules: Rule[]) = rules |> Array.find (fun rule -> rule.Name = name)

let private check (text: string) = Checker.check 1 Checker.DefaultCases (Read.rule text)

let private sound = Read.rules (File.ReadAllText "sound.rule")

let private unsound = Read.rules (File.ReadAllText "unsound.rule")

let shippedNames () = names (Shipped.rules ())

let soundNames () = names sound

let unsoundNames () = names unsound

let private assertPasses (finding: Finding) =
    if finding.Verdict > Verdict.Tested then
        Assert.Fail $"%A{finding.Verdict}: %A{finding.Counterexample} %A{finding.Notes}"

[<Theory; MemberData(nameof shippedNames)>]
let ``a shipped rule is sound`` (name: string) = assertPasses (Checker.check 1 200 (named name (Shipped.rules ())))

[<Fact>]
let ``at least half of the shipped rules are proved`` () =
    let proved = Shipped.rules () |> Array.filter Checker.isProved
    Assert.InRange(2 * proved.Length, Shipped.rules().Length, 2 * Shipped.rules().Length)

[<Fact>]
let ``the shipped rules do not loop`` () = Assert.Empty(fst (Interplay.search 1 (Shipped.rules ()) [||]))

[<Theory; MemberData(nameof soundNames)>]
let ``a true rule passes`` (name: string) =
    let finding = Checker.check 2 400 (named name sound)
    assertPasses finding
    Assert.True(finding.Verdict = Verdict.Proved || not (name.StartsWith "proved"))

[<Theory; MemberData(nameof unsoundNames)>]
let ``a false rule is refuted, and is not proved`` (name: string) =
    Assert.True(Checker.isRefuted 3 Checker.DefaultCases (named name unsound))
    Assert.False(Checker.isProved (named name unsound))

[<Theory>]
[<InlineData "rule r: sin(x) => 0 when is_real(x) and is_complex(x)">]
[<InlineData "rule r: log(-exp(x)) => 0">]
[<InlineData "rule r: sin(ft(x)) => 0">]
[<InlineData "rule r: x + y => x when is_positive(y) and y < 0">]
let ``a rule that no case meets is untested`` (text: string) = Assert.Equal(Verdict.Untested, (check text).Verdict)

[<Fact>]
let ``a counterexample is small and round, and its model reproduces it`` () =
    let found = (check "rule r: sqrt(x^2) => x").Counterexample.Value
    test
        <@
            (found.Values, found.Left, found.Right) = ([| "x", "-1" |], "1", "-1")
            && Read.value found.Model = 2.0
        @>

[<Fact>]
let ``shapes and amounts shrink too`` () =
    let found = (check "rule r: shift(shift(x, a), b) => shift(x, a + b)").Counterexample.Value
    test
        <@
            List.contains (Map(found.Values).["x"]) [ "[1]"; "[0, 1]"; "[1, 0]" ]
            && Read.value found.Model = 1.0
        @>

[<Theory>]
[<InlineData("rule r: ft(s * x) => s * ft(x)", "is_scalar(s)")>]
[<InlineData("rule r: sum(a + b) => sum(a) + sum(b)", "same_shape(a, b)")>]
[<InlineData("rule r: sqrt(x^2) => x", "is_positive(x)")>]
[<InlineData("rule r: dot(a, b) => dot(b, a)", "is_real(a) and is_real(b)")>]
let ``a guard that mends a rule is suggested`` (text: string) (guard: string) =
    Assert.Contains(guard, (check text).Suggestions)

[<Fact>]
let ``a wider domain is noted`` () =
    test
        <@
            (check "rule r: exp(log(x)) => x").Notes.Length = 1
            && Array.isEmpty (check "rule r: log(exp(x)) => x").Notes
        @>

[<Fact>]
let ``one seed gives one finding`` () =
    let text = "rule r: norm(a + b) => norm(a) + norm(b)"
    test <@ (check text).Counterexample = (check text).Counterexample @>

let private loops (others: Rule[]) (text: string) = [
    for loop in fst (Interplay.search 1 (Read.rules text) others) -> List.sort (List.ofArray loop.Rules)
]

[<Fact>]
let ``cycles and endless growth are found`` () =
    test <@ loops [||] "rule a: tan(x) => sin(x) / cos(x)\nrule b: sin(x) / cos(x) => tan(x)" = [ [ "a"; "b" ] ] @>
    test <@ loops [||] "rule a: sin(x) => 2 * sin(x / 2) * cos(x / 2)" = [ [ "a" ] ] @>
    test
        <@
            loops
                [||]
                "rule a: log(x * y) => log(x) + log(y) when is_positive(x)\nrule b: log(x) + log(y) => log(x * y)" = [
                [ "a"; "b" ]
            ]
        @>
    Assert.Empty(loops [||] "rule a: tan(x) <=> sin(x) / cos(x)")

[<Fact>]
let ``a loop through a shipped rule is found only with the shipped rules`` () =
    let text = "rule unfold: log1p(x) => log(1 + x)"
    Assert.Empty(loops [||] text)
    test <@ loops (Shipped.rules ()) text = [ [ "log-of-one-plus"; "unfold" ] ] @>

[<Fact>]
let ``an overlap is noted unless its results meet again`` () =
    let overlaps (text: string) = [
        for found in snd (Interplay.search 1 (Read.rules text) [||]) -> found.First, found.Second
    ]
    let apart = "rule a: log(exp(x)) => x\nrule b: exp(x + y) => exp(x) * exp(y)"
    test <@ overlaps apart = [ "a", "b" ] @>
    Assert.DoesNotContain(("a", "b"), overlaps (apart + "\nrule c: log(exp(x) * exp(y)) => x + y"))
