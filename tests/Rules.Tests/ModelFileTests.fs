module Termwise.Rules.Tests.ModelFileTests

open Swensen.Unquote
open Termwise.Rules
open Xunit

let private declarations =
    "size n = 3\nvariable x: real[n] = [1, 2, 4]\nvariable y: real = 2\nparameter z: complex = 1 + 2i\n"

[<Theory>]
[<InlineData("-y^2 + 2^-y - 8 / y / 4 + 2^3^2", 507.25)>]
[<InlineData("49 / 49 + .5 + 1e-1 + 1.", 2.6)>]
[<InlineData("x[-1] + sum(x[::-1] * x) + sum(x[:n - 1])", 19.0)>]
[<InlineData("sum(-[[1, 0, 0], [0, 1, 1]] @ x * 2)", -14.0)>]
[<InlineData("sum(inject(0, x[1:])) + count(x)", 4.0)>]
[<InlineData("re(z^(n - 1)) + im(z / 2i)", -3.5)>]
[<InlineData("sum(piecewise(x, [1, 3], 10, y, x))", 16.0)>]
[<InlineData("rotate(x, [1])[0] + shift(x, -1)[2] + min(inf, cos(pi))", 3.0)>]
[<InlineData("diff(y^3, y) + sum(grad(norm2sq(x), x)) + subst(y^2, y, 3)", 35.0)>]
[<InlineData("y − 1\n  + 1 # a comment\n\n\t+ (1\n+ 1)", 4.0)>]
let ``an expression has its value`` (expression: string) (expected: float) =
    Assert.Equal(expected, Read.value (declarations + "minimize " + expression), 12)

[<Fact>]
let ``functions have a namespace of their own, and a def hides a built-in`` () =
    let text =
        "parameter sum: real[2] = 3\nlet λ = 2\ndef norm(λ) = norm(λ)^2 + 1\nminimize sum(sum) + norm([3, 4]) + λ"
    test <@ Read.value text = 34.0 @>

[<Theory>]
[<InlineData("minimize sum(x + [1, 2])", "5:16 the operands of '+' differ in shape: [3] and [2]")>]
[<InlineData("minimize x[3]", "5:11 index 3 is past the axis's 3 elements")>]
[<InlineData("minimize x[y]", "5:12 an index may hold data but no variable, and 'y' is one")>]
[<InlineData("minimize x[0.5]", "5:12 a whole number is needed")>]
[<InlineData("minimize nrom2sq(x)", "5:10 unknown function 'nrom2sq'; did you mean 'norm2sq'?")>]
[<InlineData("minimize x", "5:10 the objective must be a scalar")>]
[<InlineData("minimize z", "5:10 the objective must be real")>]
[<InlineData("minimize y\nmaximize y", "6:1 a model has one objective")>]
[<InlineData("minimise y", "5:1 expected one of")>]
[<InlineData("minimize y ** 2", "5:12 expected an operator or the end of the line, found '**'; a power")>]
[<InlineData("minimize 2y", "5:10 a name cannot follow a number")>]
[<InlineData("minimize (y", "5:10 this bracket is never closed")>]
[<InlineData("", "1:1 the model has no objective")>]
[<InlineData("let y = 1", "5:5 'y' is already declared, on line 3")>]
[<InlineData("let a = wrong\nminimize a + 1", "5:9 unknown name 'wrong'")>]
[<InlineData("parameter p: real", "5:11 parameter 'p' has no value")>]
[<InlineData("parameter p: real[2] = [1, 2, 3]", "5:24 'p' is [2], but this value is [3]")>]
[<InlineData("parameter p: real = 1i", "5:21 'p' is real")>]
[<InlineData("parameter p: real = log(-1)", "5:21 the value of 'p' is not a number")>]
[<InlineData("parameter p: real[2, 2] = [[1, 2], [3]]", "5:36 the rows of an array must be alike")>]
[<InlineData("variable w: real[100000, 100000]", "5:17 [100000, 100000] is too large")>]
[<InlineData("def f(u) = f(u) + 1\nminimize f(y)", "5:12 'f' calls itself")>]
[<InlineData("def f(u) = atan(u)\nminimize re(f(z))",
             "6:13 'atan' takes real operands, and this one is complex (on line 5")>]
[<InlineData("subject to y < 1", "5:14 a constraint is written with '<=', '>=' or '=='; did you mean '<='?")>]
[<InlineData("subject to z <= 1", "5:14 complex values have no order")>]
[<InlineData("subject to 0 <= y >= 1", "5:19 a chain is written")>]
[<InlineData("subject to c: y <= 1\nsubject to c: y >= 0", "6:12 'c' is already declared")>]
let ``a mistake is placed and explained`` (text: string) (expected: string) =
    Assert.StartsWith(expected, Assert.Single(Read.mistakes Read.model (declarations + text)))

[<Fact>]
let ``constraints keep their names, and a chain is two with the middle on the left`` () =
    let model = Read.model (declarations + "maximize y\nsubject to 0 <= x <= 9\nsubject to total: sum(x) == y")
    let found = [
        for c in model.Constraints -> c.Name, Printer.brief c.Left 20, c.Relation, c.IsBound, c.Place.Line
    ]
    let expected = [
        null, "x", Relation.AtLeast, true, 6
        null, "x", Relation.AtMost, true, 6
        "total", "sum(x)", Relation.Equal, false, 7
    ]
    test <@ model.Maximize && found = expected @>

[<Fact>]
let ``settings replace sizes, parameters and starts`` () =
    let text =
        "size n = 1\nvariable x: real[n]\nparameter p: real\nparameter q: real = \"C:\\a#b.h5:/q\"\nparameter r: real = 0\nminimize p"
    let asked = ResizeArray()
    let files = Read.files (fun wanted -> asked.Add(wanted.File, wanted.IsSet))
    let model = Read.modelFrom files [ "n=2"; "x=[1.e1, n]"; "p=1/4"; "r=../data/r.npy" ] text
    test <@ model.Variables[0].Value.Re = [| 10.0; 2.0 |] && model.Parameters[0].Value.Re = [| 0.25 |] @>
    test <@ List.ofSeq asked = [ "C:\\a#b.h5:/q", false; "../data/r.npy", true ] @>

[<Theory>]
[<InlineData("yy=1", "1:1 the model has no size, parameter or variable 'yy'; did you mean 'y'?")>]
[<InlineData("y", "1:1 a setting is written NAME=VALUE")>]
[<InlineData("y=", "1:1 a setting is written NAME=VALUE")>]
[<InlineData("y=[1, 2]", "1:3 'y' is a scalar")>]
[<InlineData("n=1.5", "1:3 a whole number is needed")>]
let ``a wrong setting is placed in its own text`` (setting: string) (expected: string) =
    Assert.StartsWith(expected, Assert.Single(Read.mistakes (Read.modelWith [ setting ]) (declarations + "minimize y")))

let private lines (count: int) (line: int -> string) = String.concat "\n" (List.init count line)

[<Fact>]
let ``long sums and long chains of lets take no stack`` () =
    test <@ Read.value (declarations + "minimize y\n" + lines 30_000 (fun _ -> " + y * 1")) = 60_002.0 @>
    let chain = lines 30_000 (fun i -> $"let t{i + 1} = t{i} + 1")
    test <@ Read.value ("let t0 = 0\n" + chain + "\nminimize t30000") = 30_000.0 @>

[<Fact>]
let ``a call that is made twice is expanded once`` () =
    let doublings = lines 60 (fun i -> $"def f{i + 1}(u) = f{i}(u + 0) + f{i}(u + 0)")
    Assert.Equal(2.0 ** 60.0, Read.value ("def f0(u) = u\n" + doublings + "\nminimize f60(1)"))

[<Fact>]
let ``calls that would never end are refused`` () =
    let wide = "def f0(u) = sin(" + String.replicate 200 "(" + "u" + String.replicate 200 ")" + ")\n"
    let text = wide + lines 60 (fun i -> $"def f{i + 1}(u) = f{i}(f{i}(u))") + "\nminimize f60(1)"
    Assert.Contains("expand to more than the limit", Assert.Single(Read.mistakes Read.model text))

[<Theory>]
[<InlineData("(", ")")>]
[<InlineData("sin(", ")")>]
[<InlineData("-", "")>]
[<InlineData("1^", "")>]
[<InlineData("", "[:]")>]
let ``nesting is allowed up to the limit and refused past it`` (before: string) (after: string) =
    let nested depth =
        declarations
        + "minimize sum("
        + String.replicate depth before
        + "x"
        + String.replicate depth after
        + ")"
    Assert.Empty(Read.mistakes Read.model (nested 990))
    Assert.Contains("the limit is 1000 levels", Assert.Single(Read.mistakes Read.model (nested 100_000)))
