namespace Termwise.Rules

open System
open System.Collections.Generic

/// A value as it is written after `=`, in a declaration or in a setting.
[<RequireQualifiedAccess; NoComparison; NoEquality>]
type internal Written =
    | File of path: string * offset: int
    | Expression of Syntax

    /// Reads one, up to the end of its statement.
    static member Read(lexer: Lexer, parser: Parser) : Written =
        let value =
            if lexer.Kind = Token.Quoted then
                let file = Written.File(lexer.Word, lexer.Start)
                lexer.Advance()
                file
            else
                Written.Expression(parser.Expression())
        parser.End()
        value

/// The `NAME=VALUE` texts that replace what a model says.
[<Sealed>]
type internal Overrides(texts: string[], mistakes: Mistakes, mostNesting: int) =
    let byName = Dictionary<string, Source>()
    let settable = HashSet<string>()

    /// A shell takes the quotes off a path, so what follows `=` is one if it has an extension or starts like one.
    let valueOf (setting: Source) =
        let start = setting.Text.IndexOf '=' + 1
        let text = setting.Text.Substring(start).Trim()
        let hasExtension =
            text |> Seq.pairwise |> Seq.exists (fun (dot, next) -> dot = '.' && Char.IsAsciiLetter next)
            && not (fst (Double.TryParse(text, Globalization.CultureInfo.InvariantCulture)))
        if
            text.Length > 0
            && text[0] <> '"'
            && text[0] <> '['
            && (hasExtension || text[0] = '/' || text.StartsWith "./")
        then
            Written.File(text, start)
        else
            let lexer = Lexer(Source(setting.Name, String(' ', start) + setting.Text.Substring start), [||])
            lexer.Advance()
            Written.Read(lexer, Parser(lexer, mostNesting))

    do
        for text in texts do
            let setting = Source("--set", text)
            match setting.Text.IndexOf '=' with
            | equals when equals < 0 || equals = setting.Text.TrimEnd().Length - 1 ->
                mistakes.Add(setting, 0, "a setting is written NAME=VALUE")
            | equals -> byName[setting.Text.Substring(0, equals).Trim()] <- setting

    member _.Allow(name: string) : unit = settable.Add name |> ignore

    member _.Has(name: string) : bool = byName.ContainsKey name

    /// Gives `take` the setting for a name if there is one, and else what the model says.
    member _.ValueFor
        (name: string, model: Source, declared: Written option, take: Source -> Written option -> 'T)
        : 'T =
        match byName.TryGetValue name with
        | true, setting ->
            try
                take setting (Some(valueOf setting))
            with MistakeException(offset, reason) ->
                mistakes.Add(setting, min offset setting.Text.Length, reason)
                raise ConsequenceException
        | _ -> take model declared

    /// Notes a mistake for each setting whose name was never allowed.
    member _.CheckNames() : unit =
        for KeyValue(name, setting) in byName do
            if not (settable.Contains name) then
                let hint = Suggestion.hint name settable
                mistakes.Add(setting, 0, $"the model has no size, parameter or variable '{name}'{hint}")
