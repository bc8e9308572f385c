/// The contractions.
module Termwise.Core.Contractions

let conj (node: Node) : Node = if node.IsReal then node else Node.make (Arithmetic Conj) [| node |]

let dot: Contraction<Node> = {
    Name = "dot"
    IsTotal = true
    ConjugatesFirst = true
    Shape = fun a b -> if a = b then [] else Typing.mismatch "dot" a b
    Adjoint =
        fun node position g ->
            Node.make Op.multiply [| (if position = 0 then conj g else g); node.Operands[1 - position] |]
}

let private productShape (a: Shape) (b: Shape) : Shape =
    let refuse (message: string) = raise (IllFormedException message)
    match a, b with
    | [ m; k ], [ l; n ] when k = l -> Typing.valid [ m; n ]
    | [ m; k ], [ l ] when k = l -> [ m ]
    | [ k ], [ l; n ] when k = l -> [ n ]
    | [ _; _ ], [ _; _ ]
    | [ _; _ ], [ _ ]
    | [ _ ], [ _; _ ] -> refuse $"the inner sizes of {Shape.describe a} @ {Shape.describe b} differ"
    | [ _ ], [ _ ] -> refuse "'@' needs a matrix on one side; for two vectors use 'dot'"
    | _ -> refuse $"'@' takes matrices and vectors, not {Shape.describe a} and {Shape.describe b}"

let private productAdjoint (node: Node) (position: int) (g: Node) : Node =
    let a, b = conj node.Operands[0], conj node.Operands[1]
    let times (left: Node) (right: Node) = Node.make node.Op [| left; right |]
    let outer (column: Node) (row: Node) =
        times (Movements.reshaped [ column.Count; 1 ] column) (Movements.reshaped [ 1; row.Count ] row)
    match position, a.Shape.Length, b.Shape.Length with
    | 0, 1, _ -> times b g
    | 0, _, 1 -> outer g b
    | 0, _, _ -> times g (Movements.flipped b)
    | _, 1, _ -> outer a g
    | _, _, 1 -> times g a
    | _ -> times (Movements.flipped a) g

let matMul: Contraction<Node> = {
    Name = "@"
    IsTotal = false
    ConjugatesFirst = false
    Shape = productShape
    Adjoint = productAdjoint
}

let times (a: Node) (b: Node) : Node = Node.make (Contract matMul) [| a; b |]

let all: Contraction<Node> list = [ dot; matMul ]

/// How many products go into each element of the result.
let depth (contraction: Contraction<Node>) (first: Shape) : int =
    if contraction.IsTotal then Shape.count first else List.last first
