namespace Termwise.Codegen

open System.Collections.Generic
open Termwise.Core
open Termwise.Codegen

/// How the arrays of some terms come apart. A *component* of an array is what one position of all its short axes holds:
/// an array of the long axes, or a scalar if there are none.
[<Sealed>]
type internal ShortAxes(target: Target, order: Term[]) =
    /// Each component is another copy of the code.
    [<Literal>]
    let MostComponents = 64

    let isShort (length: int) = length <= target.ShortAxis

    /// A stack of small matrices meets one matrix as a tall one, such as [n, 3, 3] as [3n, 3]. An axis of that length
    /// still has its 3 components, each of every third position.
    let folds =
        let folds = Dictionary<int, int>()
        for factor in order |> Array.filter _.Kind.IsProduct |> Array.collect _.Operands do
            let tall = if factor.Kind.IsView then factor.Operands[0] else factor
            if tall.Kind.IsAlias && tall.Operands.Length = 1 then
                match tall.Shape, tall.Operands[0].Shape with
                | rows :: _, items :: rest when not (isShort items) && List.forall isShort rest && rows % items = 0 ->
                    folds.TryAdd(rows, rows / items) |> ignore
                | _ -> ()
        folds

    /// The components along an axis.
    let ways (length: int) = if isShort length then length else folds.GetValueOrDefault(length, 1)

    member _.IsShort(length: int) : bool = isShort length

    member _.Count(shape: Shape) : int = List.fold (fun count length -> count * ways length) 1 shape

    member axes.AreFew(shape: Shape) : bool = axes.Count shape <= MostComponents

    /// The shape of a component.
    member _.Long(shape: Shape) : Shape =
        shape |> List.filter (isShort >> not) |> List.map (fun length -> length / ways length)

    /// Whether an array has a long axis, and its components differ from it.
    member axes.IsMixed(shape: Shape) : bool = not (List.forall isShort shape) && axes.Long shape <> shape

    /// Whether a loop that cannot treat the array as flat leaves part of every vector empty.
    member axes.IsNarrow(shape: Shape) : bool =
        axes.IsMixed shape && shape |> List.findBack ((<>) 1) <= min target.ShortAxis (Nest.Widest - 1)

    /// For each component in row-major order, the map from its positions to the array's.
    member _.Picks(shape: Shape) : Coordinate[][] =
        let choices (length: int) =
            List.init (ways length) (fun first ->
                if isShort length then At first else Cut.stride first (length / ways length) (ways length))
        Shape.choices (List.map choices shape) |> List.map Coordinate.ofCuts |> Array.ofList

    /// The one component that a map into an array leads to, and the map into that.
    member axes.TryComponent(shape: Shape, map: Coordinate[]) : (int * Coordinate[]) option =
        let each = Array.zip (Array.ofList shape) map
        let staysInOne (length: int, c: Coordinate) =
            not (Coordinate.isEmpty c)
            && if isShort length then
                   c.Axis < 0
               else
                   ways length = 1 || c.Runs.Length = 1 && c.Runs[0].Step % ways length = 0
        let within (length: int, c: Coordinate) =
            let shrunk (run: Run) = { run with Start = run.Start / ways length; Step = run.Step / ways length }
            { c with Runs = Array.map shrunk c.Runs }
        if axes.AreFew shape && Array.forall staysInOne each then
            let index =
                each |> Array.fold (fun index (length, c) -> index * ways length + c.Runs[0].Start % ways length) 0
            Some(index, each |> Array.filter (fst >> isShort >> not) |> Array.map within)
        else
            None
