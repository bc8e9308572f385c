module Core.Tests.InterpreterTests

open System
open Swensen.Unquote
open Termwise.Core
open Xunit

[<Theory>]
[<InlineData("rotate([1, 2, 3, 4], [1])", "[4, 1, 2, 3]")>]
[<InlineData("shift([[1, 2], [3, 4]], [1, -1])", "[[0, 0], [2, 0]]")>]
[<InlineData("[1, 2, 3, 4, 5][::-2]", "[5, 3, 1]")>]
[<InlineData("[[1, 2], [3, 4]][-1]", "[3, 4]")>]
[<InlineData("inject([8, 9], [1, 2, 3, 4][1::2])", "[1, 8, 3, 9]")>]
[<InlineData("sum([[1, 2], [3, 4]], [0])", "[4, 6]")>]
[<InlineData("[[1, 2], [3, 4]] @ [1, -2]", "[-3, -5]")>]
[<InlineData("[1, -2] @ [[1, 2], [3, 4]]", "[-5, -6]")>]
[<InlineData("transpose([[1, 2, 3], [4, 5, 6]])", "[[1, 4], [2, 5], [3, 6]]")>]
[<InlineData("broadcast([[1], [2]], [2, 2])", "[[1, 1], [2, 2]]")>]
[<InlineData("dot(complex([1, 0], [0, 1]), [2, 3])", "2 - 3i")>]
[<InlineData("piecewise([0, 1, 2], [0, 1], 7, 8, 9)", "[7, 8, 9]")>]
[<InlineData("ft([0, 1, 0, 0])", "complex([1, 0, -1, 0], [0, -1, 0, 1])")>]
[<InlineData("norm1(complex([3, 0], [4, 2])) + norm([3, 4])", "12")>]
let ``An operator has its NumPy meaning`` (text: string) (expected: string) =
    test <@ sameValue (parse text) (parse expected) @>

[<Fact>]
let ``A transform of any length is the sum that defines it`` () =
    for n in [ 1..40 ] @ [ 97; 128; 2 * 101 ] do
        let x = Sampler(n).Tensor(Complex, [ n ])
        let term k j =
            x[j] * Numerics.Complex.FromPolarCoordinates(1.0, -2.0 * Math.PI * float (j * k % n) / float n)
        let direct = Tensor.init Complex [ n ] (fun k -> Seq.init n (term k) |> Seq.reduce (+))
        test
            <@
                agree
                    1e-13
                    (Interpreter.constant (Draft.unary (Transform(LinearMaps.ft, [ 0 ])) (Draft.constant x)))
                    direct
            @>

[<Fact>]
let ``The first part that is not finite is named, and an untaken branch is passed over`` () =
    let culprit text =
        Interpreter.firstNotFinite (fun _ -> scalar -1.0) (parse text) |> Option.map show
    culprit "exp(piecewise(x, [0], 1, sqrt(x)) + log(y))" =! Some "log(y)"
    culprit "piecewise(x, [0], 1, sqrt(x))" =! None
