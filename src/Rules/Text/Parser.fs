namespace Termwise.Rules

open System.Collections.Generic
open System.Runtime.CompilerServices

/// The levels of the binary operators but `^`, loosest first.
type internal Tightness =
    | None = 0
    | Or = 1
    | And = 2
    | Comparison = 3
    | Sum = 4
    | Product = 5

/// The grammar of expressions and conditions, which rule files and model files share.
/// It recurses only where the text nests, and refuses text that nests more than `deepest` levels.
[<Sealed>]
type internal Parser(lexer: Lexer, deepest: int) =
    let mutable depth = 0
    let mutable operands = 0
    let mutable inCondition = false

    let isSymbol (symbol: string) = lexer.Kind = Token.Symbol && lexer.Word = symbol

    let isWord (word: string) = lexer.Kind = Token.Name && lexer.Word = word

    let expected (what: string) : 'T =
        let advice =
            match (if lexer.Kind = Token.Symbol then lexer.Word else "") with
            | "**" -> "; a power is written with '^'"
            | "&&" -> "; write 'and'"
            | "||" -> "; write 'or'"
            | _ -> ""
        raise (MistakeException(lexer.Start, $"expected {what}, found {lexer.Found}{advice}"))

    let accept (symbol: string) =
        let isThere = isSymbol symbol
        if isThere then
            lexer.Advance()
        isThere

    let close (bracket: string) (opened: int) (what: string) =
        if lexer.Kind = Token.End then
            raise (MistakeException(opened, $"this bracket is never closed by '{bracket}'"))
        if not (accept bracket) then
            expected $"{what} or '{bracket}'"

    let descend () =
        depth <- depth + 1
        if depth > deepest || not (RuntimeHelpers.TryEnsureSufficientExecutionStack()) then
            raise (MistakeException(lexer.Start, $"this is nested too deeply: the limit is {deepest} levels"))

    /// How tightly the token at hand binds, if it joins two operands.
    let tightness () =
        if lexer.Kind = Token.Symbol then
            match lexer.Word with
            | "+"
            | "-" -> Tightness.Sum
            | "*"
            | "/"
            | "@" -> Tightness.Product
            | "<"
            | "<="
            | "=="
            | "!="
            | ">="
            | ">"
            | "=" -> Tightness.Comparison
            | _ -> Tightness.None
        elif isWord "and" then
            Tightness.And
        elif isWord "or" then
            Tightness.Or
        else
            Tightness.None

    /// What stands between the bracket at hand and its partner, parted by commas.
    let bracketed (bracket: string) (item: unit -> 'T) : 'T[] =
        let opened, items = lexer.Start, List<'T>()
        lexer.Advance()
        let mutable more = true
        while more && not (isSymbol bracket) && lexer.Kind <> Token.End do
            items.Add(item ())
            more <- accept ","
        close bracket opened "an operator, ','"
        items.ToArray()

    /// An expression whose operators bind at least this tightly. Each run of one level becomes one flat chain.
    let rec chain (least: Tightness) : Syntax =
        let at = lexer.Start
        let mutable left =
            if least <= Tightness.Comparison && inCondition && isWord "not" then negation () else signed ()
        let mutable level = tightness ()
        while level >= least do
            let links, current = List<Link>(1), level
            while level = current do
                let operator, offset = lexer.Word, lexer.Start
                lexer.Advance()
                links.Add { Operator = operator; Offset = offset; Operand = chain (enum (int current + 1)) }
                level <- tightness ()
            let form =
                match current with
                | Tightness.Product -> Form.Product(left, links.ToArray())
                | Tightness.Sum -> Form.Sum(left, links.ToArray())
                | Tightness.Comparison -> Form.Comparisons(left, links.ToArray())
                | _ -> Form.Logic(left, links.ToArray())
            left <- { Form = form; At = at }
        left

    and sum () : Syntax = chain Tightness.Sum

    and signed () : Syntax =
        let at, outer = lexer.Start, depth
        operands <- operands + 1
        descend ()
        let result =
            if accept "-" then
                { Form = Form.Negate(signed ()); At = at }
            elif accept "+" then
                signed ()
            else
                let under = sliced (primary ())
                let at = lexer.Start
                if accept "^" then { Form = Form.Power(under, signed ()); At = at } else under
        depth <- outer
        result

    and sliced (subject: Syntax) : Syntax =
        if isSymbol "[" then
            let at = lexer.Start
            descend ()
            match bracketed "]" selector with
            | [||] -> raise (MistakeException(at, "a slice needs an index or a range, such as [0] or [1:9]"))
            | selectors -> sliced { Form = Form.Slice(subject, selectors); At = at }
        else
            subject

    and selector () : Selector =
        let bound () = if isSymbol ":" || isSymbol "," || isSymbol "]" then None else Some(sum ())
        let start = if isSymbol ":" then None else Some(sum ())
        match start, accept ":" with
        | Some index, false -> Selector.Index index
        | _ ->
            let stop = bound ()
            Selector.Range(start, stop, (if accept ":" then bound () else None))

    and primary () : Syntax =
        let at, word = lexer.Start, lexer.Word
        let single (form: Form) =
            lexer.Advance()
            form
        let form =
            match lexer.Kind with
            | Token.Number -> single (Form.Number lexer.Number)
            | Token.Imaginary -> single (Form.Imaginary lexer.Number)
            | Token.Name ->
                lexer.Advance()
                if isSymbol "(" then Form.Call(word, items ")") else Form.Name word
            | _ when isSymbol "[" -> Form.List(items "]")
            | _ when accept "(" ->
                let inner = if inCondition then chain Tightness.Or else sum ()
                close ")" at "an operator"
                Form.Group inner
            | _ -> expected "an expression"
        { Form = form; At = at }

    and clauses () : Clause list =
        if isWord "for" then
            descend ()
            lexer.Advance()
            let index = lexer.Word
            if lexer.Kind <> Token.Name then
                expected "the name of the loop's index"
            lexer.Advance()
            if not (isWord "in") then
                expected $"'in', as in for {index} in 0:n"
            lexer.Advance()
            let first = sum ()
            if not (accept ":") then
                expected $"':' and the end of the range, as in for {index} in 0:n"
            let stop = sum ()
            { Index = index; First = first; Stop = stop } :: clauses ()
        else
            []

    /// The items of a list, or the arguments of a call.
    and items (bracket: string) : Syntax[] =
        let item () =
            let body, outer = sum (), depth
            let loops = clauses ()
            depth <- outer
            if loops.IsEmpty then body else { body with Form = Form.For(body, loops) }
        let found = bracketed bracket item
        match found |> Array.tryFind _.Form.IsFor with
        | Some loop when found.Length > 1 ->
            Syntax.refuse loop "a 'for' stands alone in its brackets; as one of several items, write [e for k in a:b]"
        | _ -> found

    and negation () : Syntax =
        let at = lexer.Start
        descend ()
        lexer.Advance()
        let inner = chain Tightness.Comparison
        depth <- depth - 1
        { Form = Form.Not inner; At = at }

    let from (least: Tightness) =
        depth <- 0
        inCondition <- least = Tightness.Or
        chain least

    /// How many operands have been read so far.
    member _.Operands: int = operands
    member _.Expression() : Syntax = from Tightness.Sum
    /// An expression, or several with comparisons between them.
    member _.Comparisons() : Syntax = from Tightness.Comparison
    member _.Condition() : Syntax = from Tightness.Or
    /// The loops, if any, that follow a constraint.
    member _.Clauses() : Clause list = clauses ()
    member _.IsSymbol(symbol: string) : bool = isSymbol symbol
    member _.IsWord(word: string) : bool = isWord word
    member _.Accept(symbol: string) : bool = accept symbol
    member _.Expected(what: string) : 'T = expected what

    member _.Expect(symbol: string, purpose: string) : unit =
        if not (accept symbol) then
            expected $"'{symbol}' {purpose}"

    member _.AcceptWord(word: string) : bool =
        let isThere = isWord word
        if isThere then
            lexer.Advance()
        isThere

    member _.Name(what: string) : Named =
        if lexer.Kind <> Token.Name then
            expected what
        let found = { Word = lexer.Word; Offset = lexer.Start }
        lexer.Advance()
        found

    /// The names in brackets after that of a `def` or a `function`.
    member parser.Arguments() : Named[] =
        let arguments = List<Named>()
        parser.Expect("(", "and the names of the arguments")
        while not (accept ")") do
            if arguments.Count > 0 then
                parser.Expect(",", "or ')'")
            let name = parser.Name "an argument's name"
            if arguments.Exists(fun other -> other.Word = name.Word) then
                raise (MistakeException(name.Offset, $"two arguments are named '{name.Word}'"))
            arguments.Add name
        arguments.ToArray()

    /// `= result`, and perhaps `where a = …, b = …`.
    member parser.Body(arguments: Named[]) : Body =
        parser.Expect("=", "and an expression")
        let result, locals, taken = parser.Expression(), List(), HashSet(arguments |> Array.map _.Word)
        while (if locals.Count = 0 then parser.AcceptWord "where" else accept ",") do
            let name = parser.Name "a local name"
            if not (taken.Add name.Word) then
                raise (MistakeException(name.Offset, $"'{name.Word}' is already an argument or a local name"))
            parser.Expect("=", "and an expression")
            locals.Add((name, parser.Expression()))
        { Result = result; Locals = locals.ToArray() }

    /// The word at hand, which must be one of these. It is not passed over.
    member _.OneOf(words: string[]) : string =
        if lexer.Kind <> Token.Name || System.Array.IndexOf(words, lexer.Word) < 0 then
            let choices = words |> Array.map (fun word -> "'" + word + "'") |> String.concat ", "
            let hint = if lexer.Kind = Token.Name then Suggestion.hint lexer.Word words else ""
            raise (MistakeException(lexer.Start, $"expected one of {choices}, found {lexer.Found}{hint}"))
        lexer.Word

    member _.End() : unit =
        if lexer.Kind <> Token.End then
            expected "an operator or the end of the line"
