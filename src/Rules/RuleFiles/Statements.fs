namespace Termwise.Rules

open System.Collections.Generic
open Termwise.Core

/// A `function` as it is written. Its head is a call of names.
[<NoComparison; ReferenceEquality>]
type internal FunctionStatement = {
    Source: Source
    Name: string
    At: int
    IsComplex: bool
    Arguments: Named[]
    Body: Body
    Condition: (Syntax * string) option
}

/// Any other statement as it is written. A derivative has no name, but may have one after `by`.
[<NoComparison; ReferenceEquality>]
type internal RuleStatement = {
    Place: Place
    Source: Source
    Name: Named option
    IsComplex: bool
    Kind: RuleKind
    Left: Syntax
    By: Named option
    Right: Syntax
    Condition: Syntax option
}

/// The statements of rule files. All are read before any is given a meaning, since each may use any function.
[<Sealed>]
type internal Statements(mistakes: Mistakes) =
    /// The kernel's matcher recurses on a pattern, so a statement's nesting and its number of operands are limited.
    static let mostNesting = 100
    static let mostOperands = 1000
    static let plainKeywords = [| "rule"; "stabilizer"; "derivative"; "integral"; "function" |]
    static let keywords = Array.append plainKeywords [| "complex" |]

    let functions, rules = List<FunctionStatement>(), List<RuleStatement>()

    static let arrow (parser: Parser) (keyword: string) =
        match keyword with
        | "rule" when parser.Accept "=>" -> RuleKind.Directed
        | "rule" when parser.Accept "<=>" -> RuleKind.Reversible
        | "rule" when parser.Accept "~>" -> RuleKind.Optional
        | "rule" -> parser.Expected "'=>', '<=>' or '~>' between the two sides"
        | _ when not (parser.Accept "=>") -> parser.Expected "'=>' between the two sides"
        | "stabilizer" -> RuleKind.Stabilizer
        | "derivative" -> RuleKind.Derivative 0
        | _ -> RuleKind.Integral

    let readFile (source: Source) =
        let lexer = Lexer(source, keywords)
        let parser = Parser(lexer, mostNesting)
        /// The guard with its text, and the end of the statement.
        let ending (at: int) (before: int) (what: string) =
            let condition =
                if lexer.Kind = Token.Name then
                    parser.OneOf [| "when" |] |> ignore
                    lexer.Advance()
                    let start, syntax = lexer.Start, parser.Condition()
                    Some(syntax, source.Text[start .. lexer.Start - 1])
                else
                    None
            parser.End()
            if parser.Operands - before > mostOperands then
                raise (MistakeException(at, $"this {what} is too long: the limit is {mostOperands} operands"))
            condition
        let readFunction (isComplex: bool) =
            lexer.Advance()
            let before, first = parser.Operands, parser.Name "the function's name"
            let name, arguments =
                if isComplex && parser.Accept "^" then
                    "^", [| first; parser.Name "the exponent's name" |]
                else
                    first.Word, parser.Arguments()
            let body = parser.Body arguments
            functions.Add {
                Source = source
                Name = name
                At = first.Offset
                IsComplex = isComplex
                Arguments = arguments
                Body = body
                Condition = ending first.Offset before "function"
            }
        let readRule (place: Place) (isComplex: bool) (keyword: string) =
            let name =
                if keyword = "derivative" then
                    lexer.Advance()
                    None
                else
                    lexer.AdvanceToRuleName()
                    let name = parser.Name "the rule's name"
                    parser.Expect(":", "after the rule's name")
                    Some name
            let before, left = parser.Operands, parser.Expression()
            let by = if name.IsNone && parser.AcceptWord "by" then Some(parser.Name "an operand's name") else None
            let kind, right = arrow parser keyword, parser.Expression()
            rules.Add {
                Place = place
                Source = source
                Name = name
                IsComplex = isComplex
                Kind = kind
                Left = left
                By = by
                Right = right
                Condition = ending left.At before "rule" |> Option.map fst
            }
        let read () =
            let place, isComplex = Place(source, lexer.Start), parser.OneOf keywords = "complex"
            if isComplex then
                lexer.Advance()
            match parser.OneOf plainKeywords with
            | "function" -> readFunction isComplex
            | keyword -> readRule place isComplex keyword
        lexer.Statements(mistakes, read)

    member _.Read(source: Source) : unit = readFile source
    member _.Functions: List<FunctionStatement> = functions
    member _.Rules: List<RuleStatement> = rules
