/// Fourier transforms by FFTW. It runs in place on interleaved numbers, so the planes are copied in and out; between
/// passes that happens a block at a time, beside the loops that make and use the block.
module internal Termwise.Codegen.C.Transforms

open Termwise.Core
open Termwise.Codegen

let private planes (setting: Setting) (step: Step) (accesses: Access[]) : string list =
    let pointer (access: Access) = Setting.pointer setting access (Setting.denseStart setting step)
    [ pointer accesses[0]; (if accesses.Length > 1 then pointer accesses[1] else "NULL") ]

let private literal (element: string) (items: string list) : string =
    if items.IsEmpty then "NULL" else $"(const {element}[]){{" + String.concat ", " items + "}"

let private plan (definitions: Definitions) (setting: Setting) (planner: string) (arguments: string list) : string =
    let flags = if setting.RunsOnce then "FFTW_ESTIMATE" else "PROBLEM_FFTW_FLAGS"
    $"w->plans[{definitions.Plans.Of(planner :: arguments @ [ flags ])}]"

let private direction (isInverse: bool) : string = if isInverse then "FFTW_BACKWARD" else "FFTW_FORWARD"

let whole
    (definitions: Definitions)
    (setting: Setting)
    (step: Step)
    (transform: Transform)
    (count: string)
    : string list =
    let planFor (rows: int) =
        let shape = Array.append [| rows |] step.Extents[setting.Axis + 1 ..]
        let dimensions (axes: int list) =
            let dimension (axis: int) = $"{{{shape[axis]}, {Step.below axis shape}, {Step.below axis shape}}}"
            [ string axes.Length; literal "fftw_iodim64" (List.map dimension axes) ]
        let moving, still =
            List.init shape.Length id
            |> List.partition (fun axis -> List.contains (axis + setting.Axis) transform.Axes)
        definitions.ScratchLength <- max definitions.ScratchLength (2L * int64 (Step.below -1 shape))
        let scratch = "(fftw_complex *)w->scratch"
        dimensions moving @ dimensions still @ [ scratch; scratch; direction transform.Inverse ]
        |> plan definitions setting "fftw_plan_guru64_dft"
    let rows = Setting.rows setting step
    let chosen =
        if setting.Block = 0 || rows <= setting.Block then planFor rows
        elif rows % setting.Block = 0 then planFor setting.Block
        else $"{count} == {setting.Block} ? {planFor setting.Block} : {planFor (rows % setting.Block)}"
    let length, results = Setting.elements setting step count, step.Writes |> Array.map _.Access
    Text.call "interleave" [ "w->scratch"; yield! planes setting step step.Reads; length ]
    @ Text.call "fftw_execute" [ chosen ]
    @ Text.call "separate" [ yield! planes setting step results; "w->scratch"; length; Text.number transform.Scale ]

/// The whole transform runs when the first block leaves the work array, since by then all blocks have entered it.
let pass
    (definitions: Definitions)
    (setting: Setting)
    (step: Step)
    (kind: Pass)
    (split: Split)
    (count: string)
    : string list =
    let written = step.Writes |> Array.map _.Access
    let isEntering = kind = Pass.FromRows || kind = Pass.FromStrips
    let carrier, own = if isEntering then written[0], step.Reads else step.Reads[0], written
    let item = "item", int64 setting.Axis * int64 (Splits.strips setting.Target split).WorkLength
    let work = Setting.pointer setting carrier [ item ]
    let row, length = int64 (Step.below setting.Axis step.Extents), Setting.elements setting step count
    let block = Setting.pointer setting carrier [ item; "first", 2L * row ]
    let planes = planes setting step own
    let lines = [
        string (List.last split.Item)
        (if setting.Block = 0 then "0" else Text.affine [ "first", row ])
        length
    ]
    let execute (isInverse: bool) =
        let suffix, types, sign =
            match split.IsReal, isInverse with
            | true, false -> "_r2c", [ ""; "(fftw_complex *)" ], []
            | true, true -> "_c2r", [ "(fftw_complex *)"; "" ], []
            | false, _ -> "", [ "(fftw_complex *)"; "(fftw_complex *)" ], [ direction isInverse ]
        let inPlace (array: string) = types |> List.map (fun cast -> if cast = "" then array else $"{cast}({array})")
        let shape = [ string split.Item.Length; literal "int" (List.map string split.Item) ]
        let chosen = plan definitions setting ("fftw_plan_dft" + suffix) (shape @ inPlace "w->work" @ sign)
        let call = Text.call ("fftw_execute_dft" + suffix) (chosen :: inPlace work)
        if setting.Block = 0 then call else Text.block "if (first == 0)" call
    match kind with
    | Pass.FromRows when split.IsReal -> Text.call "pad_lines" (work :: planes.Head :: lines)
    | Pass.FromRows
    | Pass.FromStrips -> Text.call "interleave" (block :: planes @ [ length ])
    | Pass.ToRows when split.IsReal -> execute true @ Text.call "unpad_lines" (planes.Head :: work :: lines)
    | Pass.ToRows
    | Pass.ToStrips -> execute kind.IsToRows @ Text.call "separate" (planes @ [ block; length; "1.0" ])

/// A reordering for one of these splits, from its shape rather than from a table of every frequency.
let reorder (setting: Setting) (splits: Split list) (step: Step) (itemLength: int) (sources: int[]) : string list =
    let tryMatch (split: Split) =
        match (Splits.strips setting.Target split).Sources() with
        | _ when Shape.count split.Item <> itemLength -> None
        | own when own = sources -> Some(split, "0")
        | own when Array.map (Array.get (Spectra.mirrors split.Item)) own = sources -> Some(split, "1")
        | _ -> None
    let split, mirror = List.pick tryMatch splits
    Text.call "take_spectrum" [
        for access in [ step.Writes[0].Access; step.Reads[0] ] do
            Setting.pointer setting access []
        string (Step.below -1 step.Extents / sources.Length)
        string split.Item.Length
        literal "int" (List.map string split.Item)
        string (Splits.kept split)
        mirror
    ]
