namespace Termwise.Rules

open System
open System.Collections.Generic
open Termwise.Core
open Termwise.Core.Draft

/// Turns a model's expressions into drafts, with the shape and type of each part checked where it is written.
[<Sealed>]
type internal ExpressionReader(source: Source, book: RuleBook) =
    inherit Reader(Attr.Absent)

    static let mostCallDepth = 200
    static let mostExpanded = 4_000_000

    let values = Scope<Node> source
    let functions = Scope<Def> source
    let vocabulary = Prelude.vocabulary().With book.Functions
    let calls = Expansions()
    let constants = Dictionary<Node, Tensor>()
    let mutable expanded = 0
    let mutable isFinished = false

    /// Most indices are checked after the text has been read, once the data is there.
    let blameAt (at: int) =
        Blame(fun reason ->
            if isFinished then
                TextException [| Place(source, at).Error reason |]
            else
                MistakeException(at, reason))

    let unknownName (syntax: Syntax) (name: string) (locals: string[]) : 'T =
        match Suggestion.hint name (Seq.concat [ locals :> seq<string>; values.Names; [ "pi"; "inf" ] ]) with
        | _ when (vocabulary.TryFind name).IsSome || Seq.contains name functions.Names ->
            Syntax.refuse syntax $"unknown name '{name}'; the function is called as {name}(…)"
        | "" -> Syntax.refuse syntax $"unknown name '{name}'; declare it above its first use"
        | hint -> Syntax.refuse syntax $"unknown name '{name}'{hint}"

    let builtIn = Seq.append vocabulary.Names ("count" :: Signature.formNames)

    let unknownFunction (syntax: Syntax) (name: string) : 'T =
        Syntax.refuse syntax $"unknown function '{name}'{Suggestion.hint name (Seq.append functions.Names builtIn)}"

    let lookUp (context: Context) (syntax: Syntax) (name: string) =
        match Array.LastIndexOf(context.Locals, name) with
        | -1 ->
            match Syntax.placed syntax.At (fun () -> values.TryFind(name, context.Horizon)) with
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
            let input = Graph.inputs [| node |] |> Array.maxBy _.IsOpen
            let what =
                if input.IsOpen then "this changes in a loop"
                elif input.Op.IsVariable then $"'{Op.name input.Op}' is a variable"
                else $"'{Op.name input.Op}' is a parameter"
            Syntax.refuse syntax $"a constant is needed here, and {what}"

    /// A body has no shapes until it is called, but its names can be checked at once.
    let checkNames (own: string) (definition: Def) (arguments: string[]) (body: Syntax) =
        let isDefined (name: string) = (functions.TryFind(name, definition.Declared)).IsSome
        let checkFunction (syntax: Syntax) (name: string) =
            if not (isDefined name || Seq.contains name builtIn) then
                if name = own then
                    Syntax.refuse syntax $"'{name}' calls itself, and a 'def' cannot be recursive"
                else
                    unknownFunction syntax name
        let pending = Stack [ arguments, body ]
        while pending.Count > 0 do
            let known, syntax = pending.Pop()
            let within (known: string[]) (parts: Syntax[]) =
                for part in Array.rev parts do
                    pending.Push(known, part)
            match syntax.Form with
            | Form.Name name when not (Array.contains name known) ->
                if not (values.Has(name, definition.Declared)) && (Signature.tryConstant name).IsNone then
                    unknownName syntax name known
            | Form.Call("scan", given) when
                given.Length > 0 && not (isDefined "scan" || (vocabulary.TryFind "scan").IsSome)
                ->
                checkFunction given[0] (Signature.step given[0])
                within known given[1..]
            | Form.Call(name, given) ->
                checkFunction syntax name
                within known given
            | Form.For(_, clauses) ->
                within (Array.append known [| for each in clauses -> each.Index |]) (Syntax.parts syntax)
            | _ -> within known (Syntax.parts syntax)

    /// Arguments after the count are passed on to each step.
    member private reader.Scan(context: Context, syntax: Syntax, arguments: Syntax[]) : Node =
        let name, start = Signature.step arguments[0], reader.Term(context, arguments[1])
        let steps = reader.WholeNumber(context, arguments[2])
        let more = arguments[3..] |> Array.map (fun argument -> reader.Term(context, argument))
        let step (state: Node) (index: Node) =
            let given = Array.append [| state; index |] more
            match functions.TryFind(name, context.Horizon), vocabulary.TryFind name with
            | Some definition, _ when definition.Arguments.Length <> given.Length ->
                Syntax.refuse
                    arguments[0]
                    ($"'scan' gives its step {given.Length} arguments, the state and the index first, "
                     + $"and '{name}' takes {definition.Arguments.Length}")
            | Some definition, _ -> reader.Expand(context, arguments[0], name, definition, given)
            | _, Some kind -> reader.Operation(arguments[0].At, kind, Attr.Absent, given)
            | _ -> unknownFunction arguments[0] name
        Syntax.placed syntax.At (fun () -> Loops.scan start steps step)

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
        let define (context: Context) (name: Named, local: Syntax) =
            Context.withLocal context name.Word (reader.Term(context, local))
        let expansion () =
            reader.Term(Array.fold define inner definition.Body.Locals, definition.Body.Result)
        let body () = calls.Result(definition, given, expansion)
        if context.CallDepth > 0 then
            body ()
        else
            try
                body ()
            with MistakeException(offset, reason) ->
                Syntax.refuse syntax $"{reason} (on line {source.LineAt offset}, in this call of '{name}')"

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
            | Indexed(Indexing.Gather, _), _ -> Node.call (Indexed(Indexing.Gather, blameAt at)) attribute operands
            | Indexed _, _ ->
                let lengths = Attr.ints (Op.attribute (Op.resolve kind attribute operands))
                Indexing.scatter (blameAt at) operands[0] operands[1..] lengths
            | _ -> Sparse.call kind attribute operands)

    override _.Wider(widest, link, operand) =
        Syntax.placed link.Offset (fun () -> Typing.common link.Operator widest.Shape operand.Shape |> ignore)
        if widest.IsScalar then operand else widest

    override _.Name(context, syntax, name) = lookUp context syntax name

    override reader.Call(context, syntax, name, arguments) =
        match functions.TryFind(name, context.Horizon), vocabulary.TryFind name, Signature.tryForm name with
        | Some definition, _, _ ->
            reader.Expand(
                context,
                syntax,
                name,
                definition,
                arguments |> Array.map (fun argument -> reader.Term(context, argument))
            )
        | _, Some kind, _ ->
            match Op.takes kind, Array.tryHead arguments with
            | Takes.Axes, Some { Form = Form.For(body, clauses) } ->
                LoopForms.total reader context syntax kind body clauses
            | Takes.Parts, Some { Form = Form.List [| { Form = Form.For _ } |] } ->
                LoopForms.join reader context syntax kind arguments
            // This is how a constant array of one number is written.
            | Takes.Repetition, Some first when ExpressionReader.IsLiteral first ->
                let result = reader.BuiltIn(context, syntax, kind, arguments)
                like result result.Operands[0]
            | _ -> reader.BuiltIn(context, syntax, kind, arguments)
        | _, _, Some(usage, least, most) ->
            Signature.checkCount syntax name usage least most arguments.Length
            if name = "scan" then
                reader.Scan(context, syntax, arguments)
            else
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

    override reader.Pick(context, syntax, subject, selectors) =
        let picks = List.ofArray selectors |> List.map (Subscripts.pick reader context)
        Syntax.placed syntax.At (fun () -> Indexing.pick (blameAt syntax.At) picks subject)

    override reader.For(context, _, body, clauses) = (LoopForms.arrays reader context clauses id [| body |])[0]

    /// Says that the text has been read.
    member _.Finish() : unit = isFinished <- true

    member _.Values: Scope<Node> = values
    member reader.Node(syntax: Syntax) : Node = reader.Term(Context.outermost, syntax)
    member reader.WholeNumber(syntax: Syntax) : int = reader.WholeNumber(Context.outermost, syntax)

    member _.Define(name: string, offset: int, read: unit -> Def) : unit =
        functions.Declare(
            name,
            offset,
            fun () ->
                let definition = read ()
                let check = checkNames name definition
                let withLocal (known: string[]) (local: Named, syntax: Syntax) =
                    check known syntax
                    Array.append known [| local.Word |]
                check (Array.fold withLocal definition.Arguments definition.Body.Locals) definition.Body.Result
                definition
        )
