namespace Termwise.Rules

open System
open System.Collections.Generic
open Termwise.Core

/// What a rule's name stands for.
[<RequireQualifiedAccess>]
type internal Role =
    | Operand
    /// Amounts, axes, a shape or marks.
    | Numbers
    | Slice

/// Where a name was written. A match gives it a value only where it `Binds`: not inside `count(x)` or `a + b`.
type internal Mention = { Word: string; Position: int; Role: Role; Binds: bool }

/// The operators that a statement may name. `at` is the offset of the name.
type internal IOperators =
    abstract TryFind: at: int * name: string -> Op option
    abstract Symbol: at: int * symbol: string -> Op
    abstract Names: seq<string>

/// Turns the syntax of one side, or of a guard, into the kernel's patterns, and notes the names in it.
/// Its context is whether a match gives a name there its value. `restrict` says how much of an operator is meant.
/// In a rule, the `s` of `x[s]` stands for any slice. In a function it is an index.
[<Sealed>]
type internal PatternReader(operators: IOperators, restrict: Op -> Op, isFunction: bool) =
    inherit Elaborator<bool, Pattern, AttributePattern>(AttributePattern.Given Attr.Absent)

    static let guards = [
        "is_real", Property.Real
        "is_complex", Property.Complex
        "is_scalar", Property.Scalar
        "is_constant", Property.Constant
        "is_fixed", Property.Fixed
        "is_integer", Property.Integer
        "is_positive", Property.Positive
        "is_nonnegative", Property.Nonnegative
        "is_nonzero", Property.Nonzero
    ]

    static let comparisons = [
        "<", Comparison.Less
        "<=", Comparison.AtMost
        "==", Comparison.Equal
        "!=", Comparison.Unequal
        ">=", Comparison.AtLeast
        ">", Comparison.Greater
    ]

    let mentions = List<Mention>()

    let mention (syntax: Syntax) (name: string) (role: Role) (binds: bool) =
        mentions.Add { Word = name; Position = syntax.At; Role = role; Binds = binds }
        name

    let isVariable (name: string) = (Signature.tryConstant name).IsNone

    let comparison (link: Link) =
        match comparisons |> List.tryFind (fun (symbol, _) -> symbol = link.Operator) with
        | Some(_, found) -> found
        | None -> raise (MistakeException(link.Offset, "a comparison is written '=='"))

    override _.Number(_, value) = Pattern.Number value

    override _.TryNumber(pattern) =
        match pattern with
        | Pattern.Number value -> Some((if value.Imaginary = 0.0 then Real else Complex), value)
        | _ -> None

    override _.Table(tensor) = Pattern.Table tensor

    override _.Operation(_, kind, attribute, operands) =
        match Op.narrow kind, operands with
        // A whole power has always taken a complex base.
        | Arithmetic Power, [| _; Pattern.Number p |] when Double.IsInteger p.Real ->
            Pattern.Operation(Op.power, attribute, List.ofArray operands)
        | _ -> Pattern.Operation(restrict kind, attribute, List.ofArray operands)

    override _.Symbol(at, symbol) = operators.Symbol(at, symbol)

    override _.Wider(widest, _, _) = widest

    override _.Name(binds, syntax, name) =
        match Signature.tryConstant name with
        | Some value -> Pattern.Number(Numerics.Complex(value, 0.0))
        | None -> Pattern.Name(mention syntax name Role.Operand binds)

    override reader.Call(binds, syntax, name, arguments) =
        match name, operators.TryFind(syntax.At, name) with
        | _, Some kind -> reader.BuiltIn(binds, syntax, kind, arguments)
        | ("count" | "rank"), _ ->
            Signature.checkCount syntax name "x" 1 1 arguments.Length
            (if name = "count" then Pattern.Count else Pattern.Rank) (reader.Term(false, arguments[0]))
        | "shape", _ ->
            Syntax.refuse syntax "'shape' gives a list, as in broadcast(a, shape(b)); compare with 'same_shape'"
        | _ when (Signature.tryForm name).IsSome -> Syntax.refuse syntax $"'{name}' is for models, not for rules"
        | _ ->
            let hint = Suggestion.hint name (Seq.append operators.Names [ "count"; "rank" ])
            Syntax.refuse syntax $"unknown function '{name}'{hint}"

    override _.IsConstant(pattern) =
        let isWritten (part: Pattern) =
            match part with
            | Pattern.Operation(_, attribute, _) -> attribute.IsGiven
            | _ -> not part.IsName
        List.forall isWritten (Pattern.parts pattern)

    override reader.Value(syntax, written) =
        if not (reader.IsConstant written) then
            Syntax.refuse syntax "a constant is needed here; a name can stand only for a whole operand, list or slice"
        match written with
        | Pattern.Number value when value.Imaginary = 0.0 -> Tensor.real [] [| value.Real |]
        | _ -> Syntax.placed syntax.At (fun () -> Literal.evaluate (Bindings.instantiate [] written))

    override reader.Slice(binds, selectors) =
        match selectors with
        | [| Selector.Index({ Form = Form.Name name } as index) |] when isVariable name ->
            AttributePattern.Name(mention index name Role.Slice binds)
        | _ -> AttributePattern.Given(Syntax.subscripts (fun index -> reader.WholeNumber(false, index)) selectors)

    override reader.Pick(binds, _, subject, selectors) =
        let indices = [
            for selector in selectors do
                match selector with
                | Selector.Index index -> index
                | Selector.Range _ -> ()
        ]
        let rec isNamed (index: Syntax) =
            match index.Form with
            | Form.Name name -> isVariable name
            | Form.List _ -> true
            | _ -> Array.exists isNamed (Syntax.parts index)
        let isAnySlice = not isFunction && indices.Length = 1 && indices.Head.Form.IsName
        if indices.Length = selectors.Length && List.exists isNamed indices && not isAnySlice then
            let operands = subject :: [ for index in indices -> reader.Term(binds, index) ]
            Pattern.Operation(Signature.gather, AttributePattern.Given Attr.Absent, operands)
        else
            Pattern.Operation(Signature.slice, reader.Slice(binds, selectors), [ subject ])

    override _.For(_, syntax, _, _) = Syntax.refuse syntax "'for' is for models, not for rules"

    override reader.Numbers(binds, syntax) =
        let scaled (factor: Syntax) (list: Syntax) =
            AttributePattern.Scaled(Literal.real factor (reader.Constant(false, factor)), reader.Numbers(false, list))
        match syntax.Form with
        | Form.Name name when isVariable name -> AttributePattern.Name(mention syntax name Role.Numbers binds)
        | Form.Group inner -> reader.Numbers(binds, inner)
        // One number may stand without its brackets.
        | Form.Number _
        | Form.Negate { Form = Form.Number _ } -> reader.Numbers(binds, { syntax with Form = Form.List [| syntax |] })
        | Form.Call("shape", [| operand |]) -> AttributePattern.ShapeOf(reader.Term(false, operand))
        | Form.Negate inner -> AttributePattern.Scaled(-1.0, reader.Numbers(false, inner))
        | Form.Product({ Form = Form.Number _ | Form.Negate { Form = Form.Number _ } } as factor, [| link |]) when
            link.Operator = "*"
            ->
            scaled factor link.Operand
        | Form.Product(list, [| link |]) when link.Operator = "*" -> scaled link.Operand list
        | Form.Sum(first, links) ->
            let add (total: AttributePattern) (link: Link) =
                let term = reader.Numbers(false, link.Operand)
                AttributePattern.Plus(
                    total,
                    (if link.Operator = "-" then AttributePattern.Scaled(-1.0, term) else term)
                )
            Array.fold add (reader.Numbers(false, first)) links
        | Form.List items ->
            let before = mentions.Count
            let entries = List.ofArray items |> List.map (fun item -> reader.Term(binds && item.Form.IsName, item))
            if mentions.Count > before then
                AttributePattern.Entries entries
            else
                AttributePattern.Given(
                    Attr.Numbers [ for item in items -> Literal.real item (reader.Constant(false, item)) ]
                )
        | _ -> Syntax.refuse syntax "expected a list such as [0, 1], a name for one, or a sum or multiple of those"

    member reader.Guard(syntax: Syntax) : Guard =
        match syntax.Form with
        | Form.Group inner -> reader.Guard inner
        | Form.Not inner -> Guard.Not(reader.Guard inner)
        | Form.Logic(first, links) ->
            let join (left: Guard) (link: Link) =
                if link.Operator = "and" then
                    Guard.And(left, reader.Guard link.Operand)
                else
                    Guard.Or(left, reader.Guard link.Operand)
            Array.fold join (reader.Guard first) links
        | Form.Comparisons(_, links) ->
            let sides = Syntax.parts syntax |> Array.map (fun side -> reader.Term(false, side))
            links
            |> Array.mapi (fun index link -> Guard.Compare(comparison link, sides[index], sides[index + 1]))
            |> Array.reduce (fun a b -> Guard.And(a, b))
        | Form.Call("same_shape", arguments) ->
            Signature.checkCount syntax "same_shape" "a, b" 2 2 arguments.Length
            Guard.SameShape(reader.Term(false, arguments[0]), reader.Term(false, arguments[1]))
        | Form.Call(name, arguments) ->
            match guards |> List.tryFind (fun (known, _) -> known = name) with
            | Some(_, property) ->
                Signature.checkCount syntax name "x" 1 1 arguments.Length
                Guard.Is(property, reader.Term(false, arguments[0]))
            | None ->
                let known = "same_shape" :: List.map fst guards
                let hint =
                    match Suggestion.hint name known with
                    | "" -> "; the guards are " + String.concat ", " known + " and comparisons"
                    | hint -> hint
                Syntax.refuse syntax $"unknown guard '{name}'{hint}"
        | _ -> Syntax.refuse syntax "expected a guard, such as is_real(x) or n > 0"

    /// The guards of one operand, by name.
    static member Guards: (string * Property) list = guards
    static member Comparisons: (string * Comparison) list = comparisons

    member _.Mentions: List<Mention> = mentions
    member reader.Pattern(syntax: Syntax) : Pattern = reader.Term(true, syntax)
