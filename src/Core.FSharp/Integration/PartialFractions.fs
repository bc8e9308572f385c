/// Antiderivatives of quotients of polynomials with numbers for coefficients, from the roots of the denominator.
module internal Termwise.Core.PartialFractions

open System
open Termwise.Core.Draft

type private Number = Numerics.Complex

[<Literal>]
let private HighestDegree = 24

/// Coefficients, lowest first.
let private multiply (a: Number[]) (b: Number[]) : Number[] =
    let result = Array.zeroCreate<Number>(a.Length + b.Length - 1)
    a |> Array.iteri (fun i x -> b |> Array.iteri (fun j y -> result[i + j] <- result[i + j] + x * y))
    result

let private productOf (polynomials: Number[] seq) : Number[] = Seq.fold multiply [| Number.One |] polynomials

let private add (a: Number[]) (b: Number[]) : Number[] =
    let at (k: int) (p: Number[]) = if k < p.Length then p[k] else Number.Zero
    Array.init (max a.Length b.Length) (fun k -> at k a + at k b)

let private valueAt (point: Number) (p: Number[]) : Number =
    Array.foldBack (fun c higher -> c + point * higher) p Number.Zero

let private derivative (p: Number[]) : Number[] = p[1..] |> Array.mapi (fun k c -> c * float (k + 1))

/// The same polynomial in powers of x - point.
let private recentred (point: Number) (p: Number[]) : Number[] =
    Array.foldBack (fun c higher -> add [| c |] (multiply [| point; Number.One |] higher)) p [| Number.Zero |]

/// The first coefficients of the power series of a quotient.
let private divided (count: int) (above: Number[]) (below: Number[]) : Number[] =
    let rest = add above (Array.zeroCreate (count + below.Length))
    Array.init count (fun k ->
        let c = rest[k] / below[0]
        below |> Array.iteri (fun j b -> rest[k + j] <- rest[k + j] - c * b)
        c)

/// The factors of a numerator and of a denominator.
let rec private quotient (x: Node) (node: Node) : (Number[] list * Number[] list) option =
    let isUsable (factors: Number[] list) =
        factors |> List.sumBy (fun p -> p.Length - 1) <= HighestDegree
        && factors |> List.forall (fun p -> Array.last p <> Number.Zero)
    let usable = Option.filter (fun (above, below) -> isUsable above && isUsable below)
    let ofAll join (parts: Node[]) =
        parts |> Array.map (quotient x) |> Array.reduce (fun a b -> usable (Option.map2 join a b))
    match node.Op, node.Operands with
    | _ when obj.ReferenceEquals(node, x) -> Some([ [| Number.Zero; Number.One |] ], [])
    | Constant(value, Real, []), _ -> Some([ [| value |] ], [])
    | Arithmetic(Add _), parts ->
        parts |> ofAll (fun (a, b) (c, d) -> [ add (productOf (a @ d)) (productOf (c @ b)) ], b @ d)
    | Arithmetic Multiply, parts -> parts |> ofAll (fun (a, b) (c, d) -> a @ c, b @ d)
    | Arithmetic Power, [| under; Number p |] when Double.IsInteger p && abs p <= HighestDegree ->
        let repeated = List.replicate (int (abs p)) >> List.concat
        quotient x under
        |> Option.map (fun (a, b) -> if p > 0.0 then repeated a, repeated b else repeated b, repeated a)
        |> usable
    | _ -> None

/// All roots at once, by Weierstrass's iteration.
let private roots (p: Number[]) : Number[] =
    let radius =
        1.0
        + (p |> Array.map (fun c -> (c / Array.last p).Magnitude) |> Array.max) ** (1.0 / float p.Length)
    let found =
        Array.init (p.Length - 1) (fun k -> Number.FromPolarCoordinates(radius, 0.4 + 6.0 * float k / float p.Length))
    for _ in 1..300 do
        for k in 0 .. found.Length - 1 do
            let others =
                Array.removeAt k found |> Array.fold (fun total root -> total * (found[k] - root)) (Array.last p)
            if others <> Number.Zero then
                found[k] <- found[k] - valueAt found[k] p / others
    found

/// Groups points that differ by less than a tolerance.
let private clusters (tolerance: float) (points: Number seq) : Number list list =
    let place (groups: Number list list) (point: Number) =
        let isNear (group: Number list) = (group.Head - point).Magnitude <= tolerance * (1e-3 + point.Magnitude)
        let near, far = List.partition isNear groups
        far @ [ point :: List.concat near ]
    Seq.fold place [] points

/// A root of multiplicity m scatters under rounding, but is a simple root of the derivative of order m - 1.
let private sharpRoots (p: Number[]) : Number list =
    clusters 2e-3 (roots p)
    |> List.collect (fun group ->
        let simple = group.Tail |> List.fold (fun q _ -> derivative q) p
        let newton (z: Number) _ = z - valueAt z simple / valueAt z (derivative simple)
        let root = List.fold newton group.Head [ 1..8 ]
        List.replicate
            group.Length
            (if abs root.Imaginary <= 1e-12 * root.Magnitude then Number(root.Real, 0.0) else root))

/// The antiderivative of c / (x - root)^order, together with its conjugate's where the root is not real.
let private ofPole (x: Node) (root: Number) (order: int) (c: Number) : Node =
    let scaled (factor: float) (node: Node) = Draft.multiply (number factor) node
    let offset = subtract x (number root.Real)
    let lower = float (1 - order)
    match order, root.Imaginary with
    | 1, 0.0 -> scaled c.Real (apply Functions.log (modulus offset))
    | _, 0.0 -> scaled (c.Real / lower) (power lower offset)
    | 1, height ->
        let logarithm = apply Functions.log (Draft.add (power 2.0 offset) (number (height * height)))
        Draft.add
            (scaled c.Real logarithm)
            (scaled (-2.0 * c.Imaginary) (apply Functions.atan (scaled (1.0 / height) offset)))
    | _ ->
        unary
            (Arithmetic Re)
            (Draft.multiply (complexNumber (2.0 * c / lower)) (power lower (subtract x (complexNumber root))))

let private ofQuotient (x: Node) (above: Number[]) (factors: Number[] list) : Node =
    let below = productOf factors
    let poles = factors |> List.collect sharpRoots |> clusters 1e-10
    let whole = divided (max 0 (above.Length - below.Length + 1)) (Array.rev above) (Array.rev below) |> Array.rev
    sum [|
        for k, c in Array.indexed whole -> Draft.multiply (number (c.Real / float (k + 1))) (power (float (k + 1)) x)
        for index, pole in List.indexed poles do
            if pole.Head.Imaginary >= 0.0 then
                let others =
                    List.removeAt index poles
                    |> List.concat
                    |> List.map (fun root -> [| pole.Head - root; Number.One |])
                let series =
                    divided pole.Length (recentred pole.Head above) (productOf ([| Array.last below |] :: others))
                for k, c in Array.indexed series -> ofPole x pole.Head (pole.Length - k) c
    |]

/// None unless the integrand is such a quotient, and no polynomial.
let tryIntegrate (x: Node) (integrand: Node) : Node option =
    quotient x integrand
    |> Option.filter (snd >> List.isEmpty >> not)
    |> Option.map (fun (above, below) -> ofQuotient x (productOf above) below)
