/// What the conformance test's small random operands do not show of routines.
module Termwise.Codegen.Tests.RoutineTests

open System
open Xunit
open Swensen.Unquote
open Termwise.Core
open Termwise.Rules
open Termwise.Codegen
open Termwise.Codegen.Tests.Support

let backends = TheoryData<string> [ "interpreter"; "jit"; "c" ]

let compile (backend: string) (signature: Signature) =
    match backend with
    | "interpreter" -> Compiler.Interpret signature
    | "jit" -> Compiler.Jit(signature, 3)
    | _ ->
        CTests.requireCompiler ()
        Compiler.C signature

/// The values and then the slopes, as text, in which NaN equals itself.
let private interpolated (backend: string) (xs: float[]) (ys: float[]) (points: float[]) =
    let x = Draft.variable "x" Real [ points.Length ]
    let knots (name: string) = Draft.parameter name Real [ xs.Length ]
    let value = Node.make (Op.Routine Interpolation.interp) [| x; knots "xs"; knots "ys" |]
    let slope = Build.run (Calculus.grad (Shipped.book ()) (Draft.total value) x)
    let given = Map [ "x", points; "xs", xs; "ys", ys ]
    compile backend (ofRoots [| value; slope |])
    |> run (fun leaf -> Tensor.real leaf.Shape given[Op.name leaf.Op])
    |> Array.chunkBySize points.Length

[<SkippableTheory; MemberData(nameof backends)>]
let ``interp is level beyond the ends, and NaN at NaN`` (backend: string) =
    let found =
        interpolated backend [| 0; 1; 3 |] [| 1; 5; 4 |] [| -infinity; -1; 0; 0.25; 1; 2; 3; 4; infinity; nan |]
    Assert.Equal<float>([| 1.0; 1; 1; 2; 5; 4.5; 4; 4; 4; nan |], found[0])
    Assert.Equal<float>([| 0.0; 0; 4; 4; -0.5; -0.5; -0.5; 0; 0; nan |], found[1])
    Assert.Equal<float>([| 7.0; 7; nan |], (interpolated backend [| 2 |] [| 7 |] [| 1; 3; nan |])[0])

[<SkippableTheory; MemberData(nameof backends)>]
let ``interp is exact at each of many knots`` (backend: string) =
    let xs = Array.init 20001 (fun k -> sqrt (float k))
    let ys = xs |> Array.mapi (fun k x -> sin x * 10.0 ** float (k % 40))
    Assert.Equal<float>(Array.rev ys, (interpolated backend xs ys (Array.rev xs))[0])

[<SkippableTheory; MemberData(nameof backends)>]
let ``knots that do not rise give NaN everywhere`` (backend: string) =
    for xs in [ [| 0.0; 2; 1 |]; [| 0; 1; 1 |]; [| 0; 1; nan |]; [| 0; 1; infinity |] ] do
        test
            <@
                interpolated backend xs [| 1; 2; 3 |] [| -1; 0; 0.5; 9 |]
                |> Array.forall (Array.forall Double.IsNaN)
            @>

[<Fact>]
let ``interp has a diagonal Jacobian, and no slope in a branch that is not taken`` () =
    let f = objective "variable x: real[3]; minimize sum(piecewise(x, [0], 0, interp(log(x), [-9, 9], [0, 18])))"
    let signature = withGradient true f
    test
        <@
            Sparsity.jacobian 1000L failwith signature.Inputs[0].Nodes signature.Roots[1..] = [|
                [| 0 |]
                [| 1 |]
                [| 2 |]
            |]
        @>
    test <@ (interpret (fun x -> Tensor.real x.Shape [| -1; 0.5; 2 |]) signature)[1..] = [| 0; 2; 0.5 |] @>

[<SkippableTheory; MemberData(nameof backends)>]
let ``a product of stacks has the value and the slopes of its matrices' products`` (backend: string) =
    for stack, (m, k, n), left, right in
        [
            [ 3 ], (2, 5, 3), Real, Real
            [ 2; 2 ], (1, 4, 1), Complex, Real
            [ 2 ], (19, 13, 21), Complex, Complex
            [ 3 ], (9, 70, 2), Real, Complex
        ] do
        let a, b = Draft.variable "a" left (stack @ [ m; k ]), Draft.variable "b" right (stack @ [ k; n ])
        let matrices (x: Node) =
            let flat = Movements.reshaped (Shape.count stack :: x.Shape[stack.Length ..]) x
            Array.init (Shape.count stack) (fun item ->
                Draft.slice (At item :: List.map Cut.whole flat.Shape.Tail) flat)
        let graph (products: Node[]) =
            let term (item: int) (product: Node) =
                Draft.total (Draft.modulus (Draft.add product (Draft.number (float item))))
            let f = Draft.sum (Array.mapi term products)
            let book = Shipped.book ()
            let directions = [| for x in [ a; b ] -> x, Draft.constant (sampled 2 x) |]
            [|
                build { return [| f |] }
                Reverse.gradient book f [| a; b |]
                Forward.pushForward book directions [| f |]
            |]
            |> Array.collect Build.run
            |> ofRoots
        let stacked = graph (matrices (Draft.binary (Op.Routine Routines.stackedProduct) a b))
        let apart = graph (Array.map2 (Draft.binary (Contract Contractions.matMul)) (matrices a) (matrices b))
        test <@ difference apart (interpret (sampled 1) apart) (run (sampled 1) (compile backend stacked)) = None @>
