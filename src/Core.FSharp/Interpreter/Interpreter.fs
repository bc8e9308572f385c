/// The reference interpreter: slow, obvious, and the judge of every other way to a value.
module Termwise.Core.Interpreter

open System
open System.Collections.Generic

/// A scalar stands for itself at every index.
let private at (index: int) (tensor: Tensor) : Numerics.Complex = tensor[if tensor.Shape.IsEmpty then 0 else index]

let private reduce (reduction: Reduction) (axes: int list) (count: int) (x: Tensor) : Numerics.Complex[] =
    let real (value: float) = Numerics.Complex(value, 0.0)
    let foldFrom (start: float) (combine: int -> Numerics.Complex -> Numerics.Complex -> Numerics.Complex) =
        let totals = Array.create count (real start)
        for index in 0 .. x.Count - 1 do
            let target = Offsets.reduced axes x.Shape index
            totals[target] <- combine target totals[target] x[index]
        totals
    let fold = foldFrom 0.0
    match reduction.Measure with
    | Measure.Greatest -> foldFrom -infinity (fun _ greatest z -> real (Math.Max(greatest.Real, z.Real)))
    | Measure.Value -> fold (fun _ total z -> total + z)
    | Measure.Modulus -> fold (fun _ total z -> total + Scalar.modulus z)
    | Measure.SquaredModulus -> fold (fun _ total z -> total + Scalar.abs2 z)
    | Measure.Length ->
        // Scaling by a power of two near the largest element is exact.
        let scales =
            fold (fun _ largest z -> real (Math.Max(largest.Real, Scalar.modulus z)))
            |> Array.map (fun largest -> Math.ScaleB(1.0, Math.Clamp(Math.ILogB largest.Real, -1000, 1000)))
        fold (fun target total z -> total + Scalar.abs2 (Scalar.times z (real (1.0 / scales[target]))))
        |> Array.map2 (fun scale total -> real (sqrt total.Real * scale)) scales

let private transform (map: LinearMap<Node>) (axes: int list) (x: Tensor) : Numerics.Complex[] =
    let values = Array.init x.Count (fun index -> x[index])
    for axis in axes do
        let length, stride = x.Shape[axis], (Shape.strides x.Shape)[axis]
        for start in 0 .. values.Length - 1 do
            if start / stride % length = 0 then
                Array.init length (fun j -> values[start + j * stride])
                |> map.Line
                |> Array.iteri (fun j value -> values[start + j * stride] <- value)
    values

let private contract (contraction: Contraction<Node>) (a: Tensor) (b: Tensor) (index: int) : Numerics.Complex =
    let depth = Contractions.depth contraction a.Shape
    let columns = b.Count / depth
    let mutable total = Numerics.Complex.Zero
    for k in 0 .. depth - 1 do
        let first = a[index / columns * depth + k]
        let first = if contraction.ConjugatesFirst then Numerics.Complex.Conjugate first else first
        total <- total + Scalar.times first b[k * columns + index % columns]
    total

let private indexed (indexing: Indexing) (node: Node) (x: Tensor[]) : Numerics.Complex[] =
    let offsets = Indices.offsets node x[1..]
    match indexing with
    | Indexing.Gather -> offsets |> Array.map (fun offset -> x[0][offset])
    | Indexing.Scatter _ ->
        let totals = Array.create node.Count Numerics.Complex.Zero
        offsets |> Array.iteri (fun index offset -> totals[offset] <- totals[offset] + x[0][index])
        totals

/// The value of a node that is no variable or parameter, from the values of its operands.
let rec apply (node: Node) (x: Tensor[]) : Tensor =
    let tabulate = Tensor.init node.Element node.Shape
    let ofArray (values: Numerics.Complex[]) = tabulate (fun index -> values[index])
    match node.Op with
    | Variable(name, _, _)
    | Parameter(name, _, _) -> invalidArg (nameof node) $"'{name}' has no value"
    | Constant(value, _, _) -> tabulate (fun _ -> value)
    | Table tensor -> tensor
    | Arithmetic _
    | Apply _ -> tabulate (fun index -> Scalar.pointwise node.Op node.Element (Array.map (at index) x))
    | Reduce(reduction, axes) -> ofArray (reduce reduction axes node.Count x[0])
    | Move(movement, attribute) ->
        let map = movement.Map attribute (Array.last x).Shape
        ofArray (Offsets.moved map node Numerics.Complex.Zero (fun operand index -> at index x[operand]))
    | Indexed(indexing, _) -> ofArray (indexed indexing node x)
    | Scan loop ->
        let row (leaf: Node) (step: int) (all: Tensor) =
            Tensor.init leaf.Element leaf.Shape (fun index -> all[step * leaf.Count + index])
        let rows, width = Recurrence.run apply loop x row, x[0].Count
        tabulate (fun index -> rows[index / width][index % width])
    | Transform(map, axes) -> ofArray (transform map axes x[0])
    | Contract contraction -> tabulate (contract contraction x[0] x[1])
    | Routine routine -> routine.Value node x
    | Call _ -> Calls.through apply node x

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
        | Arithmetic(Piecewise marks) ->
            let taken index = 1 + Scalar.branch marks (at index known[node.Operands[0]]).Real
            seq { 0 .. node.Count - 1 }
            |> Seq.exists (fun index -> taken index = position && not (Numerics.Complex.IsFinite(at index known[node])))
        | _ -> isFaulty node.Operands[position]
    let rec descend (node: Node) =
        match seq { 0 .. node.Operands.Length - 1 } |> Seq.tryFind (passesOn node) with
        | Some position -> descend node.Operands[position]
        | None -> node
    if isFaulty root then Some(descend root) else None
