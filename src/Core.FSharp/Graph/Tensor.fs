namespace Termwise.Core

open System

module Bits =
    /// Whether two doubles are one value. The two zeros differ, and all NaNs are one.
    let areSame (a: float) (b: float) : bool = a.Equals b && (a <> 0.0 || Double.IsNegative a = Double.IsNegative b)

/// A dense row-major array, with its real and imaginary planes apart. A real one has an empty `Im`.
/// Nobody writes to the planes once the tensor is made.
[<Sealed>]
type Tensor(shape: Shape, re: float[], im: float[]) =
    member _.Shape: Shape = shape
    member _.Re: float[] = re
    member _.Im: float[] = im
    member _.Count: int = re.Length
    member _.Element: Element = if im.Length = 0 then Real else Complex

    member _.Item
        with get (index: int): Numerics.Complex =
            Numerics.Complex(re[index], (if im.Length = 0 then 0.0 else im[index]))

    override _.Equals(other: obj) : bool =
        let same (a: float[]) (b: float[]) = a.Length = b.Length && Array.forall2 Bits.areSame a b
        match other with
        | :? Tensor as other -> shape = other.Shape && same re other.Re && same im other.Im
        | _ -> false

    override _.GetHashCode() : int = hash shape

module Tensor =
    let real (shape: Shape) (values: float[]) : Tensor = Tensor(shape, values, [||])

    /// A real tensor keeps only the real parts.
    let init (element: Element) (shape: Shape) (valueAt: int -> Numerics.Complex) : Tensor =
        let re = Array.zeroCreate (Shape.count shape)
        let im = if element = Real then [||] else Array.zeroCreate re.Length
        for index in 0 .. re.Length - 1 do
            let value = valueAt index
            re[index] <- value.Real
            if im.Length > 0 then
                im[index] <- value.Imaginary
        Tensor(shape, re, im)

    let holdsNaN (tensor: Tensor) : bool = Array.exists Double.IsNaN tensor.Re || Array.exists Double.IsNaN tensor.Im

    let isFinite (tensor: Tensor) : bool =
        Array.forall Double.IsFinite tensor.Re && Array.forall Double.IsFinite tensor.Im
