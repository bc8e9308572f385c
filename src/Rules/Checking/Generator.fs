/// Makes cases for a claim.
module internal Termwise.Rules.Generator

open System
open Termwise.Core

[<Literal>]
let private MostGridPoints = 400.0

/// A case that is likely to make the left side well-formed and to meet the guard.
let tryCase (claim: Claim) (dice: Dice) (size: int) : Case option =
    try
        let attributes, shapes = Layout(claim, dice, min size 100).Draw()
        Some(Values.fill dice claim shapes attributes)
    with :? IllFormedException ->
        None

/// A case with new values for some of its operands. Near a case that met a hard guard there are often more.
let vary (claim: Claim) (dice: Dice) (case: Case) : Case =
    let some = Case.operands case |> List.filter (fun (_, nature, _) -> not nature.IsLiteral && dice.Chance 50)
    Values.fill dice claim [ for name, _, value in some -> name, value.Shape ] case

/// The case with each operand set to 0, 1, -1 or a number made of the rule's own, in every combination.
/// Chance alone would often miss a fault that needs several of them at once.
let grid (claim: Claim) (case: Case) : seq<Case> =
    let operands = Case.operands case |> List.filter (fun (_, nature, _) -> not nature.IsLiteral)
    let own = List.ofArray (Array.truncate 20 claim.Numbers)
    let points =
        [
            0.0
            1.0
            yield! own
            2.0
            0.5
            3.0
            for a, b in List.allPairs own own do
                yield! [ a / b; a + b; a - b; a * b ]
        ]
        |> List.filter Double.IsFinite
        |> List.collect (fun number -> [ number; 0.0 - number ])
        |> List.distinct
        |> List.truncate (int (Math.Pow(MostGridPoints, 1.0 / float (max 1 operands.Length))))
    let spread (cases: seq<Case>) (name: string, nature: Nature, value: Tensor) =
        let filled (point: float) = Tensor.init value.Element value.Shape (fun _ -> Numerics.Complex(point, 0.0))
        cases
        |> Seq.collect (fun case ->
            points |> List.map (fun point -> case.Add(name, Assigned.Operand(nature, filled point))))
    List.fold spread (Seq.singleton case) operands
