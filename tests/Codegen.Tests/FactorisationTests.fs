/// What the conformance test's small regular matrices do not show of solve, logdet and cholesky.
module Termwise.Codegen.Tests.FactorisationTests

open System
open Xunit
open Swensen.Unquote
open Termwise.Core
open Termwise.Codegen
open Termwise.Codegen.Tests.Support

let backends = RoutineTests.backends

/// The elements of an expression in a square matrix `a`, and a vector `b` of ones.
let private valueOn (backend: string) (text: string) (element: Element) (matrix: Numerics.Complex[]) =
    let n = int (sqrt (float matrix.Length))
    let declared = $"variable a: {(string element).ToLowerInvariant()}[{n}, {n}]; let b = broadcast(1, [{n}])"
    let root = (objective $"{declared}; minimize norm({text})").Operands[0]
    RoutineTests.compile backend (ofRoots [| root |])
    |> run (fun leaf -> Tensor.init element leaf.Shape (Array.get matrix))

let private real (values: float list) = [| for value in values -> Numerics.Complex(value, 0.0) |]

let private assertClose (wanted: float list) (found: float[]) =
    Assert.Equal(wanted, found, fun a b -> abs (a - b) <= 1e-13 * abs a)

[<SkippableTheory; MemberData(nameof backends)>]
let ``a singular matrix, or one that is not finite, gives NaN throughout`` (backend: string) =
    let all = "concat([solve(a, b), solve(transpose(a), 0 * b), [logdet(a)], reshape(cholesky(a), [-1])])"
    for matrix in
        [
            [ 0.0 ]
            [ 1.0; 2; 2; 4 ]
            [ 0.1; 0.3; 0.3; 0.9 ]
            [ 1.0; 2; 3; 4; 5; 6; 7; 8; 9 ]
            [ 0.2e-100; 0.3; 0.1e100; 0.3; 0.5e100; 0.2e200; 0.1e100; 0.2e200; 0.1e300 ]
            [ 1.0; nan; 0; 1 ]
            [ 1.0; 0; 0; infinity ]
        ] do
        let found = valueOn backend all Real (real matrix)
        Assert.True(Array.forall Double.IsNaN found, $"%A{matrix} gives %A{found}")
    let turned = real [ 1..9 ] |> Array.map (fun z -> z * Numerics.Complex(0.6, 0.8))
    Assert.All(
        valueOn backend "concat([solve(a, b), [logdet(a) * (1 + 1i)]])" Complex turned,
        Double.IsNaN >> Assert.True
    )
    Assert.All(valueOn backend "cholesky(a)" Real (real [ 1; 2; 2; 1 ]), Double.IsNaN >> Assert.True)

[<SkippableTheory; MemberData(nameof backends)>]
let ``a badly scaled matrix is regular`` (backend: string) =
    let solved = real >> valueOn backend "concat([solve(a, b), [logdet(a)]])" Real
    solved [ 1e-200; 0; 0; 1 ] |> assertClose [ 1e200; 1; log 1e-200 ]
    solved [ 1e200; 1e-200; 3e200; 4e-200 ] |> Array.take 2 |> assertClose [ 3e-200; -2e200 ]
    solved [ 1e308; 1e308; 1e308; -1e308 ] |> Array.skip 2 |> assertClose [ log 2.0 + 2.0 * log 1e308 ]
    // The greater element of the first column is the worse pivot.
    valueOn backend "solve(a, [1e20, 2])" Real (real [ 2; 1e20; 1; 1 ]) |> assertClose [ 1; 1 ]
    valueOn backend "cholesky(a)" Real (real [ 4e-200; 1; 3; 2e200 ])
    |> assertClose [ 2e-100; 0; 1e100; 1e100 ]

[<SkippableTheory; MemberData(nameof backends)>]
let ``an ill-conditioned matrix is regular while some digits are left`` (backend: string) =
    let hilbert = real [ for k in 0..99 -> 1.0 / float (k / 10 + k % 10 + 1) ]
    for found in valueOn backend "[logdet(a), 2 * logdet(cholesky(a))]" Real hilbert do
        Assert.Equal(log 2.164179226431492e-53, found, 1e-3)

let private factorisations (schedule: Schedule) = [
    for step in Schedule.steps schedule do
        match step.Work with
        | Work.Call(Procedure.Lu | Procedure.Cholesky as procedure) -> procedure
        | _ -> ()
]

let private declarations =
    "variable a: real[40, 40]; variable z: complex[40, 40]; variable y: real[40]; variable s: real; "
    + "parameter p: real[40, 40]; parameter m: complex[40, 40]; "

[<Theory>]
[<InlineData "a">]
[<InlineData "z">]
[<InlineData "-z">]
[<InlineData "s * p">]
[<InlineData "exp(s) * s * m">]
[<InlineData "complex(a, p)">]
[<InlineData "a[::-1]">]
[<InlineData "a @ p">]
[<InlineData "exp(s - p^2) + s * eye(40)">]
let ``one factorisation serves a matrix, its transpose, its conjugate and the gradient`` (matrix: string) =
    let uses = "norm1(solve(k, y)) + logdet(k) + norm1(solve(transpose(k), y^2)) + norm1(solve(conj(k), sin(y)))"
    for simplify in [ true; false ] do
        let signature = objective $"{declarations}let k = {matrix}; minimize {uses}" |> withGradient simplify
        let plan = Planner.plan Target.standard signature
        factorisations plan.Prepare @ factorisations plan.Evaluate =! [ Procedure.Lu ]

[<Fact>]
let ``a matrix of data is factored when the data is set`` () =
    let plan =
        Planner.plan Target.standard (model (declarations + "minimize norm1(solve(m + p, y)) + s * logdet(m + p)"))
    (factorisations plan.Prepare, factorisations plan.Evaluate) =! ([ Procedure.Lu ], [])

[<Fact>]
let ``a Cholesky factor is not factored again`` () =
    let plan =
        Planner.plan
            Target.standard
            (model (declarations + "let l = cholesky(a); minimize norm1(solve(l, y)) + logdet(l)"))
    factorisations plan.Evaluate =! [ Procedure.Cholesky ]

[<Fact>]
let ``threads change no bit of large factorisations`` () =
    let signature = model "variable a: real[300, 300]; minimize logdet(a) + sum(sin(cholesky(a + 40 * eye(300))))"
    let on (threads: int) = run (sampled 1) (Compiler.Jit(signature, threads))
    test <@ Array.forall Double.IsFinite (on 1) @>
    Assert.Equal<float>(on 1, on 3)
