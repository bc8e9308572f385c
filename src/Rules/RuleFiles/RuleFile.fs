/// Reads `.rule` files.
module Termwise.Rules.RuleFile

open System.Collections.Generic
open Termwise.Core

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

/// The name of a derivative, and the position of the operand by which it is taken.
let private ofDerivative (statement: RuleStatement) (left: Pattern) : string * int =
    let refuse (reason: string) = Syntax.refuse statement.Left reason
    match left with
    | Pattern.Operation(kind, _, operands) when
        Op.isPointwise kind
        && List.forall (fun (x: Pattern) -> x.IsName) operands
        && (kind.IsCall || statement.Left.Form.IsCall && operands.Length = 1)
        ->
        let name = if Op.narrow kind = Op.power then "power" else Op.head kind
        let names = List.collect Rewrite.mentions operands
        match statement.By, names with
        | _ when List.distinct names <> names -> refuse "each operand of a derivative needs a name of its own"
        | Some by, _ when not (List.contains by.Word names) ->
            raise (MistakeException(by.Offset, $"'{by.Word}' is no operand of this '{name}'"))
        | _, [ _ ] -> "derivative-" + name, 0
        | Some by, _ -> $"derivative-{name}-by-{by.Word}", List.findIndex ((=) by.Word) names
        | None, _ -> refuse $"'{name}' has several operands; say which, as in 'by {names.Head} =>'"
    | Pattern.Operation(Call(definition, _), _, _) when not definition.Heading.IsPointwise ->
        refuse $"'{definition.Heading.Name}' is not pointwise in all its operands, so its slope comes from its body"
    | _ -> refuse "the left side of a derivative is a pointwise function of a name, such as atan(x)"

/// Without `complex`, an operator is only what it was before it took complex operands. No `@` takes stacks.
let private restriction (statement: RuleStatement) (kind: Op) : Op =
    if statement.IsComplex && not (Op.narrow kind).IsContract then kind else Op.narrow kind

let private tryRule
    (mistakes: Mistakes)
    (isShipped: bool)
    (operators: IOperators)
    (statement: RuleStatement)
    : Rule option =
    let source, place = statement.Source, statement.Place
    let attempt (read: unit -> 'T) =
        let result = ref None
        mistakes.Attempt(source, fun () -> result.Value <- Some(read ()))
        result.Value
    let readers = Array.init 3 (fun _ -> PatternReader(operators, restriction statement, false))
    let left = attempt (fun () -> readers[0].Pattern statement.Left)
    let right = attempt (fun () -> readers[1].Pattern statement.Right)
    let guard = attempt (fun () -> statement.Condition |> Option.map readers[2].Guard)
    let heading (left: Pattern) =
        match statement.Name with
        | Some name -> name.Word, statement.Kind
        | None ->
            let name, position = ofDerivative statement left
            name, RuleKind.Derivative position
    match left, right, left |> Option.bind (fun left -> attempt (fun () -> heading left)) with
    | Some left, Some right, Some(name, kind) ->
        checkNames (fun offset reason -> mistakes.Add(source, offset, reason)) kind (readers |> Array.map _.Mentions)
        Some {
            Name = name
            Kind = kind
            IsComplex = statement.IsComplex
            Left = left
            Right = right
            Guard = defaultArg (Option.flatten guard) Guard.Always
            Origin = { File = place.File; Line = place.Line; Column = place.Column; IsShipped = isShipped }
        }
    | _ -> None

let internal readAs (isShipped: bool) (sources: Source[]) : RuleBook =
    let mistakes = Mistakes()
    let statements, seen = Statements mistakes, Dictionary<string, Place>()
    Array.iter statements.Read sources
    let reader = FunctionReader(mistakes, isShipped, Prelude.vocabulary (), statements.Functions)
    let functions = reader.Functions()
    let claim (statement: RuleStatement) (name: string) =
        let offset = statement.Name |> Option.fold (fun _ name -> name.Offset) statement.Left.At
        if not (seen.TryAdd(name, Place(statement.Source, offset))) then
            mistakes.Add(statement.Source, offset, $"there is already a rule named '{name}', at {seen[name]}")
    let rules = [
        for statement in statements.Rules do
            let rule = tryRule mistakes isShipped reader statement
            statement.Name
            |> Option.map _.Word
            |> Option.orElse (rule |> Option.map _.Name)
            |> Option.iter (claim statement)
            yield! Option.toList rule
    ]
    mistakes.RaiseIfAny()
    RuleBook(rules, List.ofArray functions)

/// A user's rules, in order, and their functions. Raises a `TextException` with every mistake.
let read (sources: Source[]) : RuleBook = readAs false sources

let parse (sources: Source[]) : Rule[] = Array.ofList (read sources).Rules

/// The first rules, and then those of the others that they do not replace by name.
/// The slope of a function that hides a built-in one replaces nothing of that one's.
let combine (first: Rule[]) (others: Rule[]) : Rule[] =
    let identity (rule: Rule) =
        rule.Name, rule.Kind.IsDerivative && List.exists FunctionReader.IsUsers (Pattern.kinds rule.Left)
    Array.append first others |> Array.distinctBy identity

let book (rules: Rule[]) : RuleBook = RuleBook(List.ofArray rules, [])
