namespace Termwise.Rules

open System.Collections.Generic
open Termwise.Core

/// Reads the statements of one model, in order. A name is declared before it is used.
[<Sealed>]
type internal ModelReader(source: Source, settings: string[], book: RuleBook, files: IDataFiles) =
    static let keywords = [| "size"; "variable"; "parameter"; "let"; "def"; "minimize"; "maximize"; "subject" |]
    static let mostNesting = 1000

    let mistakes = Mistakes()
    let lexer = Lexer(source, keywords)
    let parser = Parser(lexer, mostNesting)
    let reader = ExpressionReader(source, book)
    let overrides = Overrides(settings, mistakes, mostNesting)
    let declarations = DeclarationReader(source, lexer, parser, reader, overrides, files, mistakes)
    let constraints = List<Constraint>()
    let constraintNames = Scope<unit> source
    let mutable objectiveAt = -1
    let mutable objective: (Node * bool) option = None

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
            let sides = LoopForms.arrays reader Context.outermost clauses alike (Syntax.parts syntax)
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
            | "size" -> declarations.Size(name, offset)
            | _ -> declarations.Input((keyword = "variable"), name, offset)

    member _.Read() : Model =
        lexer.Statements(mistakes, statement)
        reader.Finish()
        let labels = declarations.Labels()
        overrides.CheckNames()
        mistakes.RaiseIfAny()
        match objective with
        | Some(node, maximize) -> {
            Variables = declarations.Inputs |> Array.filter _.Node.Op.IsVariable
            Parameters = declarations.Inputs |> Array.filter _.Node.Op.IsParameter
            Matrices = declarations.Matrices
            Labels = labels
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
    let readWith (files: IDataFiles) (source: Source) (settings: string[]) (book: RuleBook) : Model =
        ModelReader(source, settings, book, files).Read()

    /// The same for a model that names no file.
    let read (source: Source) (settings: string[]) (book: RuleBook) : Model = readWith (NoFiles()) source settings book
