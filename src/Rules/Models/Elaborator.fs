namespace Termwise.Rules

open System
open System.Collections.Generic
open System.Runtime.CompilerServices
open Termwise.Core
open Termwise.Core.Draft

/// Where an expression stands: it sees declarations before `Horizon`, and the arguments of the `def` around it.
[<NoComparison; NoEquality>]
type internal Context = { Horizon: int; Locals: string[]; Given: Node[]; CallDepth: int }

/// Turns a model's expressions into drafts, with the shape and type of each part checked where it is written.
[<Sealed>]
type internal Elaborator(source: Source, book: RuleBook) =
    static let mostCallDepth = 200
    static let mostExpanded = 4_000_000
    static let outermost = { Horizon = Int32.MaxValue; Locals = [||]; Given = [||]; CallDepth = 0 }

    let values = Scope<Node> source
    let functions = Scope<Definition> source
    let calls = Calls()
    let constants = Dictionary<Node, Tensor>()
    let mutable expanded = 0

    let unknownName (syntax: Syntax) (name: string) (locals: string[]) : 'T =
        match Suggestion.hint name (Seq.concat [ locals :> seq<string>; values.Names; [ "pi"; "inf" ] ]) with
        | _ when (Signature.tryFind name).IsSome || Seq.contains name functions.Names ->
            Syntax.refuse syntax $"unknown name '{name}'; the function is called as {name}(…)"
        | "" -> Syntax.refuse syntax $"unknown name '{name}'; declare it above its first use"
        | hint -> Syntax.refuse syntax $"unknown name '{name}'{hint}"

    let builtIn = Seq.append Signature.names ("count" :: Signature.calculusNames)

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

    /// The shape of a chain so far, once one more operand has joined it.
    let joined (shape: Shape) (link: Link) (operand: Node) =
        if not (shape.IsEmpty || operand.IsScalar || operand.Shape = shape) then
            let shapes = $"{Shape.describe shape} and {Shape.describe operand.Shape}"
            raise (MistakeException(link.Offset, $"the operands of '{link.Operator}' differ in shape: {shapes}"))
        if shape.IsEmpty then operand.Shape else shape

    /// A sign joins the product that it stands before: `-a * b` and `-2 * a` are each one flat product.
    let negated (factors: List<Node>) =
        if factors[0].Op.IsConstant then factors[0] <- negate factors[0] else factors.Insert(0, number -1.0)
        factors

    let whole (factors: List<Node>) = if factors.Count = 1 then factors[0] else product (factors.ToArray())

    let rec isLiteral (syntax: Syntax) =
        match syntax.Form with
        | Form.Number _
        | Form.Imaginary _
        | Form.Name "inf" -> true
        | Form.Negate inner -> isLiteral inner
        | Form.Sum(first, [| { Operand = { Form = Form.Imaginary _ } } |]) -> isLiteral first
        | _ -> false

    let rec node (context: Context) (syntax: Syntax) : Node =
        if context.CallDepth > 0 then
            expanded <- expanded + 1
        if not (RuntimeHelpers.TryEnsureSufficientExecutionStack()) then
            Syntax.refuse syntax "this is nested too deeply; name a part of it with 'let'"
        match syntax.Form with
        | Form.Number value -> number value
        | Form.Imaginary value -> complexNumber (Numerics.Complex(0.0, value))
        | Form.Name name -> lookUp context syntax name
        | Form.Group inner -> node context inner
        | Form.List items -> Draft.constant (Literal.stack syntax items (Array.map (constant context) items))
        | Form.Negate _
        | Form.Product _ -> whole (factors context syntax)
        | Form.Sum(first, links) ->
            match terms context first links with
            | [| Number a; Uniform b |] when isLiteral syntax -> complexNumber (Numerics.Complex(a, b.Imaginary))
            | all -> sum all
        | Form.Power(under, exponent) ->
            let a, p = node context under, node context exponent
            let p = if p.IsConstant && not a.IsReal && p.Depth > 0 then Draft.constant (valueOf exponent p) else p
            Syntax.placed syntax.At (fun () -> binary Op.power a p)
        | Form.Slice(subject, selectors) ->
            let operand, cuts = node context subject, slice context selectors
            Syntax.placed syntax.At (fun () -> Node.call Signature.slice cuts [| operand |])
        | Form.Call(name, arguments) -> call context syntax name arguments
        | Form.Comparisons _
        | Form.Logic _
        | Form.Not _ -> Syntax.refuse syntax "a condition cannot stand where a value is needed"

    and terms (context: Context) (first: Syntax) (links: Link[]) : Node[] =
        let all = Array.create (links.Length + 1) (node context first)
        let mutable shape = all[0].Shape
        for index in 1 .. links.Length do
            let link = links[index - 1]
            all[index] <-
                if link.Operator = "-" then
                    whole (negated (factors context link.Operand))
                else
                    node context link.Operand
            shape <- joined shape link all[index]
        all

    and factors (context: Context) (syntax: Syntax) : List<Node> =
        match syntax.Form with
        | Form.Negate inner -> negated (List<Node>([| node context inner |]))
        | Form.Product(first, links) ->
            let all = factors context first
            let mutable shape = all[all.Count - 1].Shape
            for link in links do
                let operand = node context link.Operand
                let restart (only: Node) =
                    all.Clear()
                    all.Add only
                if link.Operator = "@" then
                    restart (
                        Syntax.placed link.Offset (fun () -> binary (Contract Contractions.matMul) (whole all) operand)
                    )
                    shape <- all[0].Shape
                else
                    shape <- joined shape link operand
                    match link.Operator, all[0], operand with
                    | "*", _, _ -> all.Add operand
                    | _, Number 1.0, _ when all.Count = 1 && all[0].IsScalar -> restart (divide all[0] operand)
                    | _, Number _, Number _ when all.Count = 1 && shape.IsEmpty -> restart (divide all[0] operand)
                    | _ -> all.Add(power -1.0 operand)
            all
        | _ -> List<Node>([| node context syntax |])

    and constant (context: Context) (syntax: Syntax) : Tensor = valueOf syntax (node context syntax)

    and wholeNumber (context: Context) (syntax: Syntax) : int = Literal.whole syntax (constant context syntax)

    and slice (context: Context) (selectors: Selector[]) : Attr = Syntax.subscripts (wholeNumber context) selectors

    /// Axes, amounts, a shape or marks. One number may stand without its brackets.
    and numbers (context: Context) (syntax: Syntax) : Attr =
        match syntax.Form with
        | Form.List [||] -> Attr.Numbers []
        | _ ->
            let list = constant context syntax
            if list.Shape.Length > 1 || list.Element.IsComplex then
                Syntax.refuse syntax "a list of real numbers is needed here, such as [0, 1]"
            Attr.Numbers(List.ofArray list.Re)

    and call (context: Context) (syntax: Syntax) (name: string) (arguments: Syntax[]) : Node =
        match functions.TryFind(name, context.Horizon), Signature.tryFind name with
        | Some definition, _ -> expand context syntax name definition (Array.map (node context) arguments)
        | None, Some kind ->
            let written, list = Signature.split syntax name kind arguments
            let operands, attribute =
                if (Op.takes kind).IsSlice then
                    let subject, selectors = Signature.target written[1]
                    [| node context written[0]; node context subject |], slice context selectors
                else
                    Array.map (node context) written,
                    list |> Option.map (numbers context) |> Option.defaultValue Attr.Absent
            let result = Syntax.placed syntax.At (fun () -> Node.call kind attribute operands)
            if (Op.takes kind).IsRepetition && isLiteral written[0] then
                widen result.Element result.Shape operands[0]
            else
                result
        | None, None when name = "count" ->
            Signature.checkCount syntax name "x" 1 1 arguments.Length
            count (node context arguments[0])
        | None, None ->
            match Signature.tryCalculus name with
            | Some(usage, least, most) ->
                Signature.checkCount syntax name usage least most arguments.Length
                calculus context syntax name arguments
            | None -> unknownFunction syntax name

    and calculus (context: Context) (syntax: Syntax) (name: string) (arguments: Syntax[]) : Node =
        let given = Array.map (node context) arguments
        if given.Length > 1 && not (given[1].Op.IsVariable || given[1].Op.IsParameter) then
            Syntax.refuse arguments[1] $"the second argument of '{name}' must be a variable or a parameter"
        Syntax.placed syntax.At (fun () ->
            match name with
            | "grad" -> Calculus.grad book given[0] given[1]
            | "diff" -> Calculus.diff book given[0] given[1] (Array.tryItem 2 given)
            | "subst" -> Calculus.subst book given[0] given[1] given[2]
            | "taylor" -> Calculus.taylor book given[0] given[1] given[2] (wholeNumber context arguments[3])
            | "integrate" -> Calculus.integrate book given[0] given[1]
            | "expand" -> Calculus.expand given[0]
            | _ -> Calculus.horner given[0]
            |> Build.run)

    and expand (context: Context) (syntax: Syntax) (name: string) (definition: Definition) (given: Node[]) : Node =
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
        let body () = calls.Result(definition, given, fun () -> node inner definition.Body)
        if context.CallDepth > 0 then
            body ()
        else
            try
                body ()
            with MistakeException(offset, reason) ->
                Syntax.refuse syntax $"{reason} (on line {source.LineAt offset}, in this call of '{name}')"

    /// A body has no shapes until it is called, but its names can be checked at once.
    let checkNames (own: string) (definition: Definition) (syntax: Syntax) =
        match syntax.Form with
        | Form.Name name when not (Array.contains name definition.Arguments) ->
            if (values.TryFind(name, definition.Declared)).IsNone && (Signature.tryConstant name).IsNone then
                unknownName syntax name definition.Arguments
        | Form.Call(name, _) when
            (functions.TryFind(name, definition.Declared)).IsNone && not (Seq.contains name builtIn)
            ->
            if name = own then
                Syntax.refuse syntax $"'{name}' calls itself, and a 'def' cannot be recursive"
            else
                unknownFunction syntax name
        | _ -> ()

    member _.Values: Scope<Node> = values
    member _.Node(syntax: Syntax) : Node = node outermost syntax
    member _.Constant(syntax: Syntax) : Tensor = constant outermost syntax
    member _.WholeNumber(syntax: Syntax) : int = wholeNumber outermost syntax

    member _.Define(name: string, offset: int, read: unit -> Definition) : unit =
        functions.Declare(
            name,
            offset,
            fun () ->
                let definition = read ()
                Syntax.iter (checkNames name definition) definition.Body
                definition
        )
