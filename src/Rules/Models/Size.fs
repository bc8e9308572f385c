namespace Termwise.Rules

open System
open System.Collections.Generic
open Termwise.Core

/// A named length. It is written, or the first data that has it gives it, or it counts labels until it is first used.
[<Sealed>]
type internal Size(name: string, written: int option) =
    let labels = List<string>()
    let numbers = Dictionary<string, int>()
    let mutable length = written
    /// How it came by its length, if that was not written.
    let mutable origin = ""
    let mutable isFromData = false
    let mutable isLost = false
    /// The first parameter that lists each label once, and whether it has them in their order.
    let mutable list: (string * bool) option = None

    member _.Name: string = name
    /// In the order of their first appearance.
    member _.Labels: string[] = labels.ToArray()
    /// Whether the next data that has it as a length decides it.
    member _.IsOpen: bool = length.IsNone && labels.Count = 0 && not isLost
    member _.IsFromData: bool = isFromData

    member _.Length: int =
        match length with
        | Some length -> length
        | None when isLost -> raise ConsequenceException
        | None when labels.Count > 0 ->
            length <- Some labels.Count
            origin <- ", the count of its labels when it was first used"
            isFromData <- true
            labels.Count
        | None ->
            isLost <- true
            raise (
                IllFormedException(
                    $"the size '{name}' is used before any data gives it; "
                    + $"first declare data that has it as a length, or use --set {name}=…"
                )
            )

    /// Takes or checks the length that the data of `input` has.
    member size.Meet(found: int, input: string) : unit =
        if size.IsOpen then
            length <- Some found
            origin <- $", from the data of '{input}'"
            isFromData <- true
        elif found <> size.Length then
            raise (IllFormedException $"the data of '{input}' makes '{name}' {found}, but it is {size.Length}{origin}")

    /// The data that was to give it has a mistake, so its uses add none of their own.
    member _.Lose() : unit = isLost <- true

    /// The number of a label, which is the next if the label is new.
    member _.NumberOf(label: string) : int =
        match numbers.TryGetValue label with
        | true, number -> number
        | _ when length = Some labels.Count ->
            let shown = String.map (fun c -> if Char.IsControl c then ' ' else c) label
            raise (IllFormedException $"'{shown}' is one label too many: '{name}' is {labels.Count}{origin}")
        | _ ->
            numbers[label] <- labels.Count
            labels.Add label
            labels.Count - 1

    /// Takes note of the numbers of a parameter that has a label for each position of this size.
    member _.NoteAlong(input: string, found: float[]) : unit =
        if list.IsNone && (Array.distinct found).Length = found.Length then
            list <- Some(input, (found = Array.sort found))

    /// Data along a size goes by position, so the other columns of a table in another order would be mismatched.
    member _.Warning: string option =
        match list with
        | Some(input, false) ->
            Some(
                $"'{input}' lists the labels of '{name}' in another order than they first appeared, and data along "
                + $"'{name}' goes by position; if it names the rows of such data, declare it before the other labels"
            )
        | _ -> None

    /// Once all labels have been read, there must be one for each position.
    member _.CheckCount() : unit =
        match length with
        | Some length when labels.Count > 0 && labels.Count < length && not isLost ->
            raise (IllFormedException $"there are {labels.Count} labels of '{name}', but it is {length}{origin}")
        | _ -> ()

/// One length in a declared shape.
[<RequireQualifiedAccess; NoComparison; NoEquality>]
type internal Axis =
    | Fixed of int
    | Sized of Size * offset: int

    member axis.Size: Size option =
        match axis with
        | Fixed _ -> None
        | Sized(size, _) -> Some size

    member axis.IsOpen: bool = axis.Size |> Option.exists _.IsOpen

    member axis.Length: int =
        match axis with
        | Fixed length -> length
        | Sized(size, offset) -> Syntax.placed offset (fun () -> size.Length)
