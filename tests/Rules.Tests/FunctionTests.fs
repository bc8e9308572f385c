/// `function`, `derivative … by` and `complex` in rule files, and `where` and lists in models.
module Termwise.Rules.Tests.FunctionTests

open Swensen.Unquote
open Termwise.Rules
open Xunit

let private functions =
    """
function step(x) = (1 + tanh(x)) / 2
function mix(a, b) = a * w + b * (1 - w) where w = step(b - a)
function relu(x) = max(x, 0)
function notch(x) = piecewise(x, [656, 657], 1, 0, 1)
function notched(x) = x * notch(x)
function pole(x) = x^-2
function power(z) = z * abs2(z)
function centred(x, axes) = x - spread(mean(x, axes), x, axes)
function energy(a, v) = dot(v, a @ v)
function moved(x, k) = rotate(x, k) - x
"""

[<Theory>]
[<InlineData("rule r: step(x) + step(-x) => 1", Verdict.Proved)>]
[<InlineData("rule r: step(-x) => -step(x)", Verdict.Refuted)>]
[<InlineData("rule r: mix(a, a) => a", Verdict.Proved)>]
[<InlineData("rule r: mix(a, b) => mix(b, a)", Verdict.Proved)>]
[<InlineData("rule r: mean(s * x) => s * mean(x) when is_scalar(s)", Verdict.Proved)>]
[<InlineData("rule r: mean(a + b) => mean(a) + mean(b) when same_shape(a, b)", Verdict.Proved)>]
[<InlineData("rule r: mean(x^2) => mean(x)^2", Verdict.Refuted)>]
[<InlineData("rule r: sum(centred(x, axes), axes) => 0", Verdict.Tested)>]
[<InlineData("rule r: sum(centred(x, [0]), [1]) => 0", Verdict.Refuted)>]
[<InlineData("rule r: energy(a, -v) => energy(a, v)", Verdict.Proved)>]
[<InlineData("rule r: sum(moved(x, k)) => 0", Verdict.Proved)>]
[<InlineData("rule r: trace(eye(3)) => 3", Verdict.Tested)>]
[<InlineData("rule r: sum([a, b]) => sum(a) + sum(b)", Verdict.Tested)>]
[<InlineData("rule r: concat([a, b]) => concat([b, a])", Verdict.Refuted)>]
[<InlineData("rule r: amax(a + b) => amax(a) + amax(b)", Verdict.Refuted)>]
[<InlineData("rule r: atan2(y, x) => atan(y / x) when is_nonnegative(x)", Verdict.Refuted)>]
[<InlineData("rule r: log1p(angle(z)) => log1p(angle(re(z)))", Verdict.Refuted)>]
[<InlineData("rule r: notched(x) => x", Verdict.Refuted)>]
[<InlineData("rule r: interp(x, xs, -ys) => -interp(x, xs, ys)", Verdict.Tested)>]
[<InlineData("rule r: interp(x, xs, ys) => 0 * x", Verdict.Refuted)>]
[<InlineData("derivative step(x) => 2 * step(x) * step(-x)", Verdict.Proved)>]
[<InlineData("derivative step(x) => step(x) * step(-x)", Verdict.Refuted)>]
[<InlineData("derivative relu(x) => piecewise(x, [0], 0, 1)", Verdict.Tested)>]
[<InlineData("derivative mix(a, b) by b => step(a - b) + 2 * (a - b) * step(a - b) * step(b - a)", Verdict.Proved)>]
[<InlineData("derivative mix(a, b) by b => step(a - b)", Verdict.Refuted)>]
[<InlineData("derivative pole(x) => -2 * x^-3", Verdict.Proved)>]
[<InlineData("derivative power(x) => 3 * x^2", Verdict.Proved)>]
[<InlineData("complex derivative power(z) => 2 * z * re(z) + abs2(z)", Verdict.Refuted)>]
[<InlineData("complex derivative step(z) => 2 * step(z) * step(-z)", Verdict.Tested)>]
[<InlineData("rule r: log(exp(x)) => x", Verdict.Proved)>]
[<InlineData("complex rule r: log(exp(z)) => z", Verdict.Refuted)>]
[<InlineData("complex rule r: sin(-z) => -sin(z)", Verdict.Proved)>]
[<InlineData("complex rule r: z => sqrt(z)^2", Verdict.Refuted)>]
[<InlineData("complex rule r: (z^p)^2 => z^(2 * p)", Verdict.Tested)>]
[<InlineData("complex rule r: (z^2)^p => z^(2 * p) when is_complex(z)", Verdict.Refuted)>]
let ``the checker sees through functions`` (text: string, verdict: Verdict) =
    let rule = Read.rule (functions + text)
    test <@ (Checker.check 1 Checker.DefaultCases rule).Verdict = verdict @>
    test <@ Read.rule (functions + RulePrinter.rule rule) |> RulePrinter.rule = RulePrinter.rule rule @>

[<Fact>]
let ``a derivative is named after its operand, and a function may be used from another file`` () =
    let rules = RuleFile.parse [| Source("a", "derivative mix(p, q) by q => p"); Source("b", functions) |]
    test <@ rules[0].Name = "derivative-mix-by-q" @>

[<Theory>]
[<InlineData("function f(x) = 1 + f(x / 2)", "1:21 'f' calls itself, and")>]
[<InlineData("function f(x) = g(x)\nfunction g(x) = f(x)\nrule r: f(x) => x", "2:17 'f' calls itself through 'g'")>]
[<InlineData("function f(x) = x\nfunction f(y) = y", "2:10 there is already a function 'f', at test.rule:1:10")>]
[<InlineData("function f(rate) = rat", "1:20 'rat' is no argument of 'f'; did you mean 'rate'?")>]
[<InlineData("function f(x) = a where a = b, b = x", "1:29 'b' is used before its value is given")>]
[<InlineData("function f(x) = x where x = 1", "1:25 'x' is already an argument or a local name")>]
[<InlineData("function f() = 1", "1:10 a function needs at least one argument")>]
[<InlineData("function f(axes, x) = sum(x, axes)", "1:30 only a function's last argument can stand for a list")>]
[<InlineData("function f(x) = sum(x)\nderivative f(x) => 1", "2:12 'f' is not pointwise in all its operands")>]
[<InlineData("derivative hypot(a, b) => 1", "1:12 'hypot' has several operands; say which, as in 'by a =>'")>]
[<InlineData("derivative hypot(a, b) by c => 1", "1:27 'c' is no operand of this 'hypot'")>]
[<InlineData("derivative hypot(a, a) by a => 1", "1:12 each operand of a derivative needs a name of its own")>]
[<InlineData("rule r: mean(x, a, b) => x", "1:9 'mean' is called as mean(x) or mean(x, [axes])")>]
[<InlineData("rule r: concat(x) => x", "1:16 'concat' takes its parts as a list")>]
let ``a mistake is placed and explained`` (text: string, expected: string) =
    Assert.StartsWith(expected, Assert.Single(Read.mistakes Read.rules text))

[<Theory>]
[<InlineData("f{0}(x) + f{0}(2 * x)", "expands to more than the limit")>]
[<InlineData("f{0}(x) + 1", "nested too deeply")>]
let ``functions that would expand without measure are refused, in either order`` (body: string, expected: string) =
    let line (k: int) = $"function f{k + 1}(x) = " + body.Replace("{0}", string k)
    let lines = "function f0(x) = x" :: List.init 5000 line
    for ordered in [ lines; List.rev lines ] do
        let found = Read.mistakes Read.rules (String.concat "\n" ordered)
        test <@ found |> List.exists (fun text -> text.Contains expected || text.Contains "nested too deeply") @>

[<Fact>]
let ``the new words are still names`` () =
    let rule = Read.rule "rule function: function +\n  complex(by, where) * 0 => function when\n  is_real(by)"
    test <@ rule.Name = "function" @>
    test <@ Read.value "let where = 2\ndef f(by) = where * by + a where a = where\nminimize f(3)" = 8.0 @>

[<Theory>]
[<InlineData("def f(u) = a * b\n  where a = u + 1, b = a + u\nminimize f(x)", 15.0)>]
[<InlineData("def f(u) = x where x = 5 * u\nminimize f(x) + x", 12.0)>]
[<InlineData("minimize sum([[x, 1], [0, x^2]] @ [1, x])", 12.0)>]
[<InlineData("minimize stack([[x, 1], [3, 4]], 1)[0, 1] + concat([[x], [7, 8]])[1]", 10.0)>]
let ``local names and lists have their values`` (text: string, value: float) =
    test <@ Read.value ("variable x: real = 2\n" + text) = value @>
