/// Pieces of C text. None depends on the locale, and no name that a user gives can change their meaning.
module Termwise.Codegen.C.Text

open System
open System.Globalization
open System.Text
open System.Text.RegularExpressions

[<Literal>]
let private Columns = 112

/// A name in the C text is for the reader alone, so it may be cut short.
[<Literal>]
let private LongestName = 24

let whole (value: int64) : string = value.ToString CultureInfo.InvariantCulture

/// A constant of type double, with the shortest digits that read back exactly.
let number (value: float) : string =
    match value.ToString("R", CultureInfo.InvariantCulture).Replace('E', 'e') with
    | _ when Double.IsNaN value -> "NAN"
    | _ when Double.IsInfinity value -> if value > 0.0 then "HUGE_VAL" else "-HUGE_VAL"
    | digits when digits.Contains '.' || digits.Contains 'e' -> digits
    | digits -> digits + ".0"

/// A string literal of UTF-8 in plain ASCII, which holds no trigraph and ends no comment.
let quoted (text: string) : string =
    let spell (code: byte) =
        if Char.IsAsciiLetterOrDigit(char code) || " _-.,:[]".Contains(char code) then
            string (char code)
        else
            "\\" + Convert.ToString(code, 8).PadLeft(3, '0')
    "\"" + String.Join("", Encoding.UTF8.GetBytes text |> Array.map spell) + "\""

/// The tail of an identifier that recalls a name. Different names may give the same one.
let internal recall (name: string) : string =
    let spell (letter: char) =
        if Char.IsAsciiLetterOrDigit letter then string letter
        elif Char.IsAscii letter then "_"
        else "u" + (int letter).ToString("x4", CultureInfo.InvariantCulture)
    let spelt = String.collect spell name
    spelt.Substring(0, min spelt.Length LongestName)

let internal indent (lines: string list) : string list = lines |> List.map (fun line -> "    " + line)

let internal block (head: string) (lines: string list) : string list = [ head + " {"; yield! indent lines; "}" ]

/// Items with commas between them, on as few lines as they fit.
let private flow (first: string) (items: string seq) (last: string) : string list =
    let line = StringBuilder first
    [
        let mutable isBare = true
        for item in items do
            if line.Length + item.Length + 4 > Columns && not isBare then
                yield line.Append(',').ToString()
                line.Clear().Append "    " |> ignore
            elif not isBare then
                line.Append ", " |> ignore
            line.Append item |> ignore
            isBare <- false
        yield line.Append(last).ToString()
    ]

let internal call (name: string) (arguments: string seq) : string list = flow (name + "(") arguments ");"

let internal routine (head: string) (parameters: string seq) (body: string list) : string list = [
    yield! flow (head + "(") parameters ")"
    "{"
    yield! indent body
    "}"
]

/// The definition of an array, which `declaration` introduces.
let table (declaration: string) (items: string seq) : string =
    match flow "    " items "" with
    | [ only ] when declaration.Length + only.Length < Columns -> $"{declaration} = {{{only.TrimStart()}}};"
    | lines -> String.concat "\n" [ declaration + " = {"; yield! lines; "};" ]

let internal mentions (lines: string list) (name: string) : bool =
    let pattern = $@"(?<![\w>]){name}\b"
    lines |> List.exists (fun line -> line.Contains name && Regex.IsMatch(line, pattern))

/// A sum of multiples, in which the name "" stands for 1.
let internal affine (terms: (string * int64) list) : string =
    let spell (name: string, factor: int64) =
        let size = whole (abs factor)
        (if factor < 0L then " - " else " + ")
        + (if name = "" then size
           elif abs factor = 1L then name
           else $"{size} * {name}")
    let collected =
        List.groupBy fst terms
        |> List.map (fun (name, alike) -> name, List.sumBy snd alike)
        |> List.filter (fun (_, factor) -> factor <> 0L)
        |> List.sortBy (fun (name, factor) -> factor < 0L, name = "")
    match collected |> List.map spell |> String.concat "" with
    | "" -> "0"
    | text -> (if text[1] = '-' then "-" else "") + text.Substring 3

/// A pointer moved by a sum, which is worked out first so that the pointer never leaves its array.
let internal moved (pointer: string) (terms: (string * int64) list) : string =
    match affine terms with
    | "0" -> pointer
    | sum when sum.Contains '-' -> $"{pointer} + ({sum})"
    | sum -> $"{pointer} + {sum}"
