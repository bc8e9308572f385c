/// The routines that factor a square matrix. Their derivatives solve with the same matrix, its transpose or its
/// conjugate, for all of which the compiler makes one factorisation.
module Termwise.Core.Factorisations

open Termwise.Core.Contractions
open Termwise.Core.Draft

let private refuse (message: string) : 'T = raise (IllFormedException message)

/// The side of a square matrix. Its factors have a margin, and must still fit in one array.
let private side (name: string) (a: Node) : int =
    match a.Shape with
    | [ m; n ] when m <> n -> refuse $"'{name}' needs a square matrix, not {Shape.describe a.Shape}"
    | [ n; _ ] when pown (float a.Planes * float n + 16.0) 2 > float Shape.MaxElements ->
        refuse $"{Shape.describe a.Shape} is too large for '{name}' to factor"
    | [ n; _ ] -> n
    | _ :: _ :: _ -> refuse $"'{name}' takes one matrix, not a stack of them as in {Shape.describe a.Shape}"
    | _ -> refuse $"'{name}' needs a square matrix, not {Shape.describe a.Shape}"

let private solutionShape (x: Node[]) : Shape =
    match side "solve" x[0], x[1].Shape with
    | n, ([ rows ] | [ rows; _ ]) when rows = n -> x[1].Shape
    | n, shape -> refuse $"'solve' needs a vector or a matrix of {n} rows on its right side, not {Shape.describe shape}"

/// The multiplications of an LU factorisation. That of a complex matrix is that of a real one of twice its side.
let private factoring (a: Node) : float = pown (float a.Planes * float a.Shape.Head) 3 / 3.0

let private symmetricPart (a: Node) : Node = multiply (number 0.5) (add a (Movements.flipped a))

/// A square matrix with the elements of three others: above its diagonal, on it and below it.
let private triangles (n: int) (above: Node, diagonal: Node, below: Node) : Node =
    let positions (shape: Shape) = constant (Tensor.real shape (Array.init n float)) |> broadcast [ n; n ]
    piecewise (subtract (positions [ n; 1 ]) (positions [ n ])) [ -0.5; 0.5 ] [| above; diagonal; below |]

let solve: Routine<Node> = {
    Name = "solve"
    Operands = 2
    Shape = solutionShape
    TakesComplex = true
    IsReal = false
    IsElementwise = false
    Value = Elimination.solve
    Cost =
        fun node ->
            let a = node.Operands[0]
            factoring a + float node.Count * float a.Shape.Head * float a.Planes * float node.Planes
    Kernel = Kernel.Solve
    Tangent =
        fun node position change ->
            let solved = binary node.Op node.Operands[0]
            if position = 0 then negate (solved (times change node)) else solved change
    Adjoint =
        fun node position g ->
            let back = binary node.Op (Movements.flipped (conj node.Operands[0])) g
            let columns = Movements.reshaped [ node.Shape.Head; node.Count / node.Shape.Head ]
            if position = 0 then
                negate (times (columns back) (Movements.flipped (conj (columns node))))
            else
                back
}

/// The slope of log |det a|, which is the inverse of the conjugate transpose.
let private logdetSlope (node: Node) : Node =
    let a = node.Operands[0]
    binary (Routine solve) (Movements.flipped (conj a)) (triangles a.Shape.Head (number 0.0, number 1.0, number 0.0))

let logdet: Routine<Node> = {
    Name = "logdet"
    Operands = 1
    Shape =
        fun x ->
            side "logdet" x[0] |> ignore
            []
    TakesComplex = true
    IsReal = true
    IsElementwise = false
    Value = Elimination.logdet
    Cost = fun node -> factoring node.Operands[0]
    Kernel = Kernel.LogDeterminant
    Tangent =
        fun node _ change ->
            let total = binary (Contract Contractions.dot) (logdetSlope node) change
            if total.IsReal then total else unary (Arithmetic Re) total
    Adjoint = fun node _ g -> multiply g (logdetSlope node)
}

/// The lower triangle that makes a symmetric matrix when it is added to its transpose.
let private lowerHalf (a: Node) : Node = triangles a.Shape.Head (number 0.0, multiply (number 0.5) a, a)

/// t⁻¹·s·t⁻ᵀ, where s is the symmetric part of a.
let private between (t: Node) (a: Node) : Node =
    symmetricPart a |> binary (Routine solve) t |> Movements.flipped |> binary (Routine solve) t

let cholesky: Routine<Node> = {
    Name = "cholesky"
    Operands = 1
    Shape = fun x -> List.replicate 2 (side "cholesky" x[0])
    TakesComplex = false
    IsReal = true
    IsElementwise = false
    Value = Elimination.cholesky
    Cost = fun node -> factoring node / 2.0
    Kernel = Kernel.Cholesky
    Tangent = fun node _ change -> times node (lowerHalf (between node change))
    Adjoint =
        fun node _ g ->
            // The zeros above the diagonal do not move, even where the slope in them is infinite.
            let moving = triangles node.Shape.Head (number 0.0, g, g)
            between (Movements.flipped node) (lowerHalf (times (Movements.flipped node) moving))
}

let all: Routine<Node> list = [ solve; logdet; cholesky ]
