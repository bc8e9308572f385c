/// Straight lines between fixed knots, which stay level beyond the ends.
module Termwise.Core.Interpolation

open System

let private refuse (message: string) : 'T = raise (IllFormedException message)

/// The first knot that is not a finite step above the one before.
let private firstFault (knots: float[]) : int option =
    let rises (k: int) = knots[k] > knots[k - 1] && Double.IsFinite(knots[k] - knots[k - 1])
    seq { 1 .. knots.Length - 1 } |> Seq.tryFind (rises >> not)

let private shape (x: Node[]) : Shape =
    let xs, ys = x[1], x[2]
    if xs.Shape.Length <> 1 || xs.Shape <> ys.Shape then
        let shapes = $"{Shape.describe xs.Shape} and {Shape.describe ys.Shape}"
        refuse $"in interp(x, xs, ys), xs and ys are vectors of one length, not {shapes}"
    if not (xs.IsFixed && ys.IsFixed) then
        refuse $"""in interp(x, xs, ys), {if xs.IsFixed then "ys" else "xs"} may hold data but no variable"""
    match xs.Op with
    | Table knots -> firstFault knots.Re
    | Constant _ when xs.Count > 1 -> Some 1
    | _ -> None
    |> Option.iter (fun k ->
        refuse $"in interp(x, xs, ys), xs must rise by finite steps, and from xs[{k - 1}] to xs[{k}] it does not")
    x[0].Shape

/// The value and the slope at a point. A knot has the slope of the line after it, and the last that of the line before,
/// so that a solver which starts at either end can leave it.
let private at (xs: float[]) (ys: float[]) (x: float) : float * float =
    let last = xs.Length - 1
    let slope (k: int) = (ys[k + 1] - ys[k]) / (xs[k + 1] - xs[k])
    let level (y: float) = y, (if Double.IsNaN y then y else 0.0)
    match Array.BinarySearch(xs, x) with
    | _ when Double.IsNaN x -> nan, nan
    | _ when last = 0 || x < xs[0] -> level ys[0]
    | _ when x > xs[last] -> level ys[last]
    | k when k >= 0 -> ys[k], slope (min k (last - 1))
    | missed ->
        let k = ~~~missed - 1
        slope k * (x - xs[k]) + ys[k], slope k

let private routine (name: string) (isSlope: bool) (slopeOf: Node -> Node) : Routine<Node> =
    let times (node: Node) (position: int) (factor: Node) =
        if position > 0 then
            refuse "interp(x, xs, ys) has a derivative only in x"
        Node.make Op.multiply [| slopeOf node; factor |]
    let value (node: Node) (x: Tensor[]) =
        let rises = (firstFault x[1].Re).IsNone
        let pick = if isSlope then snd else fst
        Tensor.real
            node.Shape
            (x[0].Re |> Array.map (fun point -> if rises then pick (at x[1].Re x[2].Re point) else nan))
    {
        Name = name
        Operands = 3
        Shape = shape
        TakesComplex = false
        IsReal = true
        IsElementwise = true
        Value = value
        Cost = fun node -> float node.Count * (4.0 + Math.Log2(float node.Operands[1].Count))
        Kernel = Kernel.Interpolation isSlope
        Tangent = times
        Adjoint = times
    }

let slope: Routine<Node> =
    routine "interp_slope" true (fun _ -> Node.make (Constant(Numerics.Complex.Zero, Real, [])) [||])

let interp: Routine<Node> = routine "interp" false (fun node -> Node.make (Routine slope) node.Operands)

let all: Routine<Node> list = [ interp; slope ]
