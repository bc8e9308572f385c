namespace Termwise.Core

open System
open System.Collections.Generic

/// A user's own code, from some real arrays to one. Each array is flat, in row-major order.
[<ReferenceEquality; NoComparison>]
type External = {
    Name: string
    Shape: Shape
    Inputs: Shape list
    /// Takes the inputs, and fills the result.
    Function: Action<float[][], float[]>
    /// Takes the inputs, and fills a matrix of results by elements for any of them.
    Jacobian: Action<float[][], IReadOnlyList<float[,]>> option
    /// Takes the inputs and a weight for each result, and fills a gradient for each input.
    PullBack: Action<float[][], float[], float[][]> option
    /// The relative error of its results.
    Accuracy: float
    IsThreadSafe: bool
}

/// What a node takes from a user's code. Its operands are the code's inputs.
[<RequireQualifiedAccess>]
type ExternalPart =
    | Value
    | Jacobian of input: int
    /// The weights are one more operand.
    | PullBack of input: int
