namespace Termwise.Rules

open System
open System.Collections.Generic

/// Decoded text, and the name by which messages call it.
[<Sealed>]
type Source(name: string, text: string) =
    let text = text.TrimStart('\uFEFF').Replace("\r\n", "\n").Replace('\r', '\n')

    let lineStarts =
        lazy
            (let starts = List<int>()
             let mutable next = 0
             while next > 0 || starts.Count = 0 do
                 starts.Add next
                 next <- text.IndexOf('\n', next) + 1
             starts)

    member _.Name: string = name
    /// The text with every line end made `\n`.
    member _.Text: string = text

    /// The line, counted from 1, that holds an offset.
    member _.LineAt(offset: int) : int =
        let found = lineStarts.Value.BinarySearch offset
        if found >= 0 then found + 1 else ~~~found

    member _.StartOf(line: int) : int = lineStarts.Value[line - 1]

/// A position in a source. Lines and columns count from 1.
[<Sealed>]
type Place(source: Source, offset: int) =
    member _.File: string = source.Name
    member _.Line: int = source.LineAt offset
    member place.Column: int = offset - source.StartOf place.Line + 1

    member place.LineText: string =
        let start = source.StartOf place.Line
        match source.Text.IndexOf('\n', start) with
        | -1 -> source.Text.Substring start
        | stop -> source.Text.Substring(start, stop - start)

    member place.Error(message: string) : Diagnostic = Diagnostic(place, message)

    override place.ToString() : string = $"{place.File}:{place.Line}:{place.Column}"

/// A mistake and its place.
and [<Sealed>] Diagnostic(place: Place, message: string) =
    /// How much of a long line is quoted on each side of the caret.
    static let reach = 120

    member _.Place: Place = place
    member _.Message: string = message

    /// `file:line:column: error: message`, then the line and a caret.
    override _.ToString() : string =
        let line, caret = place.LineText, place.Column - 1
        let start, stop = max 0 (caret - reach), min line.Length (caret + reach)
        let before = (if start > 0 then "…" else "") + line.Substring(start, caret - start)
        let after = line.Substring(caret, stop - caret) + (if stop < line.Length then "…" else "")
        let quoted = before + after |> String.map (fun c -> if Char.IsControl c && c <> '\t' then '\uFFFD' else c)
        let margin = before |> String.map (fun c -> if c = '\t' then c else ' ')
        $"{place}: error: {message}\n  {quoted}\n  {margin}^"

/// All the mistakes that were found in some text.
[<Sealed>]
type TextException(diagnostics: Diagnostic[]) =
    inherit exn(String.Join<Diagnostic>("\n", diagnostics))
    member _.Diagnostics: Diagnostic[] = diagnostics

/// Abandons one statement. The offset is in the source that is being read.
exception internal MistakeException of offset: int * reason: string

/// Abandons a statement that leans on one whose mistake has been reported.
exception internal ConsequenceException

/// Gathers mistakes, so that one reading reports them all.
[<Sealed>]
type internal Mistakes() =
    let found = List<Diagnostic>()

    /// Past this many, the text is probably not in this language at all.
    static let most = 100

    member _.IsEmpty: bool = found.Count = 0

    member _.RaiseIfAny() : unit =
        if found.Count > 0 then
            raise (TextException(found.ToArray()))

    member mistakes.Add(source: Source, offset: int, message: string) : unit =
        found.Add(Place(source, offset).Error message)
        if found.Count = most then
            mistakes.RaiseIfAny()

    /// Runs an action and notes the mistake, if any, that stops it.
    member mistakes.Attempt(source: Source, action: unit -> unit) : unit =
        try
            action ()
        with
        | MistakeException(offset, reason) -> mistakes.Add(source, offset, reason)
        | ConsequenceException -> ()
