namespace Termwise.Codegen

open System.Collections.Generic

/// Where a buffer must be, as far as is known before memory is laid out.
[<RequireQualifiedAccess>]
type internal Home =
    | Anywhere
    | Data
    | Vector of vector: int * offset: int
    /// One copy of a total for each task of a stage.
    | Copies of perTask: int * perItem: int
    /// The same for a batch.
    | GroupCopies of perGroup: int

/// The buffers of a plan in the making, by number.
[<Sealed>]
type internal Buffers() =
    member val Lengths: List<int> = List<int>()
    member val Homes: List<Home> = List<Home>()
    member val Tables: List<int * float[]> = List<int * float[]>()
    member buffers.Count: int = buffers.Lengths.Count

    member buffers.Add(length: int, home: Home) : int =
        buffers.Lengths.Add length
        buffers.Homes.Add home
        buffers.Count - 1

    member buffers.AddTable(values: float[]) : int =
        let buffer = buffers.Add(values.Length, Home.Data)
        buffers.Tables.Add(buffer, values)
        buffer
