module Termwise.Rules.Tests.RuleFileTests

open Swensen.Unquote
open Termwise.Core
open Termwise.Rules
open Xunit

[<Theory>]
[<InlineData "rule ift-of-ft: ift(ft(z)) => z">]
[<InlineData "rule 2nd-try: a * b + a * c <=> a * (b + c)">]
[<InlineData "rule r: 1 / exp(x) ~> exp(-x) when is_real(x) or not (x > 0 and is_scalar(x))">]
[<InlineData "rule r: rotate(rotate(x, a), b) => rotate(x, a - 2 * b)">]
[<InlineData "rule r: rotate(x, [k, 0]) => shift(x, [k + 1, 0]) when k != 0">]
[<InlineData "rule r: inject(a, b[s])[1:, ::-1, 0] => broadcast(a, shape(b)) when rank(a) == count(b)">]
[<InlineData "rule r: piecewise(c, [-0.5, 1], x, x, [1, 2]) => x">]
[<InlineData "stabilizer log-of-one-plus: log(1 + x) => log1p(x)">]
[<InlineData "derivative atan(x) => 1 / (1 + x^2)">]
[<InlineData "integral power: x^n => x^(n + 1) / (n + 1) when n != -1">]
let ``a rule prints as it was written`` (text: string) = test <@ RulePrinter.rule (Read.rule text) = text @>

[<Fact>]
let ``every shipped rule prints as text that means the same`` () =
    for rule in Shipped.rules () do
        let again = Read.rule (RulePrinter.rule rule)
        Assert.Equal(rule.Left, again.Left)
        Assert.Equal(rule.Right, again.Right)
        Assert.Equal(RulePrinter.guard rule.Guard, RulePrinter.guard again.Guard)

[<Fact>]
let ``a statement goes on in brackets and on indented lines`` () =
    let rules =
        Read.rules "\uFEFF## Heading\r\nrule a: min(x,\rx) # why\r\n\r\n  => x\r\n\twhen 0 < x < 1\nrule b: x + 0 => x"
    test <@ [ for rule in rules -> rule.Name, rule.Origin.Line ] = [ "a", 2; "b", 7 ] @>
    test <@ RulePrinter.guard rules[0].Guard = "0 < x and x < 1" @>

[<Theory>]
[<InlineData("rule r: x * 1 -> x", "1:15 expected '=>', '<=>' or '~>'")>]
[<InlineData("rule r: sin(x) => cos(y)", "1:23 'y' is not on the left side")>]
[<InlineData("rule r: abs(x) => x when is_postive(x)", "1:26 unknown guard 'is_postive'; did you mean 'is_positive'?")>]
[<InlineData("rule r: ln(x) => x", "1:9 unknown function 'ln'; did you mean 'log'?")>]
[<InlineData("rule r: x * 1 => x\nrule r: x + 0 => x", "2:6 there is already a rule named 'r', at test.rule:1:6")>]
[<InlineData("rule r: 0 * x <=> 0", "1:13 both sides of '<=>' need the same names")>]
[<InlineData("rule r: rotate(x, x) => x", "1:19 'x' stands for an operand")>]
[<InlineData("rule r: x[s] => s", "1:17 's' stands for a slice")>]
[<InlineData("rule r: rotate(x, a + a) => x", "1:19 a match cannot find 'a'")>]
[<InlineData("rule r: min(x) => x", "1:9 'min' is called as min(a, b)")>]
[<InlineData("rule r: grad(x, x) => x", "1:9 'grad' is for models")>]
[<InlineData("derivative sin(2 * x) => x", "1:12 the left side of a derivative")>]
[<InlineData("stabilizer r: x + 0 <=> x", "1:21 expected '=>'")>]
[<InlineData("rule r: x + 0 => x if is_real(x)", "1:20 expected")>]
let ``a mistake is placed and explained`` (text: string) (expected: string) =
    Assert.StartsWith(expected, Assert.Single(Read.mistakes Read.rules text))

[<Fact>]
let ``all mistakes are reported at once, even after an unclosed bracket`` () =
    let found =
        Read.mistakes Read.rules "rule a: sin(x => x\nrule b: $ => 1\nrul c: x => x\nrule d: sine(x) => cosine(x)"
    test <@ found |> List.map _.Split(' ').[0] = [ "1:15"; "2:9"; "3:1"; "4:9"; "4:20" ] @>

[<Fact>]
let ``a diagnostic shows the line and a caret`` () =
    let fault = Assert.Throws<TextException>(fun () -> Read.rules "rule r:\tsin(x) => y2" :> obj)
    Assert.Equal(
        "test.rule:1:19: error: 'y2' is not on the left side\n  rule r:\tsin(x) => y2\n         \t          ^",
        fault.Message
    )

[<Fact>]
let ``a user's rule goes first and replaces its namesake`` () =
    let shipped = Shipped.rules ()
    let own = Read.rules $"rule {shipped[3].Name}: x + 0 => x"
    let all = RuleFile.combine own shipped
    test <@ all.Length = shipped.Length && all[0].Name = shipped[3].Name && not all[0].Origin.IsShipped @>
    test <@ (Read.rule "derivative sin(x) => cos(x)").Name = "derivative-sin" && not all[1].Kind.IsDerivative @>
