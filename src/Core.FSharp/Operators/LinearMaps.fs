/// The linear maps along axes.
module Termwise.Core.LinearMaps

// The two transforms are each other's adjoints, so their records refer to each other.
#nowarn "40"

open System

/// Splitting a transform more ways than this takes longer than a convolution does.
[<Literal>]
let private MostWays = 64

/// exp(direction · 2πi · k / n).
let private root (direction: float) (k: int64) (n: int64) : Numerics.Complex =
    let struct (sine, cosine) = Double.SinCosPi(2.0 * float (k % n) / float n)
    Numerics.Complex(cosine, direction * sine)

/// Σ values[j] · exp(direction · 2πi · jk / n), by the textbook's splitting into interleaved parts.
/// It shares nothing with the fast transform, which it judges.
let rec private fourier (direction: float) (values: Numerics.Complex[]) : Numerics.Complex[] =
    let n = values.Length
    match seq { 2 .. min n MostWays } |> Seq.tryFind (fun ways -> n % ways = 0) with
    | None -> if n = 1 then values else byConvolution direction values
    | Some ways ->
        let length = n / ways
        let parts = Array.init ways (fun way -> fourier direction (Array.init length (fun j -> values[way + j * ways])))
        let roots = Array.init n (fun k -> root direction k n)
        Array.init n (fun k ->
            let mutable total = Numerics.Complex.Zero
            for way in 0 .. ways - 1 do
                total <- total + parts[way][k % length] * roots[int (int64 way * int64 k % int64 n)]
            total)

/// Since 2jk = j² + k² - (k - j)², a transform is a convolution with a chirp, which may be padded to a power of two.
and private byConvolution (direction: float) (values: Numerics.Complex[]) : Numerics.Complex[] =
    let n, zero = values.Length, Numerics.Complex.Zero
    let size = int (Numerics.BitOperations.RoundUpToPowerOf2(uint32 (2 * n)))
    let chirp = Array.init n (fun k -> root direction (int64 k * int64 k) (2L * int64 n))
    let against (distance: int) = if distance < n then Numerics.Complex.Conjugate chirp[distance] else zero
    let signal = fourier -1.0 (Array.init size (fun j -> if j < n then values[j] * chirp[j] else zero))
    let kernel = fourier -1.0 (Array.init size (fun j -> against (min j (size - j)) / float size))
    let convolved = fourier 1.0 (Array.map2 (*) signal kernel)
    Array.init n (fun k -> convolved[k] * chirp[k])

/// Another map along the node's axes, times a number that depends on how many points those cover.
let private scaled (factor: float -> float) (map: LinearMap<Node>) (node: Node) (g: Node) : Node =
    let axes = Attr.ints (Op.attribute node.Op)
    let scale = Numerics.Complex(factor (float (Shape.count (Shape.along axes node.Shape))), 0.0)
    Node.make Op.multiply [| Node.make (Constant(scale, Real, [])) [||]; Node.make (Transform(map, axes)) [| g |] |]

let rec ft: LinearMap<Node> = {
    Name = "ft"
    Takes = Takes.Axes
    IsComplex = true
    Line = fourier -1.0
    Norm = fun n -> sqrt (float n)
    Cost = fun n -> 2.0 * Math.Log2(float n)
    Kernel = Kernel.Fourier false
    Adjoint = fun node g -> scaled id ift node g
}

and ift: LinearMap<Node> = {
    Name = "ift"
    Takes = Takes.Axes
    IsComplex = true
    Line = fun line -> fourier 1.0 line |> Array.map (fun value -> value / float line.Length)
    Norm = fun n -> 1.0 / sqrt (float n)
    Cost = fun n -> 2.0 * Math.Log2(float n)
    Kernel = Kernel.Fourier true
    Adjoint = fun node g -> scaled ((/) 1.0) ft node g
}

/// An array turned round along the axes of a node that has its shape.
let private reversed (node: Node) (array: Node) : Node =
    let axes = Attr.ints (Op.attribute node.Op)
    let cut (axis: int) (length: int) =
        if List.contains axis axes then Cut.stride (length - 1) length -1 else Cut.whole length
    Node.make (Move(Movements.slice, Attr.Cuts(List.mapi cut node.Shape))) [| array |]

let cumsum: LinearMap<Node> = {
    Name = "cumsum"
    Takes = Takes.Axis
    IsComplex = false
    Line = fun line -> Array.scan (+) line[0] line[1..]
    // The largest singular value of a triangle of ones.
    Norm = fun n -> 0.5 / sin (Math.PI / (4.0 * float n + 2.0))
    Cost = fun _ -> 1.0
    Kernel = Kernel.RunningSum
    Adjoint = fun node g -> Node.make node.Op [| reversed node g |] |> reversed node
}

let all: LinearMap<Node> list = [ ft; ift; cumsum ]
