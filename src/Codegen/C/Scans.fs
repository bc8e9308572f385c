/// A scan as a C function: the preparation of its body's plan, and a loop around that plan's evaluation.
module internal Termwise.Codegen.C.Scans

open System
open Termwise.Codegen

/// Writes a schedule of a plan, given the type and the name of each pointer that it may use.
type Statements = Setting -> Plan -> (string * string) list -> Schedule -> string list

let private arrayName (scanning: Scanning) (array: int) : string =
    if array < scanning.Walks.Length then
        $"operand{array + 1}"
    else
        $"states{array - scanning.Walks.Length + 1}"

/// The type and the name of each of the body's vectors.
let private vectorsOf (scan: ScanPlan) : (string * string) list = [
    let planes (name: string) = if scan.Planes = 1 then [ name ] else [ name + "_re"; name + "_im" ]
    for name in planes "state" do
        "const double *", name
    for row in 1 .. scan.Vectors.Length - 2 * scan.Planes do
        "const double *", $"given{row}"
    for name in planes "next" do
        "double *", name
]

/// The body reads whole operands in place. All else that it needs lies from `floor` on, up to the second result.
let private places (scanning: Scanning) (scan: ScanPlan) (floor: int64) : Place[] * int64 =
    let body, vectors = scan.Body, vectorsOf scan
    let after (start: int64) (length: Schedule -> int64) =
        start + (max (length body.Prepare) (length body.Evaluate) + 7L) / 8L * 8L
    let work = after floor (fun _ -> body.DataLength)
    let tile = after work _.WorkLength
    let wholes = Array.map2 (fun (planes: int[]) (array, _) -> planes[0], array) body.Parameters scan.Wholes |> Map
    let place (number: int) (buffer: Buffer) =
        let at = Place.Of buffer
        match buffer.Region with
        | Region.Data when wholes.ContainsKey number -> at (arrayName scanning wholes[number]) (0L, "whole")
        | Region.Data -> at "w->scans" (floor + buffer.Offset, "data")
        | Region.Item -> invalidOp "A plan for C has one task in each batch."
        | Region.Work -> at "w->scans" (work + buffer.Offset, "work")
        | Region.Tile -> at "w->scans" (tile + buffer.Offset, "tile")
        | Region.Vector vector -> at (snd vectors[vector]) (buffer.Offset, snd vectors[vector])
    Array.mapi place body.Buffers, after tile _.TileLength

/// The statements before the loop and those in it, with the state in locals. The first step finds it at `start`.
let private inLocals
    (setting: Setting)
    (scan: ScanPlan)
    (loop: ScanLoop)
    (start: int -> int64 -> string)
    : string list * string list =
    let nest, carried = loop.Nest, loop.Carried
    let around: Arithmetic.Surroundings = {
        Load =
            fun moved read ->
                if carried[read] < 0 then
                    Scalars.element setting moved nest.Reads[read]
                else
                    $"z{carried[read] + 1}"
        Settled = fun _ -> None
        Condition = fun _ -> invalidOp "A scalar step has no position that a guard could depend on."
        Assign = fun _ write -> $"const double new{write + 1} ="
    }
    let statements = Arithmetic.statements around nest
    let kept = [
        for write, (address, _) in Array.indexed nest.Writes do
            match scan.Body.Buffers[address.Buffer].Region with
            | Region.Vector vector when Text.mentions statements $"z{write + 1}" ->
                write + 1,
                start
                    (vector - scan.Vectors.Length + scan.Planes)
                    (setting.Places[address.Buffer].Offset + address.Offset)
            | _ -> ()
    ]
    [ for number, first in kept -> $"double z{number} = {first};" ],
    [
        yield! statements
        for write, (address, _) in Array.indexed nest.Writes do
            $"{Scalars.element setting [] address} = new{write + 1};"
        for number, _ in kept do
            $"z{number} = new{number};"
    ]

/// Defines the function, and gives its name.
let define (definitions: Definitions) (outer: Setting) (statements: Statements) (scanning: Scanning) : string =
    let (scan, joined), floor = ScanLoop.plan false outer.Target scanning, definitions.ScanFloor
    let own, top = places scanning scan floor
    // A tape can name only a few pointers.
    let setting = { outer with Places = own; Target = { outer.Target with MostScalars = Int32.MaxValue } }
    let name = arrayName scanning
    let arrays = [
        for array in 0 .. scanning.Walks.Length + scan.Planes - 1 ->
            (if array < scanning.Walks.Length then "const double *" else "double *"), name array
    ]
    let vectors = vectorsOf scan
    let write = statements setting scan.Body (arrays @ vectors)
    let states (plane: int) = name scan.Vectors[plane].Array

    definitions.ScanLength <- max definitions.ScanLength top
    definitions.ScanFloor <- top
    let preparation = write scan.Body.Prepare
    let before, step =
        match joined with
        | Some loop -> inLocals setting scan loop (fun plane element -> $"{name plane}[{element}]")
        | None -> [], write scan.Body.Evaluate
    definitions.ScanFloor <- floor

    let head =
        if scan.IsBackward then
            $"for (ptrdiff_t step = {scan.Steps - 1}; step >= 0; step--)"
        else
            $"for (ptrdiff_t step = 0; step < {scan.Steps}; step++)"
    let body = [
        for buffer, values in scan.Body.Tables do
            yield! Tables.set definitions own[buffer] values
        yield! preparation
        for plane in 0 .. scan.Planes - 1 do
            let start = Text.moved (states plane) [ "", ScanPlan.start scan ]
            yield! Text.call "memcpy" [ start; name plane; $"{scan.Count} * sizeof(double)" ]
        yield! before
        yield!
            Text.block head [
                for (kind, vector), cursor in Seq.zip vectors scan.Vectors do
                    if Text.mentions step vector then
                        let place = Text.moved (name cursor.Array) [ "step", cursor.Walk.Stride; "", cursor.Walk.First ]
                        $"{kind}{vector} = {place};"
                yield! step
            ]
    ]
    let parameters = ("problem_workspace *", "w") :: arrays
    let unused = [
        for _, parameter in parameters do
            if not (Text.mentions body parameter) then
                $"(void){parameter};"
    ]
    definitions.Share(
        "scan",
        fun name ->
            $"/* {scan.Steps} steps in order. The first operand is the start. */"
            :: Text.routine
                $"static void {name}"
                [ for kind, parameter in parameters -> kind + parameter ]
                (unused @ body)
    )
