/// The interpreter's values of the factorisations, as a textbook has them.
module internal Termwise.Core.Elimination

open System

type private Number = Numerics.Complex

/// By rows.
type private Matrix = Number[][]

[<NoComparison; NoEquality>]
type private Factors = { Lower: Matrix; Upper: Matrix }

let private rowsOf (tensor: Tensor) : Matrix =
    Array.init tensor.Count (fun index -> tensor[index]) |> Array.splitInto tensor.Shape.Head

/// NaN throughout if there are no rows.
let private valueOf (node: Node) (rows: Matrix option) : Tensor =
    let elements = rows |> Option.fold (fun _ -> Array.concat) (Array.create node.Count Number.NaN)
    Tensor.init node.Element node.Shape (Array.get elements)

let private identity (n: int) : Matrix =
    Array.init n (fun i -> Array.init n (fun j -> if i = j then Number.One else Number.Zero))

let private subtract (factor: Number) (source: Number[]) (target: Number[]) : unit =
    Interruption.Check()
    for j in 0 .. target.Length - 1 do
        target[j] <- target[j] - factor * source[j]

/// U⁻¹·L⁻¹·b.
let private substitute (factors: Factors) (b: Matrix) : Matrix =
    let x, last = Array.map Array.copy b, b.Length - 1
    let solveRow (triangle: Matrix) (i: int) (solved: int list) =
        for k in solved do
            subtract (triangle[i][k]) x[k] x[i]
        x[i] <- x[i] |> Array.map (fun rest -> rest / triangle[i][i])
    for i in 0..last do
        solveRow factors.Lower i [ 0 .. i - 1 ]
    for i in last .. -1 .. 0 do
        solveRow factors.Upper i [ i + 1 .. last ]
    x

/// Whether errors in the last place of each term of L·U could not bring its determinant to 0. That is false of factors
/// which hold NaN or a pivot of 0.
let private areRegular (factors: Factors) : bool =
    let n = factors.Lower.Length
    let inverse = substitute factors (identity n)
    let sizes: Matrix -> float[][] = Array.map (Array.map Number.Abs)
    let rows, columns = sizes factors.Lower, Array.transpose (sizes factors.Upper)
    let terms (i: int) (j: int) = Array.fold2 (fun total l u -> total + l * u) 0.0 rows[i] columns[j]
    let sensitivity =
        Seq.allPairs [ 0 .. n - 1 ] [ 0 .. n - 1 ]
        |> Seq.sumBy (fun (i, j) -> terms i j * Number.Abs(inverse[j][i]))
    sensitivity < Math.ScaleB(1.0, 52)

let private scaled (exponent: int) (z: Number) : Number =
    Number(Math.ScaleB(z.Real, exponent), Math.ScaleB(z.Imaginary, exponent))

/// The units of the rows and of the columns, as powers of two. Those whose product is the less are taken out first.
let private units (a: Matrix) : int[] * int[] =
    let exponent (z: Number) = Math.Clamp(Math.ILogB(max (abs z.Real) (abs z.Imaginary)), -10_000, 10_000)
    let rows = Array.map (Array.map exponent) a
    let columns = Array.transpose rows
    let after (taken: int[]) = Array.map (fun (line: int[]) -> Array.max (Array.map2 (-) line taken))
    let ofRows, ofColumns = Array.map Array.max rows, Array.map Array.max columns
    if Array.sum ofRows <= Array.sum ofColumns then
        ofRows, after ofRows columns
    else
        after ofColumns rows, ofColumns

/// The order of the rows, and the factors of the matrix in that order and without its units.
let private tryFactor (a: Matrix) (rowUnits: int[], columnUnits: int[]) : (int[] * Factors) option =
    let n = a.Length
    let upper = a |> Array.mapi (fun i -> Array.mapi (fun j -> scaled (-rowUnits[i] - columnUnits[j])))
    let lower, order = Array.init n (fun _ -> Array.create n Number.Zero), Array.init n id
    for k in 0 .. n - 1 do
        let pivot = [ k .. n - 1 ] |> List.maxBy (fun i -> Number.Abs(upper[order[i]][k]))
        let chosen = order[pivot]
        order[pivot] <- order[k]
        order[k] <- chosen
        lower[chosen][k] <- Number.One
        for i in order[k + 1 ..] do
            lower[i][k] <- upper[i][k] / upper[chosen][k]
            subtract (lower[i][k]) upper[chosen] upper[i]
            upper[i][k] <- Number.Zero
    Some(order, { Lower = Array.map (Array.get lower) order; Upper = Array.map (Array.get upper) order })
    |> Option.filter (snd >> areRegular)

let solve (node: Node) (x: Tensor[]) : Tensor =
    let a, b = rowsOf x[0], rowsOf x[1]
    let rowUnits, columnUnits = units a
    tryFactor a (rowUnits, columnUnits)
    |> Option.map (fun (order, factors) ->
        order
        |> Array.map (fun i -> Array.map (scaled -rowUnits[i]) b[i])
        |> substitute factors
        |> Array.mapi (fun j -> Array.map (scaled -columnUnits[j])))
    |> valueOf node

let logdet (node: Node) (x: Tensor[]) : Tensor =
    let a = rowsOf x[0]
    let rowUnits, columnUnits = units a
    tryFactor a (rowUnits, columnUnits)
    |> Option.map (fun (_, factors) ->
        let ofPivots = factors.Upper |> Array.mapi (fun k row -> log (Number.Abs row[k])) |> Array.sum
        [| [| Number(ofPivots + float (Array.sum rowUnits + Array.sum columnUnits) * log 2.0, 0.0) |] |])
    |> valueOf node

let cholesky (node: Node) (x: Tensor[]) : Tensor =
    let a = rowsOf x[0] |> Array.map (Array.map _.Real)
    let lower = Array.init a.Length (fun _ -> Array.create a.Length 0.0)
    for i in 0 .. a.Length - 1 do
        for j in 0..i do
            Interruption.Check()
            let rest = Array.fold2 (fun rest l u -> rest - l * u) (a[i][j] / 2.0 + a[j][i] / 2.0) lower[i] lower[j]
            lower[i][j] <- if i = j then sqrt rest else rest / lower[j][j]
    let rows = lower |> Array.map (Array.map (fun value -> Number(value, 0.0)))
    valueOf node (if areRegular { Lower = rows; Upper = Array.transpose rows } then Some rows else None)
