/// Compiled programs against the interpreter.
module Termwise.Codegen.Tests.AgreementTests

open Xunit
open Termwise.Core
open Termwise.Rules
open Termwise.Codegen
open Termwise.Codegen.Tests.Support

/// Any expressions for an even seed, and an objective with its gradient for an odd one.
let random (seed: int) =
    let sampler = Sampler(seed, [| 4; 11; 19 |][seed % 3])
    if seed % 2 = 0 then
        ofRoots (Array.init 2 (fun _ -> sampler.Expression(sampler.Element(), sampler.Shape(), 1 + seed % 5)))
    else
        sampler.Objective(2 + seed % 7 % 3) |> withGradient (seed % 4 = 1)

[<Theory>]
[<InlineData(2, 0)>]
[<InlineData(4, 1000)>]
[<InlineData(8, 2000)>]
let ``random graphs agree at every width and thread count`` (width: int) (firstSeed: int) =
    for seed in firstSeed .. firstSeed + 59 do
        let signature = random seed
        let target = { (if seed % 5 < 2 then Target.standard else tiny) with Width = width }
        fault target (sampled seed) (interpret (sampled seed) signature) signature
        |> Option.iter (fun fault -> Assert.Fail $"seed {seed}: {fault}\n{Printer.expression signature.Roots[0]}")

let private roomier = {
    tiny with
        NearCache = 32
        FarCache = 300
        WorthKeeping = 48.0
        LongestBody = 500
        Width = 8
}

[<Fact>]
let ``random chains of stencils, transforms and products agree`` () =
    for seed in 0..39 do
        let signature = model (Chains.text seed)
        let target = { (if seed % 2 = 0 then roomier else tiny) with Width = 2 <<< seed % 3 }
        fault target (sampled seed) (interpret (sampled seed) signature) signature
        |> Option.iter (fun fault -> Assert.Fail $"seed {seed}: {fault}\n{Chains.text seed}")

/// Models of the kinds that the planner treats specially.
let models = [
    // Stencils
    "variable x: real[37, 21]; parameter y: real[37, 21]; minimize norm2sq(x - y) + sum(sqrt((rotate(x, [0, 1]) - x)^2 + (rotate(x, [1, 0]) - x)^2 + 0.01))"
    "variable x: real[203]; minimize 100 * norm2sq(x[1:] - x[:-1]^2) + norm2sq(1 - x[:-1])"
    "variable x: real[205]; minimize sum(exp(sin(x[2:] - x[:-2])))"
    "variable x: real[197]; let a = exp(rotate(x, [3]) * x); minimize norm2sq(rotate(a, [-9]) - a)"
    "variable x: real[44, 3]; let a = tanh(shift(x, [1, 0]) + x); minimize sum(log(2 + shift(a, [-2, 1]) * a))"
    "variable x: real[33, 5, 9]; let d = shift(x, [-1, 0, 0]) + shift(x, [0, -1, 0]) + rotate(x, [0, 0, 4]); minimize sum(softplus(d))"
    "variable x: real[2, 40, 9]; minimize sum(sqrt(1 + sum((rotate(x, [0, 1, 0]) - x)^2, [0])))"
    "variable x: real[9, 40, 5]; variable z: complex[9, 40, 5]; parameter m: complex[9, 40, 5]; minimize norm1(z * exp(1i * x) - m) + norm2sq(z * exp(2i * shift(x, [1, 0, 1])) - x)"
    // Transforms
    "variable x: real[12, 20]; parameter k: real[12, 20]; parameter m: complex[12, 20]; minimize norm2sq(k * (ft(x) - m)) + norm2sq(rotate(x, [1, 0]) - x)"
    "variable x: real[9, 7]; parameter m: complex[9, 7]; minimize norm1(m * ift(x) - 1) + sum(log(abs2(ft(x))))"
    "variable x: real[6, 5, 10]; parameter m: real[6, 5, 10]; minimize norm2sq(abs(ft(x)) - m)"
    "variable x: real[10, 12]; variable y: real[10, 12]; minimize sum(sin(re(ift(ft(x) * ft(y)))) * im(ft(ft(x)^2)))"
    "variable z: complex[11, 18]; parameter m: complex[11, 18]; minimize norm1(ft(m * ift(z))) + norm(m * ft(z))"
    "variable x: complex[18, 10]; parameter s: complex[3, 18, 10]; parameter k: real[18, 10]; parameter m: complex[3, 18, 10]; minimize norm2sq(broadcast(k, [3, 18, 10]) * (ft(s * broadcast(x, [3, 18, 10]), [1, 2]) - m)) + norm2sq(x)"
    "variable x: real[3, 17, 12]; parameter k: real[3, 17, 12]; minimize norm(sum(abs(k * ft(x, [1, 2]) - 1), [1, 2]))"
    "variable x: real[21, 16]; parameter m: complex[21, 16]; minimize norm1(ft(sin(x), [1]) - m)"
    "variable z: complex[16, 20]; minimize norm1(ft(z)[3:9, ::2] - 1)"
    "variable x: real[6, 7]; minimize norm1(ft(inject(x, broadcast(0, [16, 20])[2:8, :7]))[:9] - 1)"
    "variable x: real[12, 9]; parameter k: real[12, 9]; parameter m: complex[12, 9]; minimize 3 * norm2sq(max(k, 0) * (m - ft(x))) + norm2sq(k * ft(x))"
    "variable x: real[2, 16, 8]; parameter k: real[2, 16, 8]; parameter m: complex[2, 16, 8]; variable t: real; minimize t * norm2sq(sign(k) * (ift(x, [1, 2]) + m)) + norm2sq(k * (ft(x^2, [1, 2]) - k))"
    // Products
    "variable t: real[7]; parameter a: real[53, 7]; parameter y: real[53]; let h = sigmoid(a @ t); minimize sum(-y * log(h) - (1 - y) * log(1 - h))"
    "variable u: real[9, 5]; variable v: real[6, 3]; parameter a: real[61, 8]; parameter y: real[61, 3]; let h = sigmoid(inject(a, broadcast(1, [61, 9])[:, 1:]) @ u); minimize norm2sq(tanh(inject(h, broadcast(1, [61, 6])[:, 1:]) @ v) - y) + norm2sq(u[1:])"
    "variable a: real[23, 19]; variable b: complex[19, 21]; parameter c: real[21, 30]; minimize norm1(a @ b @ c) + norm2sq(sin(transpose(a)[2:, ::2] @ a[:12]))"
    "variable x: real[30]; parameter a: real[30, 30]; minimize sum(exp(0.1 * (x @ a)) * (a @ x))"
    // Procedures
    "variable x: real[23, 11]; parameter y: real[23, 11]; minimize norm2sq(sin(cumsum(x * y, 1)) - cumsum(exp(y), 0)) + norm1(cumsum(x[::2], 0))"
    "variable z: complex[3, 5, 515]; variable t: real; minimize norm1(cumsum(z, 1) - cumsum(broadcast(t, [3, 5, 515]), 0))"
    "variable x: real[12, 20]; minimize norm1(ft(cumsum(x, 0)) - 1) + norm1(cumsum(ft(x), 1))"
    "variable x: real[3, 40, 1100]; minimize norm2sq(cumsum(x, 1))"
    // Factorisations
    "variable a: real[53, 53]; variable b: real[53, 27]; minimize norm1(solve(a + 9 * eye(53), b)) + logdet(a^2 + 9 * eye(53))"
    "variable a: complex[27, 27]; variable b: real[27]; let m = a + 9 * eye(27); minimize norm1(solve(m, b) + solve(transpose(m), b^2) * solve(conj(m), ft(b))) + logdet(m)"
    "variable a: real[11, 11]; variable b: complex[11, 3]; minimize norm1(solve(-transpose(a[::-1] + 5 * eye(11)), b))"
    "variable a: real[59, 59]; parameter y: real[59]; let l = cholesky(a + 20 * eye(59)); minimize norm2sq(solve(l, y)) + logdet(l) + sum(sin(l))"
    "variable a: real[200, 200]; minimize logdet(a + 30 * eye(200))"
    // Elements, sums and many axes
    "variable x: real[9]; minimize x[0] * x[1] + sin(x[2]) * x[3] + x[4]^2 * x[8] + exp(x[6] * x[0]) + sum(x[::3]^3)"
    "variable t: real; variable z: complex; minimize norm1(inject(t, inject(z, inject(t^2, inject(sin(t), inject(z^-2, broadcast(1, [7])[0])[2])[3:5])[5])[6]) - 2)"
    "variable x: real[19, 6, 11]; minimize norm(sum(x^2, [1])) + norm1(sum(sin(x), [0, 2])) + norm1(sum(x, [0]) - 1)"
    "variable z: complex[2, 3, 1, 2, 3, 2, 2, 3]; minimize norm1(ft(rotate(z, [1, 1, 0, 1, 2, 0, 1, 1]), [1, 4, 7]) * transpose(z, [3, 4, 2, 0, 7, 6, 5, 1]))"
    "variable x: real[12, 18]; minimize norm1(sum(reshape(x^2, [6, 2, 9, 2]), [1, 3]) - 1)"
    "variable z: complex[4]; minimize norm1(z^[0, 5, -3, 1] - 1)"
]

let modelNumbers: obj[] seq = Seq.init models.Length (fun number -> [| number |])

[<Theory>]
[<MemberData(nameof modelNumbers)>]
let ``each kind of model agrees however it is planned`` (number: int) =
    let signature = model models[number]
    let wanted = interpret (sampled number) signature
    for target in [ Target.standard; roomier; { tiny with Width = 4 }; { tiny with Width = 2 } ] do
        fault target (sampled number) wanted signature
        |> Option.iter (fun fault -> Assert.Fail $"{models[number]}\n{target}\n{fault}")
