module Core.Tests.GraphTests

open Swensen.Unquote
open Termwise.Core
open Xunit

[<Fact>]
let ``Equal content is one node, and other content is not`` () =
    test <@ identical (parse "sin(x + y) * 2") (parse "sin(x + y) * 2") @>
    test <@ not (identical (parse "rotate(u, [1])") (parse "rotate(u, [2])")) @>
    test <@ not (identical (parse "x + 1") (parse "x + complex(1, 0)")) @>

[<Sampled>]
let ``A hash of two bits gives the same graph as one of 64`` (seed: int) =
    let draft = Sampler(seed).Objective 3
    let internIn map =
        Build.runIn { Build.start false with Map = map } (Build.internAll [| draft; draft |])
    let struct (weak, weakMap) = internIn (ExpressionMap(fun hash -> hash &&& 3UL))
    let struct (strong, strongMap) = internIn (ExpressionMap())
    let weakCount, strongCount = weakMap.Map.Count, strongMap.Map.Count
    test <@ weakCount = strongCount && identical weak[0] strong[0] && obj.ReferenceEquals(weak[0], weak[1]) @>

[<Fact>]
let ``An older map does not see what was added to a newer one`` () =
    let struct (x, older) = Build.runIn (Build.start false) (Build.intern (parse "x"))
    let struct (sine, left) = Build.runIn older (Build.intern (Draft.apply Functions.sin x))
    let struct (cosine, right) = Build.runIn older (Build.intern (Draft.apply Functions.cos x))
    [ for state in [ older; left; right ] -> state.Map.Holds sine, state.Map.Holds cosine ]
    =! [ false, false; true, false; false, true ]

[<Fact>]
let ``A deep graph and a long sum pass through the whole pipeline`` () =
    let x = parse "x"
    let chain = List.fold (fun inner _ -> Draft.apply Functions.sin inner) x [ 1..20_000 ]
    let total =
        List.fold (fun sum k -> Draft.add sum (Draft.apply Functions.cos (Draft.subtract x (Draft.number k)))) x [
            1.0 .. 5000.0
        ]
    let optimised = Pipeline.withGradient settings (Draft.add chain total) [| x |]
    let _, ofChain = List.fold (fun (value, slope) _ -> sin value, slope * cos value) (0.5, 1.0) [ 1..20_000 ]
    let expected = ofChain + 1.0 - List.sumBy (fun k -> sin (0.5 - k)) [ 1.0 .. 5000.0 ]
    test <@ near 1e-10 (valueAt [ "x", 0.5 ] optimised.Derived[0]) expected @>

[<Fact>]
let ``A term that is shared at every level is visited once`` () =
    let doubled = List.fold (fun term _ -> Draft.add term term) (parse "x") [ 1..100 ]
    test <@ identical (simplify doubled) (simplify (parse "2^100 * x")) @>

[<Theory>]
[<InlineData("u + a", "differ in shape")>]
[<InlineData("asin(z)", "takes real operands")>]
[<InlineData("x ^ z", "exponent must be real")>]
[<InlineData("u @ v", "use 'dot'")>]
[<InlineData("a[:, 1:] @ u", "inner sizes")>]
[<InlineData("u[1:5]", "end 5 is past the axis's 4 elements")>]
[<InlineData("u[2:2]", "takes none")>]
[<InlineData("sum(a, [2])", "axis 2")>]
[<InlineData("reshape(u, [1, 1, 1, 1, 1, 1, 1, 1, 4])", "limit is 8")>]
[<InlineData("piecewise(x, [1, 0], x, y, t)", "must rise")>]
let ``An ill-formed expression is refused with its cause`` (text: string) (cause: string) =
    Assert.Contains(cause, refusal (fun () -> parse text))
