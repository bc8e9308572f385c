namespace Termwise.Codegen.C

open System.Collections.Generic
open Termwise.Codegen

/// Where a buffer is: `Offset` doubles from the pointer `Region`, less what `Buffer` says of items and rows.
/// `Name` is for the reader.
type internal Place = {
    Region: string
    Offset: int64
    PerItem: int
    PerRow: int
    Name: string
} with

    static member Of (buffer: Buffer) (region: string) (offset: int64, name: string) : Place = {
        Region = region
        Offset = offset
        PerItem = buffer.PerItem
        PerRow = buffer.PerRow
        Name = name
    }

/// Where a step stands. `Axis` is 1 in a batch, and `Block` is 0 if the step runs whole.
type internal Setting = { Target: Target; Places: Place[]; Axis: int; Block: int; RunsOnce: bool }

/// Gives each distinct thing a number.
[<Sealed>]
type internal Numbering<'T when 'T: equality>() =
    let numbers = OrderedDictionary<'T, int>(HashIdentity.Structural)

    member _.Items: 'T list = List.ofSeq numbers.Keys

    member _.Of(item: 'T) : int =
        numbers.TryAdd(item, numbers.Count) |> ignore
        numbers[item]

/// What the functions of one file share.
[<Sealed>]
type internal Definitions() =
    let names = Dictionary<string, string>()
    let counts = Dictionary<string, int>()
    let texts = List<string>()

    /// The calls that make FFTW's plans.
    member val Plans: Numbering<string list> = Numbering()
    member val TapeOperations: Numbering<Operation> = Numbering()
    member val TapeRegisters: int = 0 with get, set
    /// The doubles in which a transform interleaves its planes, or a procedure works.
    member val ScratchLength: int64 = 0L with get, set

    /// The doubles that the bodies of scans work in, and those taken by the scans that are being written.
    member val ScanLength: int64 = 0L with get, set
    member val ScanFloor: int64 = 0L with get, set

    member _.Texts: string seq = texts

    member _.Add(lines: string list) : unit = texts.Add(String.concat "\n" lines)

    member definitions.Add(kind: string, write: string -> string list) : string =
        counts[kind] <- counts.GetValueOrDefault kind + 1
        let name = $"{kind}_{counts[kind]}"
        definitions.Add(write name)
        name

    /// The name of a definition, which is added only if it is new.
    member definitions.Share(kind: string, write: string -> string list) : string =
        let key = String.concat "\n" (write kind)
        if not (names.ContainsKey key) then
            names[key] <- definitions.Add(kind, write)
        names[key]

module internal Setting =
    let rows (setting: Setting) (step: Step) : int =
        if setting.Axis < step.Extents.Length then step.Extents[setting.Axis] else 1

    /// The end of the step's rows in a block that begins at `first`.
    let stop (setting: Setting) (stageRows: int) (step: Step) : string =
        if rows setting step < stageRows then $"earlier(end, {rows setting step})" else "end"

    /// A pointer to an element of a buffer, from inside the schedule's loops.
    let pointer (setting: Setting) (access: Access) (element: (string * int64) list) : string =
        let place = setting.Places[access.Buffer]
        let own = [ "", place.Offset; "item", -int64 place.PerItem; "first", -int64 place.PerRow ]
        Text.moved place.Region (own @ element |> List.filter (fun (name, _) -> setting.Block > 0 || name <> "first"))

    /// Where a block of a dense array of the step's own shape begins.
    let denseStart (setting: Setting) (step: Step) : (string * int64) list = [
        "item", (if setting.Axis = 1 then int64 (Step.below 0 step.Extents) else 0L)
        "first", int64 (Step.below setting.Axis step.Extents)
    ]

    /// The elements in `count` rows.
    let elements (setting: Setting) (step: Step) (count: string) : string =
        match Step.below setting.Axis step.Extents with
        | row when setting.Block = 0 -> string (row * rows setting step)
        | 1 -> count
        | row -> $"{row} * ({count})"
