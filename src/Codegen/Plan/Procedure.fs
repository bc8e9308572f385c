namespace Termwise.Codegen

open Termwise.Core

/// Where the rows that a scan takes lie in an array: row k begins at element `First + k·Stride`.
type Walk = { First: int64; Stride: int64 }

/// A scan as a procedure. It reads each plane of each operand, by the walk at the same position, and writes each plane
/// of the result.
[<NoComparison>]
type Scanning = { Loop: Recurrence; Walks: Walk[] }

/// Code that is called once on whole real arrays in memory. Planning treats all procedures alike. Each has its case in
/// `Programs/Procedures.fs` and in `C/Procedures.fs`, which are given the shapes of what it reads and writes.
[<RequireQualifiedAccess; NoComparison>]
type Procedure =
    /// Each element of the result is the sum of the operand's along the axis, up to its own.
    | RunningSum of axis: int
    /// The product of each matrix of a stack [..., m, k] and its own of a stack [..., k, n].
    | StackedProduct
    /// From points, rising knots and their heights, to the values and the slopes of the lines between the knots.
    | Interpolation
    /// From a square matrix to its factors, in one vector that begins with log |det|. Only `LuSolve` reads the rest.
    | Lu
    /// From those factors and a vector or a matrix of right sides, to the solutions.
    | LuSolve of isTransposed: bool
    | Cholesky
    /// The same as `LuSolve`, from a lower triangle.
    | TriangularSolve of isTransposed: bool
    /// A user's own code, which the interpreter reaches through this node.
    | External of Node
    /// Its body is a plan of its own: see `Planning/ScanPlan.fs`.
    | Scan of Scanning
