namespace Termwise.Rules

open System
open System.Collections.Generic
open Termwise.Core

/// A value as it is written after `=`, in a declaration or in a setting.
[<RequireQualifiedAccess; NoComparison; NoEquality>]
type internal Written =
    | File of path: string * offset: int
    | Expression of Syntax

/// Reads the statements of one model, in order. A name is declared before it is used.
[<Sealed>]
type internal ModelReader(source: Source, settings: string[], book: RuleBook) =
    static let keywords = [| "size"; "variable"; "parameter"; "let"; "def"; "minimize"; "maximize"; "subject" |]
    static let mostNesting = 1000

    let mistakes = Mistakes()
    let lexer = Lexer(source, keywords)
    let parser = Parser(lexer, mostNesting)
    let reader = ExpressionReader(source, book)
    let inputs = List<Input>()
    let constraints = List<Constraint>()
    let constraintNames = Scope<unit> source
    let settable = HashSet<string>()
    let overrides = Dictionary<string, Source>()
    let mutable objectiveAt = -1
    let mutable objective: (Node * bool) option = None

    let written (lexer: Lexer) (parser: Parser) =
        let value =
            if lexer.Kind = Token.Quoted then
                let file = Written.File(lexer.Word, lexer.Start)
                lexer.Advance()
                file
            else
                Written.Expression(parser.Expression())
        parser.End()
        value

    /// A shell takes the quotes off a path, so what follows `=` is one if it has an extension or starts like one.
    let settingValue (setting: Source) =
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
            written lexer (Parser(lexer, mostNesting))

    /// Gives `take` the setting for a name if there is one, and else what the model says.
    let valueFor (name: string) (declared: Written option) (take: Source -> Written option -> 'T) : 'T =
        match overrides.TryGetValue name with
        | true, setting ->
            try
                take setting (Some(settingValue setting))
            with MistakeException(offset, reason) ->
                mistakes.Add(setting, min offset setting.Text.Length, reason)
                raise ConsequenceException
        | _ -> take source declared

    let size (name: string) =
        parser.Expect("=", "and a whole number")
        valueFor name (Some(written lexer parser)) (fun _ value ->
            match value with
            | Some(Written.Expression syntax) -> Draft.number (float (reader.WholeNumber syntax))
            | Some(Written.File(_, offset)) -> raise (MistakeException(offset, "a size is a whole number, not a file"))
            | None -> raise ConsequenceException)

    let shape () =
        if parser.IsSymbol "[" then
            match parser.Expression() with
            | { Form = Form.List lengths } -> List.ofArray lengths |> List.map reader.WholeNumber
            | other -> Syntax.refuse other "expected a shape, such as [128, 128]"
        else
            []

    let fitted (node: Node) (syntax: Syntax) =
        let formula = reader.Node syntax
        Syntax.placed syntax.At (fun () -> Room.require (Room.ofGraph [| formula |]))
        let value, name = reader.Value(syntax, formula), Op.name node.Op
        if not value.Shape.IsEmpty && value.Shape <> node.Shape then
            Syntax.refuse
                syntax
                $"'{name}' is {Shape.describe node.Shape}, but this value is {Shape.describe value.Shape}"
        if node.IsReal && value.Element.IsComplex then
            Syntax.refuse syntax $"'{name}' is real, but this value is complex"
        if Array.exists Double.IsNaN value.Re || Array.exists Double.IsNaN value.Im then
            Syntax.refuse syntax $"the value of '{name}' is not a number (NaN)"
        value

    let input (isVariable: bool) (name: string) (offset: int) =
        parser.Expect(":", "and a type, such as real[3]")
        let element = if parser.OneOf [| "real"; "complex" |] = "real" then Real else Complex
        lexer.Advance()
        let shapeAt, lengths = lexer.Start, shape ()
        let node =
            Syntax.placed shapeAt (fun () ->
                (if isVariable then Draft.variable else Draft.parameter) name element lengths)
        let withValue (from: Source) (value: Written option) =
            let made value file at = Input(node, value, file, Place(from, at), overrides.ContainsKey name)
            match value with
            | Some(Written.File(path, at)) when String.IsNullOrWhiteSpace path ->
                raise (MistakeException(at, "the file's name is empty"))
            | Some(Written.File(path, at)) -> made None (Some path) at
            | Some(Written.Expression syntax) -> made (Some(fitted node syntax)) None syntax.At
            | None when isVariable -> made (Some(Tensor.real [] [| 0.0 |])) None offset
            | None ->
                raise (
                    MistakeException(
                        offset,
                        $"parameter '{name}' has no value; write one after '=', or use --set {name}=…"
                    )
                )
        // The name keeps its meaning even if its value is wrong, so that the mistakes after it are found too.
        mistakes.Attempt(
            source,
            fun () ->
                if lexer.Kind <> Token.End then
                    parser.Expect("=", "and a value")
                    inputs.Add(valueFor name (Some(written lexer parser)) withValue)
                else
                    inputs.Add(valueFor name None withValue)
        )
        node

    let body () =
        parser.Expect("=", "and an expression")
        let syntax = parser.Expression()
        parser.End()
        syntax

    let definition (offset: int) =
        let arguments = parser.Arguments()
        let body = parser.Body arguments
        parser.End()
        { Arguments = arguments |> Array.map _.Word; Body = body; Declared = offset }

    let readObjective (start: int) (maximize: bool) =
        if objectiveAt >= 0 then
            raise (
                MistakeException(
                    start,
                    $"a model has one objective, and there is one on line {source.LineAt objectiveAt}"
                )
            )
        let at = lexer.Start
        objectiveAt <- at
        let syntax = parser.Expression()
        parser.End()
        let node = reader.Node syntax
        if not node.IsScalar then
            raise (
                MistakeException(
                    at,
                    $"the objective must be a scalar, not {Shape.describe node.Shape}; use 'sum' or 'norm2sq'"
                )
            )
        if not node.IsReal then
            raise (
                MistakeException(at, "the objective must be real, and this is complex; use 're', 'abs2' or 'norm2sq'")
            )
        objective <- Some(node, maximize)

    let relation (link: Link) (left: Node) (right: Node) =
        let refuse (reason: string) = raise (MistakeException(link.Offset, reason))
        if not (left.IsScalar || right.IsScalar || left.Shape = right.Shape) then
            refuse $"the sides differ in shape: {Shape.describe left.Shape} and {Shape.describe right.Shape}"
        match link.Operator with
        | "==" -> Relation.Equal
        | "<="
        | ">=" when not (left.IsReal && right.IsReal) ->
            refuse "complex values have no order; compare 're', 'im' or 'abs'"
        | "<=" -> Relation.AtMost
        | ">=" -> Relation.AtLeast
        | "!=" -> refuse "a constraint is written with '<=', '>=' or '=='"
        | other -> refuse $"a constraint is written with '<=', '>=' or '=='; did you mean '{other}='?"

    let readConstraint () =
        parser.OneOf [| "to" |] |> ignore
        lexer.Advance()
        let name, syntax =
            match parser.Comparisons() with
            | { Form = Form.Name name; At = at } when parser.Accept ":" ->
                constraintNames.Declare(name, at, id)
                name, parser.Comparisons()
            | syntax -> null, syntax
        let add (left: Node) (relation: Relation) (right: Node) =
            constraints.Add(Constraint(name, left, relation, right, Place(source, syntax.At)))
        match syntax.Form with
        | Form.Comparisons(_, links) ->
            let clauses = parser.Clauses()
            parser.End()
            let relations (sides: Node[]) =
                links |> Array.mapi (fun index link -> relation link sides[index] sides[index + 1])
            // Within one turn of a loop, a scalar goes with any shape.
            let alike (sides: Node[]) =
                relations sides |> ignore
                let shape = (sides |> Array.maxBy _.Shape.Length).Shape
                sides
                |> Array.map (fun side ->
                    if side.IsScalar && not clauses.IsEmpty then Draft.widen Real shape side else side)
            let sides = reader.Nodes(Syntax.parts syntax, clauses, alike)
            match relations sides with
            | [| only |] -> add sides[0] only sides[1]
            | [| first; second |] when first = second && first <> Relation.Equal ->
                add sides[1] (if first = Relation.AtMost then Relation.AtLeast else Relation.AtMost) sides[0]
                add sides[1] second sides[2]
            | _ ->
                raise (
                    MistakeException(links[1].Offset, "a chain is written low <= e <= high; give others a line each")
                )
        | _ -> parser.Expected "'<=', '>=' or '=='"

    let statement () =
        let start, keyword = lexer.Start, parser.OneOf keywords
        lexer.Advance()
        match keyword with
        | "minimize"
        | "maximize" -> readObjective start (keyword = "maximize")
        | "subject" -> readConstraint ()
        | _ ->
            let { Word = name; Offset = offset }: Named = parser.Name "the name that is declared"
            match keyword with
            | "def" -> reader.Define(name, offset, fun () -> definition offset)
            | "let" -> reader.Values.Declare(name, offset, fun () -> reader.Node(body ()))
            | _ ->
                settable.Add name |> ignore
                let meaning () =
                    if keyword = "size" then size name else input (keyword = "variable") name offset
                reader.Values.Declare(name, offset, meaning)

    member _.Read() : Model =
        for text in settings do
            let setting = Source("--set", text)
            match setting.Text.IndexOf '=' with
            | equals when equals < 0 || equals = setting.Text.TrimEnd().Length - 1 ->
                mistakes.Add(setting, 0, "a setting is written NAME=VALUE")
            | equals -> overrides[setting.Text.Substring(0, equals).Trim()] <- setting
        lexer.Statements(mistakes, statement)
        reader.Finish()
        for KeyValue(name, setting) in overrides do
            if not (settable.Contains name) then
                mistakes.Add(
                    setting,
                    0,
                    $"the model has no size, parameter or variable '{name}'{Suggestion.hint name settable}"
                )
        mistakes.RaiseIfAny()
        match objective with
        | Some(node, maximize) -> {
            Variables = inputs.FindAll(fun input -> input.Node.Op.IsVariable).ToArray()
            Parameters = inputs.FindAll(fun input -> input.Node.Op.IsParameter).ToArray()
            Objective = node
            Maximize = maximize
            ObjectivePlace = Place(source, objectiveAt)
            Constraints = constraints.ToArray()
          }
        | None ->
            let reason = "the model has no objective; add a line that starts with 'minimize' or 'maximize'"
            raise (TextException [| Place(source, 0).Error reason |])

/// Reads `.model` files.
module ModelFile =
    /// `settings` are `NAME=VALUE` texts, and `book` serves the calculus forms.
    /// Raises a `TextException` with every mistake.
    let read (source: Source) (settings: string[]) (book: RuleBook) : Model = ModelReader(source, settings, book).Read()
