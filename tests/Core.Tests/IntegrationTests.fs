module Core.Tests.IntegrationTests

open Swensen.Unquote
open Termwise.Core
open Xunit

/// Simpson's rule between two points at which every integrand here is smooth.
let private quadrature (f: float -> float) (low: float) (high: float) =
    let step = (high - low) / 400.0
    let weight k = if k = 0 || k = 400 then 1.0 else float (2 + 2 * (k % 2))
    step / 3.0 * List.sumBy (fun k -> weight k * f (low + float k * step)) [ 0..400 ]

let integrands =
    """
    3; x^4 - 2 * x + p; 1 / x; x^p; sqrt(x); x * sqrt(x); 1 / sqrt(2 * x + 1); (2 * x + 3)^7; (x^2 + 1)^3;
    x * (x + 1)^2; 2^x; 3^(2 * x); exp(p * x); exp(-x / 2); sin(3 * x + 1); tan(2 * x); u * x + sum(exp(d * x));
    exp(1i * x); abs(x - 1); sigmoid(2 * x); x * cos(x^2); x * exp(-x^2); x^3 * exp(x^2); x^2 * sin(x^3);
    x / (1 + x^2); x / (1 + x^4); x * sqrt(1 + x^2); x / sqrt(1 - x^2); (x + 1) / (x^2 + 2 * x + 5);
    sin(x)^5 * cos(x); sin(x) * cos(x); cos(x) * exp(sin(x)); sin(x) / (1 + cos(x)^2); sin(x) / cos(x);
    1 / (x * log(x)); log(x) / x; log(x)^3 / x; exp(x) / (1 + exp(x)); 1 / (1 + exp(x)); exp(x) / (1 + exp(2 * x));
    1 / (exp(x) + exp(-x)); exp(sqrt(x)); sin(sqrt(x)) / sqrt(x); exp(1 / x) / x^2; x * sqrt(x + 1);
    1 / (1 + sqrt(x)); cos(log(x)); atan(x) / (1 + x^2); (x * log(x)^2 + 1) / (x * log(x)); exp(x) * exp(2 * x);
    exp(x + exp(x)); tan(x) / cos(x)^2; sinh(x) * cosh(x); x * exp(x); x^2 * exp(3 * x); x^8 * exp(-x);
    (x^2 + 1) * exp(p * x); x * sin(x); x^3 * cos(2 * x); x * sinh(x); x * 2^x; log(x); log(x)^2; x^2 * log(x);
    x * log(x)^2; log(x) / x^2; sqrt(x) * log(x); log(1 + x); log1p(x); log(1 + x^2); x * log(x + 1); atan(x);
    x * atan(x); asin(x); acos(x); asinh(x); atanh(x); exp(x) * sin(x); exp(-2 * x) * cos(3 * x);
    x * exp(x) * sin(x); x * sin(x)^2; x / cos(x)^2; sin(2 * x) * cos(3 * x); sin(x) * sin(2 * x);
    x * sin(x) * cos(x); 1 / (1 + x^2); 1 / (4 + 9 * x^2); 1 / (x^2 + p^2); 1 / (x^2 + p); 1 / (1 - x^2);
    1 / (x * (x + 1)); (x + 1) / (x - 1); x^3 / (x^2 + 1); 1 / (x^2 + 2 * x + 1); 1 / (x^3 - 1); 1 / (1 + x^4);
    1 / (x^2 + 1)^2; (3 * x + 2) / (x^2 * (x - 1)^3); 1 / (p * x + q); x / (x + p); 1 / sqrt(1 - x^2);
    1 / sqrt(x^2 + 4); sqrt(1 - x^2); sqrt(x^2 + 1); cos(2 * x)^2; sin(x)^3; 1 / cos(x); (sin(x) + cos(x))^2;
    exp(-x^2); exp(-(x - 3)^2 / 2); exp(x - 2 * x^2); erf(2 * x); erfc(x); digamma(x + 1); cbrt(x);
    log2(x); log10(3 * x)
    """
        .Split(';', System.StringSplitOptions.TrimEntries)
    |> TheoryData<string>

[<Theory>]
[<MemberData(nameof integrands)>]
let ``An antiderivative gives the area under its integrand`` (text: string) =
    let integrand, area = parse $"re(sum({text}))", parse $"re(sum(integrate({text}, x)))"
    let inputs = Sampler(1).Inputs [| integrand |]
    let at node x =
        (valueIn (inputs.Add("x", scalar x).Add("p", scalar 1.5).Add("q", scalar 2.0)) node).Re[0]
    test <@ near 1e-7 (at area 0.6 - at area 0.3) (quadrature (at integrand) 0.3 0.6) @>

[<Theory>]
[<InlineData("exp(x^2)")>]
[<InlineData("sin(x) / x")>]
[<InlineData("1 / log(x)")>]
[<InlineData("x^x")>]
[<InlineData("sqrt(1 + x^3)")>]
[<InlineData("exp(x) / x")>]
[<InlineData("softplus(x)")>]
let ``An integrand with no elementary antiderivative is refused`` (text: string) =
    Assert.Contains("no antiderivative", refusal (fun () -> parse $"integrate({text}, x)"))

let private area (text: string) (low: float) (high: float) =
    let found = parse $"integrate({text}, x)"
    valueAt [ "x", high; "p", 1.5 ] found - valueAt [ "x", low; "p", 1.5 ] found

[<Theory>]
[<InlineData("x * (x - 2000)^4")>]
[<InlineData("x^2 * (2 * x - 4001)^3")>]
[<InlineData("(x - 2000) * (x - 2001)")>]
[<InlineData("(x - 2000)^2 * (x - 2001)^3")>]
[<InlineData("(x - 2000)^4 * sin(x)")>]
[<InlineData("1 / (1 + (x - 2000.1)^2)")>]
[<InlineData("exp(-(x - 2000.1)^2 / 3)")>]
[<InlineData("x * (x - 1999 - p)^4")>]
let ``An antiderivative keeps the digits of a shifted power`` (text: string) =
    let integrand = parse text
    let expected = quadrature (fun x -> valueAt [ "x", x; "p", 1.5 ] integrand) 2000.0 2001.25
    test <@ abs (area text 2000.0 2001.25 - expected) <= 1e-9 * abs expected @>

[<Theory>]
[<InlineData("1 / (1 + tan(x)^2)")>]
[<InlineData("1 / (1 + tan(x / 1000)^2)")>]
[<InlineData("1 / (1 + tan(p * x)^2)")>]
let ``An antiderivative that jumps under a bounded integrand is refused`` (text: string) =
    Assert.Contains("no jump", refusal (fun () -> parse $"integrate({text}, x)"))

[<Theory>]
[<InlineData("abs(x - 1)", 1.0)>]
[<InlineData("x * sign(x - 1)", 1.0)>]
let ``An area is right across a kink or a step`` (text: string) (expected: float) =
    test <@ near 1e-12 (area text 0.0 2.0) expected @>

[<Fact>]
let ``A false entry in the table is caught by differentiating`` () =
    let rules = (withRules "integral wrong: exp(x^2) => exp(x^2) / 2").Rules
    Assert.Contains(
        "no antiderivative",
        refusal (fun () -> Build.run (Calculus.integrate rules (parse "exp(x^2)") (parse "x")))
    )

[<Fact>]
let ``A user's entry extends the table, also under a substitution`` () =
    let rules = (withRules "integral mine: cos(x)^-4 => tan(x) + tan(x)^3 / 3").Rules
    let found = Build.run (Calculus.integrate rules (parse "cos(2 * x)^-4") (parse "x"))
    test <@ sameValue found (parse "(tan(2 * x) + tan(2 * x)^3 / 3) / 2") @>
