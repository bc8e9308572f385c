/// A textbook transform that shares nothing with the fast one, which it judges.
module Termwise.Core.Fourier

open System

let private smallestFactor (n: int) : int =
    seq { 2 .. int (sqrt (float n)) }
    |> Seq.tryFind (fun factor -> n % factor = 0)
    |> Option.defaultValue n

/// Σ line[j] · exp(direction · 2πi · jk / n), by splitting the line into interleaved parts.
let rec line (direction: float) (values: Numerics.Complex[]) : Numerics.Complex[] =
    let n = values.Length
    if n = 1 then
        values
    else
        let ways = smallestFactor n
        let length = n / ways
        let parts = Array.init ways (fun way -> line direction (Array.init length (fun j -> values[way + j * ways])))
        let roots =
            Array.init n (fun k ->
                let struct (sine, cosine) = Double.SinCosPi(2.0 * float k / float n)
                Numerics.Complex(cosine, direction * sine))
        Array.init n (fun k ->
            let mutable total = Numerics.Complex.Zero
            for way in 0 .. ways - 1 do
                total <- total + parts[way][k % length] * roots[int (int64 way * int64 k % int64 n)]
            total)

/// The unscaled transform over some axes.
let transform (direction: float) (axes: int list) (tensor: Tensor) : Numerics.Complex[] =
    let values = Array.init tensor.Count (fun index -> tensor[index])
    for axis in axes do
        let length, stride = tensor.Shape[axis], (Shape.strides tensor.Shape)[axis]
        for start in 0 .. values.Length - 1 do
            if start / stride % length = 0 then
                Array.init length (fun j -> values[start + j * stride])
                |> line direction
                |> Array.iteri (fun j value -> values[start + j * stride] <- value)
    values
