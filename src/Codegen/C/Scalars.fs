/// Steps that work on single numbers. They are statements, or where there are too many for a compiler to optimise in
/// good time, a table that one small function steps through.
module internal Termwise.Codegen.C.Scalars

open System.Collections.Generic
open System.Globalization
open Termwise.Codegen

let tryNest (step: Step) : Nest option =
    match step.Work with
    | Work.Loop(body, results) when step.Extents.Length = 0 -> Some(Nest.ofLoop 0 step body results)
    | _ -> None

let element (setting: Setting) (moved: (string * int64) list) (address: Address) : string =
    let place = setting.Places[address.Buffer]
    let index = Text.affine (("", place.Offset + address.Offset) :: moved)
    $"{place.Region}[{index}]"

let statements (setting: Setting) (nest: Nest) : string list =
    let around: Arithmetic.Surroundings = {
        Load = fun moved read -> element setting moved nest.Reads[read]
        Settled = fun guard -> Some(not (Array.exists Coordinate.isEmpty guard))
        Condition = fun _ -> invalidOp "A scalar step has no position that a guard could depend on."
        Assign =
            fun moved write ->
                Arithmetic.assign (element setting moved (fst nest.Writes[write])) (snd nest.Writes[write])
    }
    Arithmetic.statements around nest

/// The words of a tape that are no arithmetic. Those that are follow on from `Compute`.
type private Code =
    | Stop = 0
    | Restart = 1
    | Constant = 2
    | Load = 3
    | Store = 4
    | Add = 5
    /// Takes the offset for the next `Gather` or `Scatter`.
    | Aim = 6
    | Gather = 7
    | Scatter = 8
    | Compute = 9

/// A word is a code of 8 bits and four registers of this many. The last three may be a region and an offset instead.
[<Literal>]
let private RegisterBits = 14

/// Defines the tape of some steps, and gives the statements that run it.
let tape (definitions: Definitions) (setting: Setting) (nests: Nest list) : string list =
    let words, constants, regions = List<uint64>(), List<float>(), Numbering<string>()
    let add (code: Code) (fields: int64 list) =
        words.Add(
            List.foldBack (fun field word -> (word <<< RegisterBits) ||| uint64 field) fields 0UL <<< 8
            ||| uint64 code
        )
    let location (address: Address) =
        let place = setting.Places[address.Buffer]
        (place.Offset + address.Offset) * 16L + int64 (regions.Of place.Region)
    for nest in nests do
        if nest.Body.Length > (1 <<< RegisterBits) then
            invalidOp "A scalar step is too long for a tape."
        definitions.TapeRegisters <- max definitions.TapeRegisters nest.Body.Length
        add Code.Restart []
        for instruction in nest.Body do
            match instruction with
            | Instruction.Constant value ->
                constants.Add value
                add Code.Constant []
            | Instruction.Load read -> add Code.Load [ 0L; location nest.Reads[read] ]
            | Instruction.Gather(read, offset) ->
                add Code.Aim [ int64 offset ]
                add Code.Gather [ 0L; location nest.Reads[read] ]
            | Instruction.Compute(operation, operands) ->
                let code = Code.Compute + enum (definitions.TapeOperations.Of operation)
                add code [ for operand in operands -> int64 operand ]
            | Instruction.Choose _ -> invalidOp "A scalar step has no position that a guard could depend on."
        for (address, mode), result in Array.zip nest.Writes nest.Results do
            let fields = [ int64 result; location address ]
            match mode with
            | Mode.Set -> add Code.Store fields
            | Mode.Add
            | Mode.Sum -> add Code.Add fields
            | Mode.Scatter offset ->
                add Code.Aim [ int64 offset ]
                add Code.Scatter fields
    add Code.Stop []
    let define (kind: string) (element: string) (items: string seq) =
        definitions.Add(kind, fun name -> [ Text.table $"static const {element} {name}[]" items ])
    let hexadecimal (word: uint64) = "0x" + word.ToString("x", CultureInfo.InvariantCulture)
    let pointers = regions.Items |> List.map (fun region -> "(double *)" + region) |> String.concat ", "
    Text.call "run_tape" [
        define "tape" "uint64_t" (Seq.map hexadecimal words)
        if constants.Count = 0 then "NULL" else define "constants" "double" (Seq.map Text.number constants)
        $"(double *const[]){{{pointers}}}"
    ]

/// The function that runs all the tapes of a file.
let tapeRunner (definitions: Definitions) : string list =
    let register (position: int) = $"r[word >> {8 + RegisterBits * position} & {(1 <<< RegisterBits) - 1}]"
    let memory = $"regions[word >> {8 + RegisterBits} & 15][word >> {12 + RegisterBits}]"
    let arm (code: Code) (statement: string) = $"case {int code}: {statement}; break;"
    let arms = [
        $"case {int Code.Stop}: return;"
        arm Code.Restart "next = 0"
        arm Code.Constant "r[next++] = *constants++"
        arm Code.Load $"r[next++] = {memory}"
        arm Code.Store $"{memory} = {register 0}"
        arm Code.Add $"{memory} += {register 0}"
        arm Code.Aim $"aim = distance({register 0})"
        arm Code.Gather $"r[next++] = (&{memory})[aim]"
        arm Code.Scatter $"(&{memory})[aim] += {register 0}"
        for number, operation in List.indexed definitions.TapeOperations.Items do
            let operands = Array.init (Arithmetic.arity operation) (register >> Arithmetic.atom)
            arm (Code.Compute + enum number) $"r[next++] = {(Arithmetic.compute operation operands).Text}"
    ]
    "/* Steps through scalar work that is too long to compile. A word is a code, and the places of its operands. */"
    :: Text.routine "static void run_tape" [
        "const uint64_t *tape"
        "const double *constants"
        "double *const *regions"
    ] [
        $"double r[{definitions.TapeRegisters}] = {{0.0}};"
        yield!
            Text.block
                "for (ptrdiff_t next = 0, aim = 0;;)"
                ("const uint64_t word = *tape++;" :: Text.block "switch (word & 255)" arms)
    ]
