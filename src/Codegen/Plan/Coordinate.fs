namespace Termwise.Codegen

open Termwise.Core

/// The positions `First` up to `End` of a loop's axis lead to `Start`, `Start + Step` and so on.
type Run = { First: int; End: int; Start: int; Step: int }

/// One index of an array, as a function of one axis of a loop. Its runs rise, and may leave holes where it has no
/// value. A constant has `Axis = -1` and one run, over position 0.
type Coordinate = { Axis: int; Runs: Run[] }

/// Rotations, shifts, slices, broadcasts and transposes as one coordinate for each axis of the array that is read.
module Coordinate =
    let valueAt (position: int) (run: Run) : int = run.Start + run.Step * (position - run.First)

    let tryRun (position: int) (runs: Run[]) : Run option =
        runs |> Array.tryFind (fun run -> run.First <= position && position < run.End)

    let constant (index: int) : Coordinate = { Axis = -1; Runs = [| { First = 0; End = 1; Start = index; Step = 0 } |] }

    let linear (axis: int) (length: int) (start: int) (step: int) : Coordinate = {
        Axis = axis
        Runs = [| { First = 0; End = length; Start = start; Step = step } |]
    }

    let along (axis: int) (length: int) : Coordinate = linear axis length 0 1

    let identity (shape: Shape) : Coordinate[] = shape |> List.mapi along |> Array.ofList

    /// Whether there is one run, and it covers an axis of this length.
    let isLinear (length: int) (runs: Run[]) : bool = runs.Length = 1 && runs[0].First = 0 && runs[0].End = length

    /// Whether the coordinate has a value everywhere in a loop of this shape.
    let isTotal (shape: Shape) (coordinate: Coordinate) : bool =
        let length = if coordinate.Axis < 0 then 1 else shape[coordinate.Axis]
        coordinate.Runs |> Array.sumBy (fun run -> run.End - run.First) = length

    let isEmpty (coordinate: Coordinate) : bool = coordinate.Runs.Length = 0

    /// Drops empty runs and joins those that continue each other, so that equal functions are mostly equal values.
    let ofRuns (axis: int) (runs: Run list) : Coordinate =
        let prepend (run: Run) (later: Run list) =
            match later with
            | next :: rest when run.End = next.First && run.Step = next.Step && valueAt run.End run = next.Start ->
                { run with End = next.End } :: rest
            | _ -> run :: later
        let rising = runs |> List.filter (fun run -> run.First < run.End) |> List.sortBy _.First
        match List.foldBack prepend rising [] with
        | [ only ] when only.End - only.First = 1 -> { Axis = axis; Runs = [| { only with Step = min 1 (axis + 1) } |] }
        | joined -> { Axis = axis; Runs = Array.ofList joined }

    /// The part of `outer` that leads into `inner`, followed by `inner`.
    let private through (outer: Run) (inner: Run) : Run =
        let stepsTo (distance: int) =
            if distance <= 0 then
                0
            else
                min (outer.End - outer.First) ((distance - 1) / max 1 (abs outer.Step) + 1)
        let enter, leave =
            if outer.Step >= 0 then
                stepsTo (inner.First - outer.Start), stepsTo (inner.End - outer.Start)
            else
                stepsTo (outer.Start - inner.End + 1), stepsTo (outer.Start - inner.First + 1)
        {
            First = outer.First + enter
            End = outer.First + leave
            Start = valueAt (outer.Start + outer.Step * enter) inner
            Step = outer.Step * inner.Step
        }

    /// The map that goes by `outer` to a position, and from there by `inner`.
    let compose (outer: Coordinate[]) (inner: Coordinate[]) : Coordinate[] =
        inner
        |> Array.map (fun second ->
            if second.Axis < 0 then
                second
            else
                let first = outer[second.Axis]
                ofRuns first.Axis [
                    for a in first.Runs do
                        for b in second.Runs -> through a b
                ])

    /// The positions `first` up to `stop`, which lead to `start` onwards.
    let window (axis: int) (first: int) (stop: int) (start: int) : Coordinate =
        ofRuns axis [ { First = first; End = stop; Start = start; Step = 1 } ]

    /// From the positions of a movement's result, of shape `target`, to those on an operand's axis of this length.
    let ofSource (target: Shape) (wraps: bool) (length: int) (source: AxisMap) : Coordinate =
        match source.Along with
        | None -> constant source.First
        | Some axis ->
            let turned (turn: int) = (linear axis target[axis] (source.First + turn) source.Step).Runs[0]
            match
                [
                    for turn in (if wraps then [ -length; 0; length ] else [ 0 ]) ->
                        through (turned turn) (along 0 length).Runs[0]
                ]
            with
            | [ whole ] when whole.End - whole.First = target[axis] -> { Axis = axis; Runs = [| whole |] }
            | runs -> ofRuns axis runs

    /// From the positions of a slice to those of the whole array.
    let ofCuts (cuts: Cut list) : Coordinate[] =
        Movements.sources cuts
        |> List.map (ofSource (Cut.shape cuts) false Shape.MaxElements)
        |> Array.ofList
