namespace Termwise.Core

open System

// Every operator belongs to one of these families. A pass is written once for each family, and what it needs to know
// of a member is in that member's record, under `Operators`. `'Node` is always `Node`, which is defined after them.

/// The order in which a sum's terms are added.
[<RequireQualifiedAccess>]
type Order =
    /// From left to right.
    | Written
    /// Any. Such a sum is a *gathering*: nobody wrote it, as nobody writes the contributions to a derivative.
    | Free

/// The operators from which derivatives are made, and which every pass therefore knows by name.
type Arithmetic =
    /// Two or more terms.
    | Add of Order
    /// Two or more factors, multiplied from left to right.
    | Multiply
    | Divide
    | Power
    /// The condition, then one branch more than there are marks.
    | Piecewise of marks: float list
    | Min
    | Max
    | MakeComplex
    | Re
    | Im
    | Conj
    | Abs
    | Abs2

/// The real numbers from `Low` to `High`.
type Domain = {
    Low: float
    High: float
    HasEnds: bool
} with

    member domain.Holds(x: float) : bool =
        let isEnd = Double.IsFinite x && (x = domain.Low || x = domain.High)
        not (x < domain.Low || x > domain.High) && (domain.HasEnds || not isEnd)

/// How a function runs, which tells how far its value strays when its operand is a little off.
[<RequireQualifiedAccess; NoComparison; NoEquality>]
type Course =
    | Monotone
    | Convex
    | Waves of steepest: float
    /// Monotone or convex between poles. No pole is nearer to a point than its `clearance`.
    | Branches of clearance: (float -> float)
    /// Constant between jumps.
    | Steps of clearance: (float -> float)

/// A function of one number, applied to every element. Its slope is a `derivative` rule, and its vector code is the
/// runtime's method of its name.
[<ReferenceEquality; NoComparison>]
type Pointwise = {
    Name: string
    /// The real operands for which it has a value.
    Domain: Domain
    /// The points at which its slope is infinite.
    Steep: float list
    Signs: Signs -> Signs
    Course: Course
    /// The interpreter's values. With no complex one, it takes only real operands.
    Real: float -> float
    Complex: (Numerics.Complex -> Numerics.Complex) option
    /// The greatest error of its vector code, in units of the last place.
    Ulps: float
    /// The time and the length of its vector code, in additions.
    Cost: int
    Size: int
}

/// What each element gives to a reduction.
[<RequireQualifiedAccess>]
type Measure =
    | Value
    | Modulus
    | SquaredModulus
    /// The same, and the result is the root of the total. No square overflows or underflows on the way.
    | Length
    /// The element, and the result is the greatest of them and not their total.
    | Greatest

/// A total of the elements' measures over some axes, which the result lacks.
[<ReferenceEquality; NoComparison>]
type Reduction = { Name: string; Measure: Measure }

/// The position `First + Step * i` on one axis of an operand, where i is the result's position on `Along`.
type AxisMap = { Along: int option; First: int; Step: int }

/// Where the elements of a movement's result come from.
[<RequireQualifiedAccess>]
type IndexMap =
    /// One source for each axis of the operand. A position outside it wraps round, or else gives 0.
    | Reads of AxisMap list * wraps: bool
    /// The same elements in the same row-major order.
    | InOrder
    /// The last operand, with the first in place of a slice. A scalar fills the slice.
    | Replaces of Cut list
    /// The operands one after another along an axis of the result. Each takes one position of a new axis.
    | Joins of axis: int * isNew: bool

/// What a movement's result holds of its operands.
[<RequireQualifiedAccess>]
type Holds =
    | EachOnce
    /// Some of their elements, any number of times.
    | Copies
    | CopiesAndZeros

/// An operator that computes nothing, and only puts elements in other places.
/// Its attribute speaks of its last operand, whose shape its functions are given.
[<ReferenceEquality; NoComparison>]
type Movement<'Node> = {
    Name: string
    /// The most that it takes.
    Operands: int
    Takes: Takes
    /// Of the lists of numbers that mean the same, the one that stands for all.
    Canonical: Shape -> int list -> int list
    Map: Attr -> Shape -> IndexMap
    Holds: Holds
    /// For a node, the position of an operand and an array of the node's shape, an array of that operand's shape.
    Adjoint: 'Node -> int -> 'Node -> 'Node
}

/// A movement by a table. Its operands are an array, and then indices that hold no variable: one for each of some
/// leading axes, each a scalar or of one common shape.
[<RequireQualifiedAccess>]
type Indexing =
    /// The elements that the indices name. The common shape takes the place of the leading axes.
    | Gather
    /// Its adjoint: zeros, to which each element is added, in order, at the place that the indices name.
    | Scatter of lengths: Shape

/// Makes the error of a wrong index, which names where the index was written. That is no part of a node's content.
[<Sealed>]
type Blame(complain: string -> exn) =
    /// One that names no place.
    new() = Blame(fun reason -> IllFormedException reason :> exn)
    static member val Nowhere: Blame = Blame()
    member _.Refuse(reason: string) : 'T = raise (complain reason)
    override _.Equals(other: obj) : bool = other :? Blame
    override _.GetHashCode() : int = 0

/// The runtime's code that applies a linear map or a routine.
[<RequireQualifiedAccess; NoComparison>]
type Kernel =
    | Fourier of inverse: bool
    | RunningSum
    | StackedProduct
    | Interpolation of isSlope: bool
    | Solve
    | LogDeterminant
    | Cholesky
    | External of External * ExternalPart

/// A linear map of each line along some axes, one axis after another. The shape stays.
[<ReferenceEquality; NoComparison>]
type LinearMap<'Node> = {
    Name: string
    /// `Axes` or `Axis`.
    Takes: Takes
    /// Whether the result is complex even where the operand is real.
    IsComplex: bool
    /// The interpreter's value of one line.
    Line: Numerics.Complex[] -> Numerics.Complex[]
    /// The most by which it lengthens a line of this many elements.
    Norm: int -> float
    /// The real multiplications for each element of such a line.
    Cost: int -> float
    Kernel: Kernel
    /// For a node and an array of its shape.
    Adjoint: 'Node -> 'Node -> 'Node
}

/// Sums of products of two operands' elements.
[<ReferenceEquality; NoComparison>]
type Contraction<'Node> = {
    Name: string
    /// Whether it is one sum over all elements of two operands of one shape. If not, the sums run along the last axis
    /// of the first operand and the first axis of the second.
    IsTotal: bool
    ConjugatesFirst: bool
    /// Raises `IllFormedException` if the operands do not fit.
    Shape: Shape -> Shape -> Shape
    /// For a node, the position of an operand and an array of the node's shape, an array of that operand's shape.
    Adjoint: 'Node -> int -> 'Node -> 'Node
}

/// A function of whole arrays that runs as one call, such as a factorisation.
[<ReferenceEquality; NoComparison>]
type Routine<'Node> = {
    Name: string
    Operands: int
    /// Raises `IllFormedException` if the operands do not fit.
    Shape: 'Node[] -> Shape
    TakesComplex: bool
    /// Whether the result is real even where an operand is complex.
    IsReal: bool
    /// Whether each element depends on the same one of the first operand, and the other operands hold no variable.
    IsElementwise: bool
    /// The interpreter's value of a node, from those of its operands.
    Value: 'Node -> Tensor[] -> Tensor
    /// The real multiplications of a node.
    Cost: 'Node -> float
    Kernel: Kernel
    /// For a node, the position of an operand and a change of that operand, the change of the node.
    Tangent: 'Node -> int -> 'Node -> 'Node
    /// For a node, the position of an operand and an array of the node's shape, an array of that operand's shape.
    Adjoint: 'Node -> int -> 'Node -> 'Node
}
