/// Draws the values of operands. All elements of one array come from one family, so that an array has a fair chance
/// of lying inside a function's domain.
module internal Termwise.Rules.Values

open System
open Termwise.Core

/// One of the rule's own numbers, or a point at which an expression in it may change its behaviour.
let private near (dice: Dice) (numbers: float[]) : float =
    let pick () = if numbers.Length = 0 || dice.Chance 10 then 1.0 else dice.Pick numbers
    let c = pick ()
    let value =
        match dice.Between(0, 19) with
        | 0 -> Math.BitIncrement c
        | 1 -> Math.BitDecrement c
        | 2 -> c + dice.Pick [| -1.0; 1.0; -0.5; 0.5 |]
        | 3 -> c * (1.0 + dice.Pick [| -1e-3; 1e-3; -1e-7; 1e-7 |])
        | 4 -> c * dice.Pick [| 2.0; 0.5; 10.0; 0.1 |]
        | 5
        | 6 -> c * dice.Uniform(0.0, 2.0)
        | 7 -> dice.Pick [| 1.0 / c; c * c; sqrt (abs c); log (abs c); exp c |]
        | 8
        | 9 -> c / pick ()
        | 10 -> c + pick () * dice.Pick [| -1.0; 1.0 |]
        | 11 -> c + (pick () - c) * dice.Uniform(0.0, 1.0)
        | _ -> c
    if not (Double.IsFinite value) then c
    elif dice.Chance 30 then -value
    else value

/// A family of numbers, as a way to draw from it.
let rec family (dice: Dice) (numbers: float[]) : unit -> float =
    let signed (draw: unit -> float) = if dice.Chance 40 then draw else fun () -> draw () * dice.Pick [| -1.0; 1.0 |]
    let uniform (low: float) (high: float) () = dice.Uniform(low, high)
    let decades (most: float) () = 10.0 ** dice.Uniform(-most, most)
    match dice.Between(0, 19) with
    | 0
    | 1 -> fun () -> float (dice.Between(-1, 1))
    | 2
    | 3
    | 4 -> signed (fun () -> float (dice.Between(0, 4)))
    | 5 -> signed (fun () -> float (dice.Between(1, 12)))
    | 6 -> signed (fun () -> float (dice.Between(1, 10)) / 4.0)
    | 7
    | 8 -> signed (uniform 0.0 1.0)
    | 9
    | 10 -> signed (uniform 0.0 4.0)
    | 11 -> if dice.Chance 50 then uniform 1.0 8.0 else uniform -4.0 0.0
    | 12 -> signed (uniform 0.0 60.0)
    | 13 -> signed (decades 5.0)
    | 14 -> signed (decades (dice.Pick [| 12.0; 20.0; 100.0; 280.0 |]))
    | 15
    | 16
    | 17 -> fun () -> near dice numbers
    | _ -> fun () -> family dice numbers ()

let private nature (dice: Dice) (claim: Claim) (name: string) : Nature =
    let percent =
        if claim.WantsConstant name then 85
        elif claim.IsExponent name then 65
        else 25
    if dice.Chance percent then Nature.Constant
    elif dice.Chance 30 then Nature.Parameter
    else Nature.Variable

/// A value moved to where the guard wants it.
let private steered (claim: Claim) (name: string) : float -> float =
    let requires (property: Property) = claim.Requires(property, name)
    let isWhole, isSigned =
        requires Property.Integer, not (requires Property.Positive || requires Property.Nonnegative)
    let isNonzero = requires Property.Positive || requires Property.Nonzero
    fun drawn ->
        let value = if isWhole then round drawn else drawn
        if value = 0.0 then (if isNonzero then 1.0 else 0.0)
        elif isSigned then value
        else abs value

/// A square matrix whose diagonal outweighs the rest, so that it is positive definite. It may be made symmetric too.
let private definite (isSymmetric: bool) (matrix: Tensor) : Tensor =
    let n = matrix.Shape.Head
    let at (i: int) (j: int) = if isSymmetric then matrix[max i j * n + min i j] else matrix[i * n + j]
    let weight (i: int) = Seq.init n (fun j -> max (at i j).Magnitude (at j i).Magnitude) |> Seq.sum
    Tensor.init matrix.Element matrix.Shape (fun index ->
        let i, j = index / n, index % n
        if i = j then Numerics.Complex(weight i, 0.0) else at i j)

/// Draws values for these names and shapes, and puts them in the case.
let fill (dice: Dice) (claim: Claim) (shapes: (string * Shape) list) (start: Case) : Case =
    let complexPercent = dice.Pick [| 0; 0; 50; 50; 100 |]
    let shared = if dice.Chance 35 then Some(family dice claim.Numbers) else None
    let operand (case: Case) (name: string) (shape: Shape) =
        let isComplex =
            claim.Requires(Property.Complex, name) || not (claim.MustBeReal name) && dice.Chance complexPercent
        let element, steer = (if isComplex then Complex else Real), steered claim name
        let draw =
            if claim.IsExponent name && dice.Chance 50 then
                fun () -> float (dice.Between(-3, 5))
            else
                shared |> Option.defaultWith (fun () -> family dice claim.Numbers)
        let fresh (_: int) =
            Numerics.Complex(draw (), (if isComplex && dice.Chance 85 then draw () else 0.0))
        let twins = Case.operands case |> List.filter (fun (_, _, other) -> other.Shape = shape || other.Shape.IsEmpty)
        let valueAt: int -> Numerics.Complex =
            if not twins.IsEmpty && dice.Chance 15 then
                let (_, _, twin), sign = dice.Pick(Array.ofList twins), dice.Pick [| 1.0; 1.0; -1.0 |]
                fun index -> twin[index % twin.Count] * sign
            elif dice.Chance(if claim.WantsConstant name then 50 else 8) then
                let value = fresh 0
                fun _ -> value
            else
                fresh
        let value = Tensor.init element shape (valueAt >> fun z -> Numerics.Complex(steer z.Real, z.Imaginary + 0.0))
        let suited =
            match shape with
            | [ m; n ] when claim.Factors && m = n && dice.Chance 60 -> definite (dice.Chance 50) value
            | [ _ ] when claim.MustRise name && not isComplex -> Tensor.real shape (Array.sort value.Re)
            | _ -> value
        Assigned.Operand(nature dice claim name, suited)
    let add (case: Case) (name: string, shape: Shape) =
        match claim.Pinned.TryGetValue name with
        | true, value ->
            let element = if value.Imaginary = 0.0 then Real else Complex
            case.Add(name, Assigned.Operand(Nature.Literal, Tensor.init element shape (fun _ -> value)))
        | _ -> case.Add(name, operand case name shape)
    List.fold add start shapes
