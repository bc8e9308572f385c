/// Simpler cases to try in place of one that fails: smaller shapes, real for complex, rounder numbers.
module internal Termwise.Rules.Shrinker

open System
open System.Globalization
open Termwise.Core

/// How hard a number is to read.
let private awkwardness (number: float) : float =
    let text = (abs number).ToString("R", CultureInfo.InvariantCulture)
    if number = 0.0 then
        0.0
    else
        float text.Length + (if number < 0.0 then 0.5 else 0.0) + min 0.4 (abs (log10 (abs number)) / 100.0)

/// Every candidate is lower in this order, so shrinking ends.
let private complexity (case: Case) : int * int * float =
    let values = Case.operands case |> List.map (fun (_, _, value) -> value)
    let numbers (assigned: Assigned) =
        match assigned with
        | Assigned.Operand(_, value) -> Array.append value.Re value.Im
        | Assigned.Attr(Attr.Numbers list) -> Array.ofList list
        | Assigned.Attr _ -> [||]
    values |> List.sumBy (fun value -> value.Count + value.Shape.Length),
    values |> List.sumBy (fun value -> min 1 value.Im.Length),
    case.Values |> Seq.collect numbers |> Seq.sumBy awkwardness

let private rounder (number: float) : float list =
    let digits (count: int) =
        Double.Parse(
            number.ToString("E" + string (count - 1), CultureInfo.InvariantCulture),
            CultureInfo.InvariantCulture
        )
    let decade = Math.CopySign(10.0 ** round (log10 (abs number) / 2.0), number)
    [
        0.0
        1.0
        -1.0
        2.0
        -2.0
        0.5
        3.0
        decade
        abs number
        round number
        digits 1
        digits 2
        digits 4
        digits 8
    ]
    |> List.filter (fun other -> Double.IsFinite other && awkwardness other < awkwardness number)

let private mapOperands (change: Tensor -> Tensor) (case: Case) : Case =
    case
    |> Map.map (fun _ assigned ->
        match assigned with
        | Assigned.Operand(nature, value) -> Assigned.Operand(nature, change value)
        | Assigned.Attr _ -> assigned)

/// Operands are tied together by their shapes, so all of them lose an element or an axis at once.
let private smaller (case: Case) : seq<Case> =
    let shapes = Case.operands case |> List.map (fun (_, _, value) -> value.Shape) |> List.distinct
    let sliced (cut: int -> int -> Cut) (value: Tensor) =
        Interpreter.apply (Draft.slice (List.mapi cut value.Shape) (Case.variable "" value)) [| value |]
    seq {
        for index in 0 .. min 64 (List.fold max 1 (List.map Shape.count shapes)) - 1 do
            mapOperands (fun value -> Tensor.init value.Element [] (fun _ -> value[index % value.Count])) case
        for axis, length in shapes |> List.collect List.indexed |> List.distinct do
            let parts = [ 0, (length + 1) / 2; length / 2, (length + 1) / 2; 0, length - 1; 1, length - 1 ]
            for first, count in (if length > 1 then parts else []) do
                mapOperands
                    (sliced (fun a n -> if a = axis && n = length then Cut.stride first count 1 else Cut.whole n))
                    case
            for index in 0 .. min length 4 - 1 do
                mapOperands (sliced (fun a n -> if a = axis && n = length then At index else Cut.whole n)) case
    }

let private plainer (value: Tensor) : seq<Tensor> =
    let planes (change: float -> float) = Tensor(value.Shape, Array.map change value.Re, Array.map change value.Im)
    seq {
        Tensor.real value.Shape value.Re
        yield! List.map planes [ (fun _ -> 0.0); (fun _ -> 1.0); (fun x -> float (sign x)); (fun x -> round x + 0.0) ]
        for index in 0 .. min 64 value.Count - 1 do
            for number in rounder value.Re[index] do
                Tensor(value.Shape, Array.updateAt index number value.Re, value.Im)
            for number in (if value.Element.IsReal then [] else rounder value.Im[index]) do
                Tensor(value.Shape, value.Re, Array.updateAt index number value.Im)
    }

let candidates (claim: Claim) (dice: Dice) (case: Case) : seq<Case> =
    let (size, _, _) as current = complexity case
    let isSmaller (other: Case) = complexity other < (size, 0, 0.0)
    seq {
        yield! smaller case
        // Attributes tie shapes together in ways that cutting does not respect, so small cases are also drawn afresh.
        yield!
            Seq.init 60 (fun attempt -> Generator.tryCase claim dice (attempt / 4))
            |> Seq.choose id
            |> Seq.filter isSmaller
        for KeyValue(name, assigned) in case do
            match assigned with
            | Assigned.Operand _ when claim.Pinned.ContainsKey name -> ()
            | Assigned.Operand(nature, value) ->
                for other in plainer value -> case.Add(name, Assigned.Operand(nature, other))
            | Assigned.Attr(Attr.Numbers list) ->
                for index, number in List.indexed list do
                    for other in rounder number ->
                        case.Add(name, Assigned.Attr(Attr.Numbers(List.updateAt index other list)))
            | Assigned.Attr _ -> ()
    }
    |> Seq.filter (fun other -> complexity other < current)
