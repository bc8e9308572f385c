/// Reads `.rule` files.
module Termwise.Rules.RuleFile

open System.Collections.Generic
open Termwise.Core

/// The kernel's matcher recurses on a pattern, so a rule's nesting and its number of operands are limited.
[<Literal>]
let MostNesting = 100

[<Literal>]
let MostOperands = 1000

let private keywords: string[] = [| "rule"; "stabilizer"; "derivative"; "integral" |]

let private readKind (parser: Parser) (keyword: string) : RuleKind =
    match keyword with
    | "rule" when parser.Accept "=>" -> RuleKind.Directed
    | "rule" when parser.Accept "<=>" -> RuleKind.Reversible
    | "rule" when parser.Accept "~>" -> RuleKind.Optional
    | "rule" -> parser.Expected "'=>', '<=>' or '~>' between the two sides"
    | _ when not (parser.Accept "=>") -> parser.Expected "'=>' between the two sides"
    | "stabilizer" -> RuleKind.Stabilizer
    | "derivative" -> RuleKind.Derivative
    | _ -> RuleKind.Integral

let private describe (role: Role) : string =
    match role with
    | Role.Operand -> "an operand"
    | Role.Numbers -> "a list of axes, amounts, lengths or marks"
    | Role.Slice -> "a slice"

/// Reports each name that the left side does not bind, or that is used as two kinds of thing.
let private checkNames (report: int -> string -> unit) (kind: RuleKind) (sides: List<Mention>[]) : unit =
    let roles = Dictionary<string, Role>()
    if kind.IsIntegral then
        roles["x"] <- Role.Operand
    for mention in sides[0] do
        if mention.Binds then
            roles.TryAdd(mention.Word, mention.Role) |> ignore
    let reported = HashSet<string>()
    for side in 0..2 do
        for mention in sides[side] do
            let name = mention.Word
            match roles.TryGetValue name with
            | true, role when role = mention.Role -> ()
            // Where a list is not being matched, its entries may be computed with.
            | true, Role.Numbers when mention.Role.IsOperand && (side > 0 || not mention.Binds) -> ()
            | _ when not (reported.Add name) -> ()
            | true, role ->
                report
                    mention.Position
                    $"'{name}' stands for {describe role}, but {describe mention.Role} is needed here"
            | _ when side = 0 ->
                report mention.Position $"a match cannot find '{name}': it never stands by itself on the left side"
            | _ -> report mention.Position $"'{name}' is not on the left side{Suggestion.hint name roles.Keys}"
    if kind.IsReversible then
        for mention in sides[0] do
            if not (sides[1].Exists(fun other -> other.Word = mention.Word)) && reported.Add mention.Word then
                report
                    mention.Position
                    $"both sides of '<=>' need the same names, and the right side lacks '{mention.Word}'"

let private derivativeName (left: Syntax) : string =
    match left.Form with
    | Form.Call(name, [| { Form = Form.Name operand } |]) when
        Signature.tryFind name |> Option.forall Op.isPointwise && (Signature.tryConstant operand).IsNone
        ->
        "derivative-" + name
    | _ -> Syntax.refuse left "the left side of a derivative is a pointwise function of a name, such as atan(x)"

let private readFile
    (mistakes: Mistakes)
    (isShipped: bool)
    (add: Rule -> unit)
    (seen: Dictionary<string, Place>)
    (source: Source)
    : unit =
    let lexer = Lexer(source, keywords)
    let parser = Parser(lexer, MostNesting)
    let report (offset: int) (reason: string) = mistakes.Add(source, offset, reason)
    let claim (name: string) (offset: int) =
        if not (seen.TryAdd(name, Place(source, offset))) then
            report offset $"there is already a rule named '{name}', at {seen[name]}"
        name
    let readName () =
        lexer.AdvanceToRuleName()
        let name, offset = parser.Name "the rule's name"
        parser.Expect(":", "after the rule's name")
        claim name offset
    let read () =
        let place, keyword = Place(source, lexer.Start), parser.OneOf keywords
        let written =
            if keyword = "derivative" then
                (lexer.Advance()
                 None)
            else
                Some(readName ())
        let before = parser.Operands
        let left = parser.Expression()
        let kind = readKind parser keyword
        let right = parser.Expression()
        let condition =
            if lexer.Kind = Token.Name then
                parser.OneOf [| "when" |] |> ignore
                lexer.Advance()
                Some(parser.Condition())
            else
                None
        parser.End()
        if parser.Operands - before > MostOperands then
            Syntax.refuse left $"this rule is too long: the limit is {MostOperands} operands"
        let name = written |> Option.defaultWith (fun () -> claim (derivativeName left) left.At)
        let readers = [| PatternReader(); PatternReader(); PatternReader() |]
        let from, target, guard = ref None, ref None, ref None
        mistakes.Attempt(source, fun () -> from.Value <- Some(readers[0].Pattern left))
        mistakes.Attempt(source, fun () -> target.Value <- Some(readers[1].Pattern right))
        mistakes.Attempt(source, fun () -> guard.Value <- Some(condition |> Option.map readers[2].Guard))
        match from.Value, target.Value, guard.Value with
        | Some from, Some target, guard ->
            checkNames report kind (readers |> Array.map _.Mentions)
            add {
                Name = name
                Kind = kind
                Left = from
                Right = target
                Guard = defaultArg (Option.flatten guard) Guard.Always
                Origin = { File = place.File; Line = place.Line; Column = place.Column; IsShipped = isShipped }
            }
        | _ -> ()
    lexer.Statements(mistakes, read)

let internal parseAs (isShipped: bool) (sources: Source[]) : Rule[] =
    let mistakes, rules, seen = Mistakes(), List<Rule>(), Dictionary<string, Place>()
    for source in sources do
        readFile mistakes isShipped rules.Add seen source
    mistakes.RaiseIfAny()
    rules.ToArray()

/// A user's rules, in order. Raises a `TextException` with every mistake.
let parse (sources: Source[]) : Rule[] = parseAs false sources

/// The first rules, and then those of the others that they do not replace by name.
let combine (first: Rule[]) (others: Rule[]) : Rule[] =
    let taken = HashSet<string>(first |> Array.map _.Name)
    Array.append first (others |> Array.filter (fun rule -> not (taken.Contains rule.Name)))

let book (rules: Rule[]) : RuleBook = RuleBook(List.ofArray rules)
