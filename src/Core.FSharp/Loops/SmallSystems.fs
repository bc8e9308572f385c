/// Writes out the factorisations of small real matrices in loops as formulas with no branch. A `for` then runs them
/// with its axis in the SIMD lanes, and a scan keeps them in registers.
module internal Termwise.Core.SmallSystems

open Termwise.Core.Draft

[<Literal>]
let private LargestSide = 4

/// A matrix is singular if errors in the last place of its elements could change its determinant by as much as it is.
let private mostSensitive: float = System.Math.ScaleB(1.0, 51)

let private rowsOf (matrix: Node) : Node[][] =
    let element (i: int) (j: int) = slice (List.map At (List.truncate matrix.Shape.Length [ i; j ])) matrix
    Array.init matrix.Shape.Head (fun i -> Array.init (matrix.Count / matrix.Shape.Head) (element i))

let private unlessSingular (sensitivity: Node) (value: Node) : Node =
    piecewise sensitivity [ mostSensitive ] [| value; number nan |]

/// The pivots of a matrix, how sensitive its determinant is, and the solutions for some right sides. The columns of the
/// identity go along as more right sides, and so does each row's unit, by which its pivots are judged.
let private eliminate (a: Node[][]) (sides: Node[][]) : Node[] * Node * Node[][] =
    let n, width = a.Length, sides[0].Length
    let augmented (i: int) =
        let unit = divide (number 1.0) (a[i] |> Array.map modulus |> Array.reduce (binary (Arithmetic Max)))
        Array.concat [ a[i]; sides[i]; Array.init n (fun j -> number (if i = j then 1.0 else 0.0)); [| unit |] ]
    let rows = Array.init n augmented
    let last = rows[0].Length - 1
    let less (factor: Node) (source: Node[]) =
        Array.mapi (fun j own -> if j = last then own else subtract own (multiply factor source[j]))
    for k in 0 .. n - 1 do
        for i in k + 1 .. n - 1 do
            let size (row: Node[]) = multiply (modulus row[k]) row[last]
            let excess, upper, lower = subtract (size rows[i]) (size rows[k]), rows[k], rows[i]
            let choose = Array.map2 (fun kept swapped -> piecewise excess [ 0.0 ] [| kept; swapped |])
            rows[k] <- choose upper lower
            rows[i] <- choose lower upper
        for i in k + 1 .. n - 1 do
            rows[i] <- less (divide (rows[i][k]) (rows[k][k])) rows[k] rows[i]
    let pivots = Array.init n (fun k -> rows[k][k])
    for k in n - 1 .. -1 .. 0 do
        rows[k] <- rows[k] |> Array.map (fun own -> divide own pivots[k])
        for i in 0 .. k - 1 do
            rows[i] <- less (rows[i][k]) rows[k] rows[i]
    let terms = [|
        for i in 0 .. n - 1 do
            for j in 0 .. n - 1 -> modulus (multiply (a[i][j]) (rows[j][n + width + i]))
    |]
    pivots, sum terms, rows |> Array.map (fun row -> Array.sub row n width)

let private solve (node: Node) : Node =
    let _, sensitivity, solutions = eliminate (rowsOf node.Operands[0]) (rowsOf node.Operands[1])
    solutions
    |> Array.concat
    |> Array.map (unlessSingular sensitivity)
    |> stack 0
    |> Movements.reshaped node.Shape

let private logdet (node: Node) : Node =
    let a = rowsOf node.Operands[0]
    let pivots, sensitivity, _ = eliminate a (Array.create a.Length [||])
    pivots |> Array.map (modulus >> apply Functions.log) |> sum |> unlessSingular sensitivity

let private cholesky (node: Node) : Node =
    let a, half = rowsOf node.Operands[0], multiply (number 0.5)
    let lower = Array.init a.Length (fun _ -> Array.create a.Length (number 0.0))
    for i in 0 .. a.Length - 1 do
        for j in 0..i do
            let known = Array.init j (fun k -> multiply (lower[i][k]) (lower[j][k]))
            let rest = Array.fold subtract (add (half (a[i][j])) (half (a[j][i]))) known
            lower[i][j] <- if i = j then apply Functions.sqrt rest else divide rest (lower[j][j])
    let sensitivity = sum (Array.init a.Length (fun i -> divide (a[i][i]) (power 2.0 (lower[i][i]))))
    lower
    |> Array.concat
    |> Array.map (unlessSingular sensitivity)
    |> stack 0
    |> Movements.reshaped node.Shape

let private writtenOut (_: Node) (node: Node) : Node =
    let isSmall (x: Node) = x.IsReal && x.Shape |> List.forall (fun length -> length <= LargestSide)
    match node.Op with
    | Routine { Kernel = Kernel.Solve } when Array.forall isSmall node.Operands -> solve node
    | Routine { Kernel = Kernel.LogDeterminant } when isSmall node.Operands[0] -> logdet node
    | Routine { Kernel = Kernel.Cholesky } when isSmall node.Operands[0] -> cholesky node
    | _ -> node

/// A loop that took its items one by one, as a batch, if nothing in its body now keeps it from that.
let private batched (original: Node) (node: Node) : Node =
    let isPlain (body: Node) =
        not (body.HoldsScan || Array.exists (fun (part: Node) -> part.Op.IsRoutine) (Graph.postOrder [| body |]))
    match node.Op with
    | Scan loop when not (loop.IsBackward || Recurrence.remembers loop) && isPlain loop.Next ->
        let start, given = node.Operands[0], Array.tail (Array.zip loop.Leaves node.Operands)
        Batching.over loop.Steps given [| loop.Next |]
        |> Array.append [| Movements.reshaped (1 :: start.Shape) start |]
        |> concat
    | Movements.Slice _ when original.Operands[0].Op.IsScan -> Selection.compose node
    | _ -> node

let inLoops (roots: Node[]) : Build<Node[]> =
    build.Bind(
        Recurrences.inBodies (Graph.transform writtenOut) roots,
        Recurrences.throughout (Graph.transformBy Recurrences.towardsScans batched)
    )
