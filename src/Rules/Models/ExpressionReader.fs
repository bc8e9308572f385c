namespace Termwise.Rules

open System
open System.Collections.Generic
open Termwise.Core
open Termwise.Core.Draft

/// Where an expression stands: it sees declarations before `Horizon`, and the arguments and local names of the `def` around it.
[<NoComparison; NoEquality>]
type internal Context = { Horizon: int; Locals: string[]; Given: Node[]; CallDepth: int }

/// Turns a model's expressions into drafts, with the shape and type of each part checked where it is written.
[<Sealed>]
type internal ExpressionReader(source: Source, book: RuleBook) =
    inherit Elaborator<Context, Node, Attr>(Attr.Absent)

    static let mostCallDepth = 200
    static let mostExpanded = 4_000_000
    static let outermost = { Horizon = Int32.MaxValue; Locals = [||]; Given = [||]; CallDepth = 0 }

    let values = Scope<Node> source
    let functions = Scope<Def> source
    let vocabulary = Prelude.vocabulary().With book.Functions
    let calls = Expansions()
    let constants = Dictionary<Node, Tensor>()
    let mutable expanded = 0

    let unknownName (syntax: Syntax) (name: string) (locals: string[]) : 'T =
        match Suggestion.hint name (Seq.concat [ locals :> seq<string>; values.Names; [ "pi"; "inf" ] ]) with
        | _ when (vocabulary.TryFind name).IsSome || Seq.contains name functions.Names ->
            Syntax.refuse syntax $"unknown name '{name}'; the function is called as {name}(…)"
        | "" -> Syntax.refuse syntax $"unknown name '{name}'; declare it above its first use"
        | hint -> Syntax.refuse syntax $"unknown name '{name}'{hint}"

    let builtIn = Seq.append vocabulary.Names ("count" :: Signature.calculusNames)

    let unknownFunction (syntax: Syntax) (name: string) : 'T =
        Syntax.refuse syntax $"unknown function '{name}'{Suggestion.hint name (Seq.append functions.Names builtIn)}"

    let lookUp (context: Context) (syntax: Syntax) (name: string) =
        match Array.IndexOf(context.Locals, name) with
        | -1 ->
            match values.TryFind(name, context.Horizon) with
            | Some node -> node
            | None ->
                match Signature.tryConstant name with
                | Some value -> number value
                | None -> unknownName syntax name context.Locals
        | position -> context.Given[position]

    let valueOf (syntax: Syntax) (node: Node) =
        match node with
        | Number value when node.IsScalar -> Tensor.real [] [| value |]
        | _ when node.IsConstant -> Syntax.placed syntax.At (fun () -> Literal.evaluateWith constants node)
        | _ ->
            let input = (Graph.inputs [| node |])[0]
            let what = if input.Op.IsVariable then "a variable" else "a parameter"
            Syntax.refuse syntax $"a constant is needed here, and '{Op.name input.Op}' is {what}"

    /// A body has no shapes until it is called, but its names can be checked at once.
    let checkNames (own: string) (definition: Def) (known: string[]) (syntax: Syntax) =
        match syntax.Form with
        | Form.Name name when not (Array.contains name known) ->
            if (values.TryFind(name, definition.Declared)).IsNone && (Signature.tryConstant name).IsNone then
                unknownName syntax name known
        | Form.Call(name, _) when
            (functions.TryFind(name, definition.Declared)).IsNone && not (Seq.contains name builtIn)
            ->
            if name = own then
                Syntax.refuse syntax $"'{name}' calls itself, and a 'def' cannot be recursive"
            else
                unknownFunction syntax name
        | _ -> ()

    member private reader.Calculus(context: Context, syntax: Syntax, name: string, arguments: Syntax[]) : Node =
        let given = arguments |> Array.map (fun argument -> reader.Term(context, argument))
        if given.Length > 1 && not (given[1].Op.IsVariable || given[1].Op.IsParameter) then
            Syntax.refuse arguments[1] $"the second argument of '{name}' must be a variable or a parameter"
        Syntax.placed syntax.At (fun () ->
            match name with
            | "grad" -> Calculus.grad book given[0] given[1]
            | "diff" -> Calculus.diff book given[0] given[1] (Array.tryItem 2 given)
            | "subst" -> Calculus.subst book given[0] given[1] given[2]
            | "taylor" -> Calculus.taylor book given[0] given[1] given[2] (reader.WholeNumber(context, arguments[3]))
            | "integrate" -> Calculus.integrate book given[0] given[1]
            | "expand" -> Calculus.expand given[0]
            | _ -> Calculus.horner given[0]
            |> Build.run)

    member private reader.Expand
        (context: Context, syntax: Syntax, name: string, definition: Def, given: Node[])
        : Node =
        let names = definition.Arguments
        if given.Length <> names.Length then
            Signature.checkCount syntax name (String.Join(", ", names)) names.Length names.Length given.Length
        if context.CallDepth = mostCallDepth then
            Syntax.refuse syntax $"calls are nested too deeply: the limit is {mostCallDepth} levels"
        if expanded > mostExpanded then
            Syntax.refuse syntax $"the calls in this model expand to more than the limit of {mostExpanded} parts"
        let inner = {
            Horizon = definition.Declared
            Locals = names
            Given = given
            CallDepth = context.CallDepth + 1
        }
        let withLocal (context: Context) (name: Named, local: Syntax) = {
            context with
                Locals = Array.append context.Locals [| name.Word |]
                Given = Array.append context.Given [| reader.Term(context, local) |]
        }
        let expansion () =
            reader.Term(Array.fold withLocal inner definition.Body.Locals, definition.Body.Result)
        let body () = calls.Result(definition, given, expansion)
        if context.CallDepth > 0 then
            body ()
        else
            try
                body ()
            with MistakeException(offset, reason) ->
                Syntax.refuse syntax $"{reason} (on line {source.LineAt offset}, in this call of '{name}')"

    member private reader.WholeNumber(context: Context, syntax: Syntax) : int =
        Literal.whole syntax (reader.Constant(context, syntax))

    override _.Enter(context) =
        Interruption.Check()
        if context.CallDepth > 0 then
            expanded <- expanded + 1

    override _.Number(element, value) = filled element [] value

    override _.TryNumber(node) =
        match node with
        | Uniform value when node.IsScalar -> Some(node.Element, value)
        | _ -> None

    override _.Table(tensor) = constant tensor

    override _.Operation(at, kind, attribute, operands) =
        Syntax.placed at (fun () ->
            match Op.narrow kind, operands with
            // A complex base needs to see that its exponent is whole.
            | Arithmetic Power, [| under; p |] when p.IsConstant && p.Depth > 0 && not under.IsReal ->
                Node.call kind attribute [| under; constant (Literal.evaluateWith constants p) |]
            | _ -> Node.call kind attribute operands)

    override _.Wider(widest, link, operand) =
        Syntax.placed link.Offset (fun () -> Typing.common link.Operator widest.Shape operand.Shape |> ignore)
        if widest.IsScalar then operand else widest

    override _.Name(context, syntax, name) = lookUp context syntax name

    override reader.Call(context, syntax, name, arguments) =
        match functions.TryFind(name, context.Horizon), vocabulary.TryFind name, Signature.tryCalculus name with
        | Some definition, _, _ ->
            reader.Expand(
                context,
                syntax,
                name,
                definition,
                arguments |> Array.map (fun argument -> reader.Term(context, argument))
            )
        | _, Some kind, _ ->
            let result = reader.BuiltIn(context, syntax, kind, arguments)
            // This is how a constant array of one number is written.
            if (Op.takes kind).IsRepetition && ExpressionReader.IsLiteral arguments[0] then
                like result result.Operands[0]
            else
                result
        | _, _, Some(usage, least, most) ->
            Signature.checkCount syntax name usage least most arguments.Length
            reader.Calculus(context, syntax, name, arguments)
        | _ when name = "count" ->
            Signature.checkCount syntax name "x" 1 1 arguments.Length
            count (reader.Term(context, arguments[0]))
        | _ -> unknownFunction syntax name

    override _.Symbol(_, symbol) = vocabulary[symbol]

    override _.IsConstant(node) = node.IsConstant

    override _.Value(syntax, node) = valueOf syntax node

    /// One number may stand without its brackets.
    override reader.Numbers(context, syntax) =
        match syntax.Form with
        | Form.List [||] -> Attr.Numbers []
        | _ ->
            let list = reader.Constant(context, syntax)
            if list.Shape.Length > 1 || list.Element.IsComplex then
                Syntax.refuse syntax "a list of real numbers is needed here, such as [0, 1]"
            Attr.Numbers(List.ofArray list.Re)

    override reader.Slice(context, selectors) =
        Syntax.subscripts (fun index -> reader.WholeNumber(context, index)) selectors

    member _.Values: Scope<Node> = values
    member reader.Node(syntax: Syntax) : Node = reader.Term(outermost, syntax)
    member reader.WholeNumber(syntax: Syntax) : int = reader.WholeNumber(outermost, syntax)

    member _.Define(name: string, offset: int, read: unit -> Def) : unit =
        functions.Declare(
            name,
            offset,
            fun () ->
                let definition = read ()
                let check (known: string[]) = Syntax.iter (checkNames name definition known)
                let withLocal (known: string[]) (local: Named, syntax: Syntax) =
                    check known syntax
                    Array.append known [| local.Word |]
                check (Array.fold withLocal definition.Arguments definition.Body.Locals) definition.Body.Result
                definition
        )
