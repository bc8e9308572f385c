module Core.Tests.MatchingTests

open Swensen.Unquote
open Termwise.Core
open Termwise.Rules
open Xunit

let private only (rule: string) = {
    settings with
        Rules = RuleFile.book (RuleFile.parse [| Source("own.rule", "rule r: " + rule) |])
}

/// The rules here need not be true: `atan` marks what matched.
[<Theory>]
[<InlineData("sinh(e) + cosh(e) => atan(e)", "cosh(x) + (y + sinh(x))", "y + atan(x)")>]
[<InlineData("sinh(e) + cosh(e) => atan(e)", "cosh(x) + sinh(y)", "cosh(x) + sinh(y)")>]
[<InlineData("log(exp(e) * f) => atan(f)", "log(x * exp(t) * y)", "atan(x * y)")>]
[<InlineData("sin(e - f) => atan(f)", "sin(x - 2 * y)", "atan(2 * y)")>]
[<InlineData("sin(e / f) => atan(f)", "sin(x / y)", "atan(y)")>]
[<InlineData("sin(e) / cos(e) => atan(e)", "y * sin(x) * t / cos(x)", "y * t * atan(x)")>]
[<InlineData("1 / cosh(e) => atan(e)", "y / cosh(x) + 1 / cosh(t) + cosh(p)^-1", "y * atan(x) + atan(t) + atan(p)")>]
[<InlineData("sin(e^n) => atan(n)", "y * sin(1 / x)", "y * atan(-1)")>]
[<InlineData("sin(2 * e / 3) => atan(e)", "sin(x / 3 * 2)", "atan(x)")>]
[<InlineData("sinh(e) + cosh(e) => atan(e)", "cosh(x * y * t) + sinh(t * y * x)", "atan(t * y * x)")>]
[<InlineData("sinh(e) + cosh(e) => atan(e)", "(y - t) + (cosh(x) + (p - q)) + sinh(x)", "(y - t) + (p - q) + atan(x)")>]
[<InlineData("sin(0 * e) => 7", "sin(0 * u)", "broadcast(7, [4])")>]
[<InlineData("rotate(e, k) + rotate(f, k) => atan(e)",
             "rotate(u, [1]) + rotate(v, [2])",
             "rotate(u, [1]) + rotate(v, [2])")>]
[<InlineData("rotate(rotate(e, j), k) => shift(e, j + k)", "rotate(rotate(u, [1]), [1])", "shift(u, [2])")>]
[<InlineData("sin(e[k]) => atan(e)[k]", "sin(a[1:, 2])", "atan(a)[1:, 2]")>]
[<InlineData("abs(e) => atan(e) when is_positive(e)", "abs(exp(x) + y^2) + abs(y^2)", "atan(exp(x) + y^2) + abs(y^2)")>]
[<InlineData("sin(e) => atan(e) when is_fixed(e)", "sin(p) + sin(x)", "atan(p) + sin(x)")>]
[<InlineData("e^n => atan(e) when n > 2", "x^3 + y^2 + t^p", "atan(x) + y^2 + t^p")>]
let ``A pattern matches what the language says`` (rule: string) (text: string) (expected: string) =
    let unruled = only "tan(tan(e)) => e"
    show (simplifyWith (only rule) (parse text)) =! show (simplifyWith unruled (parse expected))

[<Fact>]
let ``Partners find each other in a sum of thousands of terms`` () =
    let squared f k = Draft.power 2.0 (Draft.apply f (Draft.variable $"x{k}" Real []))
    let terms =
        Array.append
            (Array.map (squared Functions.sin) [| 1..2000 |])
            (Array.map (squared Functions.cos) [| 2000..-1..1 |])
    show (simplify (Array.reduce (Draft.add) terms)) =! "2000"

[<Fact>]
let ``A pattern of many names does not go exponential where it fails`` () =
    let wide = Draft.sum [| for k in 1..2000 -> Draft.apply Functions.sin (Draft.variable $"x{k}" Real []) |]
    let rule = only "sin(e) + sin(f) + sin(g) + sin(h) + sin(k) => 0 when is_constant(k)"
    (simplifyWith rule wide).Operands.Length =! 2000

[<Theory>]
[<InlineData("rule grows: sin(e) => 2 * sin(e / 2) * cos(e / 2)", "grows")>]
[<InlineData("rule there: sin(e) => cos(e - pi / 2)\nrule back: cos(e - pi / 2) => sin(e)", "back there")>]
[<InlineData("rule undoes: log1p(e) => log(1 + e)", "log-of-one-plus undoes")>]
let ``Rules that loop are named and set aside, and the value stays`` (rules: string) (names: string) =
    let expression = parse "sin(x) + log1p(y^2) + 0 * t"
    let optimised = Pipeline.simplify (withRules rules) [| expression |]
    Set optimised.Journal.Looping |> Set.isSubset (Set(names.Split ' ')) =! true
    show optimised.Simplified[0] =! show (simplify expression)

[<Fact>]
let ``A user's rule comes before a shipped one, and a failed guard is recorded`` () =
    let rules = "rule mine: log(exp(e)) => e\nrule guarded: sin(e) => e when is_constant(e)"
    let journal = (Pipeline.simplify (withRules rules) [| parse "log(exp(x)) + sin(y)" |]).Journal
    journal.Fired =! [| "mine", 1 |]
    Assert.Contains("guarded", journal.GuardFailed)
