/// Routines that the language reaches only through other operators.
module Termwise.Core.Routines

open System

let private stackedShape (x: Node[]) : Shape =
    match List.rev x[0].Shape, List.rev x[1].Shape with
    | k :: m :: stack, n :: l :: other when k = l && stack = other -> List.rev (n :: m :: stack)
    | _ ->
        let shapes = $"{Shape.describe x[0].Shape} @ {Shape.describe x[1].Shape}"
        raise (IllFormedException $"{shapes} needs equal leading axes and equal inner sizes")

let private stackedValue (node: Node) (x: Tensor[]) : Tensor =
    let depth, columns = List.last x[0].Shape, List.last node.Shape
    let rows = node.Shape[node.Shape.Length - 2]
    Tensor.init node.Element node.Shape (fun index ->
        let row, column = index / columns, index % columns
        let mutable total = Numerics.Complex.Zero
        for k in 0 .. depth - 1 do
            total <- total + x[0][row * depth + k] * x[1][(row / rows * depth + k) * columns + column]
        total)

/// The conjugate transpose of each matrix of a stack.
let private adjoints: Node -> Node = Movements.flipped >> Contractions.conj

/// The product of each matrix of a stack [..., m, k] and its own of a stack [..., k, n].
let stackedProduct: Routine<Node> = {
    Name = "stacked_product"
    Operands = 2
    Shape = stackedShape
    TakesComplex = true
    IsReal = false
    IsElementwise = false
    Value = stackedValue
    Cost =
        fun node ->
            let a, b = node.Operands[0], node.Operands[1]
            float node.Count * float (List.last a.Shape) * float (a.Planes * b.Planes)
    Kernel = Kernel.StackedProduct
    Tangent = fun node position change -> Node.make node.Op (Array.updateAt position change node.Operands)
    Adjoint =
        fun node position g ->
            let x = node.Operands
            Node.make node.Op (if position = 0 then [| g; adjoints x[1] |] else [| adjoints x[0]; g |])
}
