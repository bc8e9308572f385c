namespace Termwise.Codegen.C

open System
open System.Collections.Generic
open Termwise.Codegen

/// Writes one loop over arrays as a function. Outer axes work out where each row begins, and the innermost is cut at
/// its edges, so that each long stretch of it is a plain loop which a compiler can vectorise.
[<Sealed>]
type internal Loop(setting: Setting, part: Part, nest: Nest) =
    /// Shorter stretches are not worth a copy of the body each, so neighbours share one.
    [<Literal>]
    let Long = 8

    let inner = nest.Extents.Length - 1
    let isBorder = part.Before + part.After > 0
    /// The first row of the block, and so of each tile.
    let origin = if isBorder then "origin" else "first"
    let needed = Nest.needed (fun _ -> None) nest
    let writes = Array.map fst nest.Writes

    let reads = [|
        for index in 0 .. nest.Body.Length - 1 do
            match nest.Body[index] with
            | Instruction.Load read
            | Instruction.Gather(read, _) when needed[index] -> nest.Reads[read]
            | _ -> ()
    |]

    let buffers = Array.append reads writes |> Array.map _.Buffer |> Array.distinct

    let names =
        let taken = HashSet<string>()
        let rec unique (name: string) = if taken.Add name then name else unique (name + "_")
        let label (name: string, alike: int[]) =
            alike
            |> Array.mapi (fun k buffer -> buffer, unique (if alike.Length = 1 then name else $"{name}{k + 1}"))
        buffers
        |> Array.groupBy (fun buffer -> setting.Places[buffer].Name)
        |> Array.collect label
        |> readOnlyDict

    let spans =
        nest.Extents
        |> Array.mapi (fun axis extent ->
            let counter = if axis < nest.Ranged then "item" else "ijklmnpq".Substring(axis - nest.Ranged, 1)
            { Counter = counter; From = 0; To = extent })

    let isStill (runs: Run[]) = runs |> Array.forall (fun run -> run.Step = 0 && run.Start = 0)
    let isInvariant (address: Address) = Array.forall isStill address.Axes

    /// The writes that gather in a local while the innermost axis goes by.
    let sums =
        List.init writes.Length id
        |> List.filter (fun write -> snd nest.Writes[write] = Mode.Add && isStill writes[write].Axes[inner])

    let sumOf (write: int) = $"sum{List.findIndex ((=) write) sums + 1}"

    /// Whether positions of the innermost axis may add to one element.
    let mayMeet (address: Address, mode: Mode) = mode.IsScatter && isStill address.Axes[inner]

    /// Positions do not depend on each other unless they meet, or one buffer is touched in two ways.
    let isParallel =
        let stored = writes |> Array.indexed |> Array.filter (fun (write, _) -> not (List.contains write sums))
        let touched = Array.append reads (Array.map snd stored)
        not (Array.exists mayMeet nest.Writes)
        && stored
           |> Array.forall (fun (_, own) ->
               touched |> Array.forall (fun other -> other.Buffer <> own.Buffer || other = own))

    let offsets = Step.offsets part.Step
    let rows, fixedValues, rowOffsets = Numbering<string>(), Numbering<string>(), Numbering<string>()

    let element (stretch: Span) (moved: (string * int64) list) (address: Address) : string =
        let place = setting.Places[address.Buffer]
        let constant, varying =
            [ "", address.Offset; "item", -int64 place.PerItem; origin, -int64 place.PerRow ]
            @ List.collect (fun axis -> Span.index spans[axis] address.Axes[axis]) [ 0 .. inner - 1 ]
            |> List.partition (fst >> (=) "")
        let row =
            match Text.affine varying with
            | "0" -> []
            | sum -> [ $"row{rows.Of sum + 1}", 1L ]
        $"{names[address.Buffer]}[{Text.affine (moved @ row @ Span.index stretch address.Axes[inner] @ constant)}]"

    let surroundings (stretch: Span) : Arithmetic.Surroundings =
        let spanOf (coordinate: Coordinate) =
            if coordinate.Axis < 0 then { Counter = "0"; From = 0; To = 1 }
            elif coordinate.Axis = inner then stretch
            else spans[coordinate.Axis]
        let settled (coordinate: Coordinate) = Span.settled (spanOf coordinate) coordinate.Runs
        {
            Load =
                fun moved read ->
                    let address = nest.Reads[read]
                    let text = element stretch moved address
                    if moved.IsEmpty && isInvariant address && not (text.Contains "[row") then
                        $"s{fixedValues.Of text + 1}"
                    elif isStill address.Axes[inner] && Array.contains part.Step.Reads[read] offsets then
                        $"offset{rowOffsets.Of text + 1}"
                    else
                        text
            Settled =
                fun guard ->
                    match Array.map settled guard with
                    | ways when Array.contains (Some false) ways -> Some false
                    | ways when Array.contains None ways -> None
                    | _ -> Some true
            Condition =
                Array.filter (settled >> Option.isNone)
                >> Array.map (fun coordinate -> Span.condition (spanOf coordinate) coordinate.Runs)
                >> String.concat " && "
            Assign =
                fun moved write ->
                    let target = if List.contains write sums then sumOf write else element stretch moved writes[write]
                    Arithmetic.assign target (snd nest.Writes[write])
        }

    let stretches =
        let isShort (segment: Segment) = segment.To - segment.From < Long
        let prepend (segment: Segment) (later: (Span * bool) list) =
            match later with
            | (next, true) :: rest when isShort segment -> ({ next with From = segment.From }, true) :: rest
            | _ -> ({ spans[inner] with From = segment.From; To = segment.To }, isShort segment) :: later
        Array.foldBack prepend (Nest.segments 1 nest) []

    let repeat (axis: int) (span: Span) (body: string list) : string list =
        let limit (name: string) (clamp: string) (edge: int) (isOutermost: bool) =
            let given = Text.affine [ name, int64 nest.Scale ]
            if axis <> nest.Ranged || setting.Block = 0 then string edge
            elif isOutermost then given
            else $"{clamp}({given}, {edge})"
        let from = limit "first" "later" span.From (span.From = 0)
        let upTo = limit "end" "earlier" span.To (span.To = nest.Extents[axis])
        Text.block $"for (ptrdiff_t {span.Counter} = {from}; {span.Counter} < {upTo}; {span.Counter}++)" body

    let innermost (stretch: Span, isShort: bool) : string list =
        let statements = Arithmetic.statements (surroundings stretch) nest
        let hint = if sums.IsEmpty then "SIMD" else "SIMD_SUM(" + String.concat ", " (List.map sumOf sums) + ")"
        if stretch.To = stretch.From + 1 && (inner > nest.Ranged || setting.Block = 0) then
            [ $"{{ /* at {stretch.Counter} = {stretch.From} */"; yield! Text.indent statements; "}" ]
        elif isParallel && not isShort then
            hint :: repeat inner stretch statements
        else
            repeat inner stretch statements

    let summing (chosen: int list) (lines: string list) : string list = [
        for write in chosen do
            $"double {sumOf write} = 0.0;"
        yield! lines
        for write in chosen do
            $"{element spans[inner] [] writes[write]} += {sumOf write};"
    ]

    let declare (kind: string) (prefix: string) (values: Numbering<string>) : string list =
        values.Items |> List.mapi (fun k value -> $"const {kind} {prefix}{k + 1} = {value};")

    let body =
        let isWhole (write: int) =
            let place = setting.Places[writes[write].Buffer]
            isInvariant writes[write] && place.PerItem = 0 && place.PerRow = 0
        let whole, ofRow = List.partition isWhole sums
        let row = summing ofRow (List.collect innermost stretches)
        let nested = List.foldBack (fun axis -> repeat axis spans[axis]) [ nest.Ranged .. inner - 1 ]
        declare "double" "s" fixedValues
        @ summing whole (nested (declare "ptrdiff_t" "row" rows @ declare "double" "offset" rowOffsets @ row))

    /// Defines the function, and gives its call. One for a border takes a `row`, which may lie beyond either end.
    member _.Call(definitions: Definitions, stop: string) : string list =
        let length = Setting.rows setting part.Step
        let body = [
            if isBorder then
                $"const ptrdiff_t first = (row %% {length} + {length}) %% {length}, end = first + 1;"
                if Text.mentions body origin then
                    "const ptrdiff_t origin = block + first - row;"
            yield! body
        ]
        let written = HashSet(writes |> Array.map _.Buffer)
        let range = if isBorder then [ "row", "row"; "block", "first" ] else [ "first", "first"; "end", stop ]
        let parameters = [
            for buffer in buffers do
                let place = setting.Places[buffer]
                if Text.mentions body names[buffer] then
                    let kind = if written.Contains buffer then "double *" else "const double *"
                    kind + names[buffer], Text.moved place.Region [ "", place.Offset ]
            for name, argument in ("item", "item") :: range do
                if Text.mentions body name then
                    "ptrdiff_t " + name, argument
        ]
        let shape = String.Join(" x ", part.Step.Extents)
        let write (name: string) =
            (if isBorder then $"/* One row of {shape}, beside a block. */" else $"/* Over {shape}. */")
            :: Text.routine $"static void {name}" (List.map fst parameters) body
        Text.call (definitions.Share("loop", write)) (List.map snd parameters)
