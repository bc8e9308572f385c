/// A 64-bit hash of a node's content that is the same in every process.
module Termwise.Core.ContentHash

open System

let mix (hash: uint64) (value: uint64) : uint64 =
    let product = (hash ^^^ value) * 0x9E3779B97F4A7C15UL
    let folded = (product ^^^ (product >>> 32)) * 0xD6E8FEB86659FD93UL
    (folded ^^^ (folded >>> 29)) + 1UL

let private mixInts (hash: uint64) (values: int list) : uint64 =
    List.fold (fun hash (value: int) -> mix hash (uint64 value)) hash values

/// Values that are equal, as the two zeros are among marks, hash the same. So do all NaNs.
let private mixFloat (hash: uint64) (value: float) : uint64 =
    mix hash (if Double.IsNaN value then 1UL else BitConverter.DoubleToUInt64Bits(value + 0.0))

let private mixText (hash: uint64) (text: string) : uint64 =
    let mutable mixed = hash
    for letter in text do
        mixed <- mix mixed (uint64 letter)
    mixed

let private mixCut (hash: uint64) (cut: Cut) : uint64 =
    match cut with
    | At index -> mix hash (uint64 index)
    | Stride(first, count, step) -> mixInts hash [ first; count; step ]

let ofOp (op: Op) : uint64 =
    let hash = mixText 0UL (Op.head op)
    match op, Op.attribute op with
    // A placeholder's serial number depends on what the process did before.
    | (Variable(name, _, shape) | Parameter(name, _, shape)), _ when name.StartsWith Node.PlaceholderMark ->
        mixText (mixInts hash shape) (name.Substring(0, name.IndexOf '\u27EB' + 1))
    | (Variable(name, _, shape) | Parameter(name, _, shape)), _ -> mixText (mixInts hash shape) name
    | Scan loop, _ -> mixInts (mix hash loop.Next.Hash) [ loop.Steps; Convert.ToInt32 loop.IsBackward ]
    | Constant(value, _, shape), _ -> mixFloat (mixFloat (mixInts hash shape) value.Real) value.Imaginary
    | Table tensor, _ -> Array.fold mixFloat (Array.fold mixFloat (mixInts hash tensor.Shape) tensor.Re) tensor.Im
    | Routine routine, _ -> mixText hash routine.Name
    | _, Attr.Numbers numbers -> List.fold mixFloat hash numbers
    | _, Attr.Cuts cuts -> List.fold mixCut hash cuts
    | _, (Attr.Absent | Attr.Subscripts _) -> hash
