/// A loop's body as C statements. Brackets keep the plan's order of operations, and so its rounding.
module internal Termwise.Codegen.C.Arithmetic

open Termwise.Core
open Termwise.Codegen

/// How loosely an expression holds together.
type Binding =
    | Atom
    | Signed
    | Product
    | Sum
    | Choice

type Expression = { Text: string; Binding: Binding }

/// What one copy of a body does at its edges. A guard is settled, or else is a condition. Reads and writes are
/// given the terms that an `Offset` adds to their index.
[<NoComparison; NoEquality>]
type Surroundings = {
    Load: (string * int64) list -> int -> string
    Settled: Coordinate[] -> bool option
    Condition: Coordinate[] -> string
    /// The left side of a write, with its `=` or `+=`.
    Assign: (string * int64) list -> int -> string
}

/// A longer expression gets a name, though it is used once.
[<Literal>]
let private LongestExpression = 44

let atom (text: string) : Expression = { Text = text; Binding = if text.StartsWith '-' then Signed else Atom }

let private choice (condition: string) (yes: Expression) (no: Expression) : Expression = {
    Text = $"{condition} ? {yes.Text} : {no.Text}"
    Binding = Choice
}

let arity (operation: Operation) : int =
    match operation with
    | Operation.Negate
    | Operation.Abs
    | Operation.Apply _ -> 1
    | Operation.Add
    | Operation.Subtract
    | Operation.Multiply
    | Operation.Divide
    | Operation.Min
    | Operation.Max
    | Operation.Power -> 2
    | Operation.Select -> 4

let compute (operation: Operation) (x: Expression[]) : Expression =
    let bracket (isNeeded: bool) (operand: Expression) = if isNeeded then $"({operand.Text})" else operand.Text
    let infix (sign: string) (binding: Binding) = {
        Text = $"{bracket (x[0].Binding > binding) x[0]} {sign} {bracket (x[1].Binding >= binding) x[1]}"
        Binding = binding
    }
    let apply (name: string) = atom (name + "(" + String.concat ", " (x |> Array.map _.Text) + ")")
    match operation with
    | Operation.Add -> infix "+" Sum
    | Operation.Subtract -> infix "-" Sum
    | Operation.Multiply -> infix "*" Product
    | Operation.Divide -> infix "/" Product
    | Operation.Negate -> atom ("-" + bracket (x[0].Binding > Atom) x[0])
    | Operation.Abs -> apply "fabs"
    | Operation.Min -> apply "minimum"
    | Operation.Max -> apply "maximum"
    | Operation.Power -> apply "pow"
    | Operation.Apply f -> apply f.Name
    | Operation.Select -> choice (infix "<=" Choice).Text x[2] x[3]

/// How often each instruction is used. What a choice takes counts twice, so that it is made outside the choice, where
/// compilers can vectorise it.
let private countUses (around: Surroundings) (nest: Nest) (needed: bool[]) : int[] =
    let uses: int[] = Array.zeroCreate nest.Body.Length
    let count (times: int) (operand: int) = uses[operand] <- uses[operand] + times
    let overwrites (read: Address) = nest.Writes |> Array.exists (fun (write, _) -> write.Buffer = read.Buffer)
    nest.Results |> Array.iter (count (if Array.exists overwrites nest.Reads then 2 else 1))
    nest.Writes |> Array.choose (snd >> Mode.offset) |> Array.iter (count 1)
    for index in nest.Body.Length - 1 .. -1 .. 0 do
        match nest.Body[index] with
        | _ when not needed[index] -> ()
        | Instruction.Gather(_, offset) -> count 1 offset
        | Instruction.Compute(operation, operands) -> Array.iter (count (if operation.IsSelect then 2 else 1)) operands
        | Instruction.Choose(guard, inside, outside) ->
            match around.Settled guard with
            | Some way -> count uses[index] (if way then inside else outside)
            | None -> Array.iter (count 2) [| inside; outside |]
        | _ -> ()
    uses

let statements (around: Surroundings) (nest: Nest) : string list =
    let needed = Nest.needed around.Settled nest
    let uses = countUses around nest needed
    let values: Expression[] = Array.zeroCreate nest.Body.Length
    let distance (offset: int) = $"distance({values[offset].Text})", 1L
    let express (instruction: Instruction) =
        match instruction with
        | Instruction.Constant value -> atom (Text.number value)
        | Instruction.Load read -> atom (around.Load [] read)
        | Instruction.Gather(read, offset) -> atom (around.Load [ distance offset ] read)
        | Instruction.Compute(operation, operands) -> compute operation (operands |> Array.map (Array.get values))
        | Instruction.Choose(guard, inside, outside) ->
            match around.Settled guard with
            | Some way -> values[if way then inside else outside]
            | None -> choice (around.Condition guard) values[inside] values[outside]
    [
        let mutable named = 0
        for index in 0 .. nest.Body.Length - 1 do
            if needed[index] then
                let value = express nest.Body[index]
                let isPlain = value.Binding <= Signed && not (value.Text.EndsWith ']' || value.Text.EndsWith ')')
                let isLong = value.Text.Length > LongestExpression && not (Array.contains index nest.Results)
                values[index] <- value
                if not isPlain && (uses[index] > 1 || isLong) then
                    named <- named + 1
                    values[index] <- atom $"t{named}"
                    yield $"const double t{named} = {value.Text};"
        for write in 0 .. nest.Writes.Length - 1 do
            let moved = snd nest.Writes[write] |> Mode.offset |> Option.map distance |> Option.toList
            yield $"{around.Assign moved write} {values[nest.Results[write]].Text};"
    ]

let assign (target: string) (mode: Mode) : string = target + (if mode = Mode.Set then " =" else " +=")
