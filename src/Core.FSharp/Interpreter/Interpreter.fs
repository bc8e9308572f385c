/// The reference interpreter: slow, obvious, and the judge of every other way to a value.
module Termwise.Core.Interpreter

open System
open System.Collections.Generic

/// A scalar stands for itself at every index.
let private at (index: int) (tensor: Tensor) : Numerics.Complex = tensor[if tensor.Shape.IsEmpty then 0 else index]

let private sumOf (count: int) (term: int -> Numerics.Complex) : Numerics.Complex =
    let mutable total = Numerics.Complex.Zero
    for index in 0 .. count - 1 do
        total <- total + term index
    total

let private sumOver (axes: int list) (count: int) (x: Tensor) : Numerics.Complex[] =
    let totals = Array.create count Numerics.Complex.Zero
    for index in 0 .. x.Count - 1 do
        let target = if count = 1 then 0 else IndexMap.reduced axes x.Shape index
        totals[target] <- totals[target] + x[index]
    totals

let private injected (cuts: Cut list) (part: Tensor) (whole: Tensor) : Numerics.Complex[] =
    let values = Array.init whole.Count (fun index -> whole[index])
    let hole = Cut.shape cuts
    for index in 0 .. Shape.count hole - 1 do
        IndexMap.source (Slice cuts) whole.Shape hole index
        |> Option.iter (fun target -> values[target] <- at index part)
    values

let private matrixProduct (a: Tensor) (b: Tensor) (index: int) : Numerics.Complex =
    let inner = List.last a.Shape
    let columns = b.Count / inner
    sumOf inner (fun k -> Scalar.times a[index / columns * inner + k] b[k * columns + index % columns])

/// The value of a node that is no variable or parameter, from the values of its operands.
let apply (node: Node) (x: Tensor[]) : Tensor =
    let tabulate = Tensor.init node.Element node.Shape
    let ofArray (values: Numerics.Complex[]) = tabulate (fun index -> values[index])
    let realSum (term: Numerics.Complex -> float) =
        (sumOf x[0].Count (fun index -> Numerics.Complex(term (at index x[0]), 0.0))).Real
    let scalar (value: float) = Tensor.real [] [| value |]
    match node.Op with
    | Variable(name, _, _)
    | Parameter(name, _, _) -> invalidArg (nameof node) $"'{name}' has no value"
    | Constant(value, _, _) -> tabulate (fun _ -> value)
    | Table tensor -> tensor
    | Sum axes -> ofArray (sumOver axes node.Count x[0])
    | Dot ->
        tabulate (fun _ -> sumOf x[0].Count (fun k -> Scalar.times (Numerics.Complex.Conjugate(at k x[0])) (at k x[1])))
    | Norm2Sq -> scalar (realSum Scalar.abs2)
    | Norm -> scalar (sqrt (realSum Scalar.abs2))
    | Norm1 -> scalar (realSum (fun z -> Double.Hypot(z.Real, z.Imaginary)))
    | Ft axes -> ofArray (Fourier.transform -1.0 axes x[0])
    | Ift axes ->
        let length = axes |> List.map (fun axis -> node.Shape[axis]) |> Shape.count |> float
        ofArray (Fourier.transform 1.0 axes x[0] |> Array.map (fun value -> value / length))
    | Inject cuts -> ofArray (injected cuts x[0] x[1])
    | MatMul -> tabulate (matrixProduct x[0] x[1])
    | Rotate _
    | Shift _
    | Slice _
    | Transpose _
    | Reshape _
    | Broadcast _ ->
        tabulate (fun index ->
            match IndexMap.source node.Op x[0].Shape node.Shape index with
            | Some source -> at source x[0]
            | None -> Numerics.Complex.Zero)
    | op -> tabulate (fun index -> Scalar.pointwise op node.Element (Array.map (at index) x))

/// The value of every node below the roots. `input` gives a variable's or a parameter's by name.
let values (input: string -> Tensor) (roots: Node[]) : Dictionary<Node, Tensor> =
    let known = Dictionary<Node, Tensor>()
    for node in Graph.postOrder roots do
        known[node] <-
            match node.Op with
            | Variable(name, _, _)
            | Parameter(name, _, _) ->
                let given = input name
                if given.Shape = node.Shape && given.Element = node.Element then
                    given
                else
                    Tensor.init node.Element node.Shape (fun index -> at index given)
            | _ -> apply node (node.Operands |> Array.map (fun operand -> known[operand]))
    known

let evaluate (input: string -> Tensor) (roots: Node[]) : Tensor[] =
    let known = values input roots
    roots |> Array.map (fun root -> known[root])

/// The value of an expression that holds no variable and no parameter.
let constant (node: Node) : Tensor =
    let missing (name: string) = raise (IllFormedException $"'{name}' is not a constant")
    (evaluate missing [| node |])[0]

/// The subexpression at which a root's value first stops being finite. Untaken branches do not count.
let firstNotFinite (input: string -> Tensor) (root: Node) : Node option =
    let known = values input [| root |]
    let isFaulty (node: Node) = not (Tensor.isFinite known[node])
    let passesOn (node: Node) (position: int) =
        match node.Op with
        | Piecewise marks ->
            let taken index = 1 + Scalar.branch marks (at index known[node.Operands[0]]).Real
            seq { 0 .. node.Count - 1 }
            |> Seq.exists (fun index -> taken index = position && not (Numerics.Complex.IsFinite(at index known[node])))
        | _ -> isFaulty node.Operands[position]
    let rec descend (node: Node) =
        match seq { 0 .. node.Operands.Length - 1 } |> Seq.tryFind (passesOn node) with
        | Some position -> descend node.Operands[position]
        | None -> node
    if isFaulty root then Some(descend root) else None
