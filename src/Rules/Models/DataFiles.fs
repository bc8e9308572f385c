namespace Termwise.Rules

open Termwise.Core

/// What a declaration asks of a file.
[<NoComparison; NoEquality>]
type Wanted = {
    Name: string
    /// As it was written, with any `:/path` or `:column` after it. Null stands for the file of inputs.
    File: string
    /// Whether a setting named the file. It is then relative to the current folder, not the model's.
    IsSet: bool
    /// A length of `Wanted.Open` is for the data to decide.
    Shape: int[]
    IsComplex: bool
} with

    static member Open: int = -1

/// An array of names, row by row.
[<NoComparison; NoEquality>]
type LabelData = { Shape: int[]; Texts: string[] }

/// A matrix as three vectors of one length, which hold its entries.
[<NoComparison; NoEquality>]
type SparseData = { Shape: int[]; Values: Tensor; Rows: Tensor; Columns: Tensor }

/// Reads a model's files while its text is read, since their data may decide its sizes.
/// Each answer has the shape and the element type that are wanted. A fault is an `IllFormedException`.
type IDataFiles =
    /// Whether there is a file for the parameters that have no value.
    abstract HasInputs: bool
    abstract Numbers: Wanted -> Tensor
    abstract Labels: Wanted -> LabelData
    abstract Entries: Wanted -> SparseData

/// For text that must stand alone.
[<Sealed>]
type internal NoFiles() =
    static let refuse () : 'T = raise (IllFormedException "no file can be read here")

    interface IDataFiles with
        member _.HasInputs = false
        member _.Numbers _ = refuse ()
        member _.Labels _ = refuse ()
        member _.Entries _ = refuse ()
