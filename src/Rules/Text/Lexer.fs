namespace Termwise.Rules

open System
open System.Globalization

type internal Token =
    | Name = 0
    | Number = 1
    | Imaginary = 2
    | Quoted = 3
    | Symbol = 4
    /// The end of a statement.
    | End = 5

module internal Letters =
    /// How many UTF-16 units the letter, digit, accent or `_` at an offset takes, or 0 if there is none.
    let widthAt (text: string) (offset: int) : int =
        if offset >= text.Length then
            0
        elif Char.IsAscii text[offset] then
            if Char.IsAsciiLetterOrDigit text[offset] || text[offset] = '_' then 1 else 0
        elif CharUnicodeInfo.GetUnicodeCategory(text, offset) <= UnicodeCategory.LetterNumber then
            if Char.IsHighSurrogate text[offset] then 2 else 1
        else
            0

    /// The offset after the run of letters that starts here.
    let skip (text: string) (offset: int) : int =
        let mutable stop = offset
        while widthAt text stop > 0 do
            stop <- stop + widthAt text stop
        stop

    let isName (text: string) : bool = text.Length > 0 && skip text 0 = text.Length && not (Char.IsAsciiDigit text[0])

/// Reads a source one statement, and one token, at a time. `keywords` are the words that begin statements.
[<Sealed>]
type internal Lexer(source: Source, keywords: string[]) =
    /// Longest first. Those that the language lacks are here so that a message can quote them whole.
    static let longSymbols = "<=> <-> ==> => ~> -> <= >= == != ** && ||".Split ' '

    let text = source.Text
    let recentNames: string[] = Array.zeroCreate (1 + min 65535 (text.Length / 16))
    let mutable next = 0
    let mutable openBrackets = 0
    let mutable kind = Token.End
    let mutable start = 0
    let mutable word = ""
    let mutable number = 0.0

    let at (offset: int) = if offset < text.Length then text[offset] else '\n'

    let skipSpaces (from: int) =
        let mutable offset = from
        while at offset <> '\n' && Char.IsWhiteSpace text[offset] do
            offset <- offset + 1
        offset

    let skipDigits (from: int) =
        let mutable offset = from
        while Char.IsAsciiDigit(at offset) do
            offset <- offset + 1
        offset

    let endOfLine (from: int) =
        match text.IndexOf('\n', from) with
        | -1 -> text.Length
        | stop -> stop

    /// The next character that is no space and in no comment.
    let skipBlank (from: int) =
        let mutable offset = from
        while offset < text.Length && (Char.IsWhiteSpace text[offset] || text[offset] = '#') do
            offset <- if text[offset] = '#' then endOfLine offset else offset + 1
        offset

    /// A keyword and then a name can be no part of an expression, so an unclosed bracket does not hide them.
    let beginsStatement (offset: int) =
        let stop = Letters.skip text offset
        let second = skipSpaces stop
        Letters.widthAt text second > 0
        && Array.IndexOf(keywords, text.Substring(offset, stop - offset)) >= 0
        && match text.Substring(second, Letters.skip text second - second) with
           | "when"
           | "and"
           | "or" -> false
           | _ -> true

    let endsBefore (offset: int) =
        offset = text.Length
        || offset > next
           && text.IndexOf('\n', next, offset - next) >= 0
           && (openBrackets <= 0 && text[offset - 1] = '\n' || beginsStatement offset)

    let take (token: Token) (stop: int) =
        kind <- token
        next <- stop

    let refuse (stop: int) (reason: string) : 'T =
        take Token.Symbol stop
        raise (MistakeException(start, reason))

    let readNumber () =
        let whole = skipDigits start
        let fraction = if at whole = '.' then skipDigits (whole + 1) else whole
        let digits = if at (fraction + 1) = '-' || at (fraction + 1) = '+' then fraction + 2 else fraction + 1
        let hasExponent = (at fraction = 'e' || at fraction = 'E') && Char.IsAsciiDigit(at digits)
        let stop = if hasExponent then skipDigits digits else fraction
        number <- Double.Parse(text.AsSpan(start, stop - start), NumberStyles.Float, CultureInfo.InvariantCulture)
        match Letters.skip text stop - stop with
        | _ when Double.IsInfinity number -> refuse stop "this number is too large for a double; infinity is 'inf'"
        | 0 -> take Token.Number stop
        | 1 when at stop = 'i' -> take Token.Imaginary (stop + 1)
        | 1 when at stop = 'j' -> refuse (stop + 1) "an imaginary number ends in 'i', as in 2i"
        | letters -> refuse (stop + letters) "a name cannot follow a number; a product needs '*'"

    let readQuoted () =
        match text.IndexOf('"', start + 1, endOfLine start - start - 1) with
        | -1 -> refuse (endOfLine start) "this quotation mark is never closed"
        | stop ->
            word <- text.Substring(start + 1, stop - start - 1)
            take Token.Quoted (stop + 1)

    let shortSymbol () =
        match text[start] with
        | '(' -> "("
        | ')' -> ")"
        | '[' -> "["
        | ']' -> "]"
        | '+' -> "+"
        | '-'
        | '−' -> "-"
        | '*' -> "*"
        | ',' -> ","
        | '/'
        | '@'
        | '^'
        | ':'
        | '='
        | '<'
        | '>' -> text.Substring(start, 1)
        | '≤' -> "<="
        | '≥' -> ">="
        | '\''
        | '“'
        | '”' -> refuse (start + 1) "a file's name goes in plain double quotes"
        | c when c > ' ' && c < '\127' -> refuse (start + 1) $"unexpected character '{c}'"
        | c -> refuse (start + 1) ("unexpected character U+" + (int c).ToString "X4")

    let readSymbol () =
        let mutable index = if "=>-*&|".Contains(at (start + 1)) then 0 else longSymbols.Length
        while index < longSymbols.Length
              && String.CompareOrdinal(text, start, longSymbols[index], 0, longSymbols[index].Length) <> 0 do
            index <- index + 1
        word <- if index < longSymbols.Length then longSymbols[index] else shortSymbol ()
        take Token.Symbol (start + (if index < longSymbols.Length then word.Length else 1))
        match word[0] with
        | '('
        | '[' -> openBrackets <- openBrackets + 1
        | ')'
        | ']' -> openBrackets <- openBrackets - 1
        | _ -> ()

    /// A large model repeats its names, and a string for each use would be much of its memory.
    let sharedName () =
        let letters = text.AsSpan(start, next - start)
        let slot = (String.GetHashCode letters &&& Int32.MaxValue) % recentNames.Length
        if not (letters.SequenceEqual(recentNames[slot].AsSpan())) then
            recentNames[slot] <- letters.ToString()
        recentNames[slot]

    let readAt (offset: int) =
        start <- offset
        if Char.IsAsciiDigit text[start] || text[start] = '.' && Char.IsAsciiDigit(at (start + 1)) then
            readNumber ()
        elif Letters.widthAt text start > 0 then
            take Token.Name (Letters.skip text start)
            word <- sharedName ()
        elif text[start] = '"' then
            readQuoted ()
        else
            readSymbol ()

    member _.Kind: Token = kind
    member _.Start: int = start
    /// A name, a symbol, or what stands between quotation marks.
    member _.Word: string = word
    member _.Number: float = number

    /// The token as a message quotes it.
    member _.Found: string =
        if kind = Token.End then
            "the end of the line"
        else
            "'" + text.Substring(start, min 40 (next - start)) + "'"

    /// Moves to the statement's next token, and stays at its end.
    member _.Advance() : unit =
        Termwise.Core.Interruption.Check()
        let offset = skipBlank next
        if endsBefore offset then
            kind <- Token.End
            start <- next
        else
            readAt offset

    /// Moves to the next token, which is a rule's name and so may hold `-` and start with a digit.
    member lexer.AdvanceToRuleName() : unit =
        let offset = skipSpaces next
        let mutable stop = Letters.skip text offset
        while at stop = '-' do
            stop <- Letters.skip text (stop + 1)
        if stop = offset then
            lexer.Advance()
        else
            start <- offset
            word <- text.Substring(offset, stop - offset)
            take Token.Name stop

    /// Calls `read` at the first token of each statement, and goes on to the next one after a mistake.
    member lexer.Statements(mistakes: Mistakes, read: unit -> unit) : unit =
        while skipBlank next < text.Length do
            openBrackets <- 0
            mistakes.Attempt(
                source,
                fun () ->
                    readAt (skipBlank next)
                    read ()
            )
            while kind <> Token.End do
                try
                    lexer.Advance()
                with MistakeException _ ->
                    next <- endOfLine start
