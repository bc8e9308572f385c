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

/// Turns the syntax of one side, or of a guard, into the kernel's patterns, and notes the names in it.
[<Sealed>]
type internal PatternReader() =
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

    let plain (kind: Op) (operands: Pattern list) =
        Pattern.Operation(kind, AttributePattern.Given Attr.Absent, operands)

    let real (value: float) = Pattern.Number(Numerics.Complex(value, 0.0))

    let negated (pattern: Pattern) =
        match pattern with
        | Pattern.Number value -> Pattern.Number(Numerics.Complex.Zero - value)
        | _ -> plain Op.multiply [ real -1.0; pattern ]

    /// As `Draft.divide` does it, so that a pattern matches the same text in a model.
    let divided (a: Pattern) (b: Pattern) =
        match a, b with
        | Pattern.Number x, Pattern.Number y when x.Imaginary = 0.0 && y.Imaginary = 0.0 -> real (x.Real / y.Real)
        | Pattern.Number x, _ when x.Equals Numerics.Complex.One -> plain Op.power [ b; real -1.0 ]
        | _ -> plain Op.multiply [ a; plain Op.power [ b; real -1.0 ] ]

    let isVariable (name: string) = (Signature.tryConstant name).IsNone

    let rec pattern (binds: bool) (syntax: Syntax) : Pattern =
        match syntax.Form with
        | Form.Number value -> real value
        | Form.Imaginary value -> Pattern.Number(Numerics.Complex(0.0, value))
        | Form.Name name ->
            match Signature.tryConstant name with
            | Some value -> real value
            | None -> Pattern.Name(mention syntax name Role.Operand binds)
        | Form.Group inner -> pattern binds inner
        | Form.Negate inner -> negated (pattern binds inner)
        | Form.Power(under, exponent) -> plain Op.power [ pattern binds under; pattern binds exponent ]
        | Form.List items -> Pattern.Table(Literal.stack syntax items (Array.map constant items))
        | Form.Call(name, arguments) -> call binds syntax name arguments
        | Form.Slice(subject, selectors) ->
            let operand = pattern binds subject
            Pattern.Operation(Signature.slice, slice binds selectors, [ operand ])
        | Form.Sum(first, links) ->
            let terms = List<Pattern>([| pattern binds first |])
            for link in links do
                terms.Add(
                    if link.Operator = "-" then negated (pattern binds link.Operand) else pattern binds link.Operand
                )
            plain Op.add (List.ofSeq terms)
        | Form.Product(first, links) ->
            let mutable left = pattern binds first
            for link in links do
                let right = pattern binds link.Operand
                left <-
                    match link.Operator with
                    | "*" -> plain Op.multiply [ left; right ]
                    | "/" -> divided left right
                    | _ -> plain (Contract Contractions.matMul) [ left; right ]
            left
        | Form.Comparisons _
        | Form.Logic _
        | Form.Not _ -> Syntax.refuse syntax "a condition cannot stand where a value is needed"

    and call (binds: bool) (syntax: Syntax) (name: string) (arguments: Syntax[]) : Pattern =
        match name, Signature.tryFind name with
        | ("count" | "rank"), _ ->
            Signature.checkCount syntax name "x" 1 1 arguments.Length
            (if name = "count" then Pattern.Count else Pattern.Rank) (pattern false arguments[0])
        | _, Some kind ->
            match Op.takes kind, Signature.split syntax name kind arguments with
            | Takes.Slice, (operands, _) ->
                let whole, selectors = Signature.target operands[1]
                let parts = [ pattern binds operands[0]; pattern binds whole ]
                Pattern.Operation(kind, slice binds selectors, parts)
            | _, (operands, written) ->
                let parts = List.ofArray operands |> List.map (pattern binds)
                match written with
                | Some list -> Pattern.Operation(kind, numbers binds list, parts)
                | None -> plain kind parts
        | "shape", _ ->
            Syntax.refuse syntax "'shape' gives a list, as in broadcast(a, shape(b)); compare with 'same_shape'"
        | _ when (Signature.tryCalculus name).IsSome -> Syntax.refuse syntax $"'{name}' is for models, not for rules"
        | _ ->
            let hint = Suggestion.hint name (Seq.append Signature.names [ "count"; "rank" ])
            Syntax.refuse syntax $"unknown function '{name}'{hint}"

    and constant (syntax: Syntax) : Tensor =
        let before = mentions.Count
        let written = pattern false syntax
        if mentions.Count > before then
            Syntax.refuse syntax "a constant is needed here; a name can stand only for a whole operand, list or slice"
        match written with
        | Pattern.Number value when value.Imaginary = 0.0 -> Tensor.real [] [| value.Real |]
        | _ -> Syntax.placed syntax.At (fun () -> Literal.evaluate (Bindings.instantiate [] written))

    and slice (binds: bool) (selectors: Selector[]) : AttributePattern =
        match selectors with
        | [| Selector.Index({ Form = Form.Name name } as index) |] when isVariable name ->
            AttributePattern.Name(mention index name Role.Slice binds)
        | _ -> AttributePattern.Given(Syntax.subscripts (fun index -> Literal.whole index (constant index)) selectors)

    and numbers (binds: bool) (syntax: Syntax) : AttributePattern =
        let scaled (factor: Syntax) (list: Syntax) =
            AttributePattern.Scaled(Literal.real factor (constant factor), numbers false list)
        match syntax.Form with
        | Form.Name name when isVariable name -> AttributePattern.Name(mention syntax name Role.Numbers binds)
        | Form.Group inner -> numbers binds inner
        | Form.Call("shape", [| operand |]) -> AttributePattern.ShapeOf(pattern false operand)
        | Form.Negate inner -> AttributePattern.Scaled(-1.0, numbers false inner)
        | Form.Product({ Form = Form.Number _ | Form.Negate { Form = Form.Number _ } } as factor, [| link |]) when
            link.Operator = "*"
            ->
            scaled factor link.Operand
        | Form.Product(list, [| link |]) when link.Operator = "*" -> scaled link.Operand list
        | Form.Sum(first, links) ->
            let add (total: AttributePattern) (link: Link) =
                let term = numbers false link.Operand
                AttributePattern.Plus(
                    total,
                    (if link.Operator = "-" then AttributePattern.Scaled(-1.0, term) else term)
                )
            Array.fold add (numbers false first) links
        | Form.List items ->
            let before = mentions.Count
            let entries = List.ofArray items |> List.map (fun item -> pattern (binds && item.Form.IsName) item)
            if mentions.Count > before then
                AttributePattern.Entries entries
            else
                AttributePattern.Given(Attr.Numbers [ for item in items -> Literal.real item (constant item) ])
        | _ -> Syntax.refuse syntax "expected a list such as [0, 1], a name for one, or a sum or multiple of those"

    let comparison (link: Link) =
        match comparisons |> List.tryFind (fun (symbol, _) -> symbol = link.Operator) with
        | Some(_, found) -> found
        | None -> raise (MistakeException(link.Offset, "a comparison is written '=='"))

    let rec guard (syntax: Syntax) : Guard =
        match syntax.Form with
        | Form.Group inner -> guard inner
        | Form.Not inner -> Guard.Not(guard inner)
        | Form.Logic(first, links) ->
            let join (left: Guard) (link: Link) =
                if link.Operator = "and" then
                    Guard.And(left, guard link.Operand)
                else
                    Guard.Or(left, guard link.Operand)
            Array.fold join (guard first) links
        | Form.Comparisons(_, links) ->
            let sides = Syntax.parts syntax |> Array.map (pattern false)
            links
            |> Array.mapi (fun index link -> Guard.Compare(comparison link, sides[index], sides[index + 1]))
            |> Array.reduce (fun a b -> Guard.And(a, b))
        | Form.Call("same_shape", arguments) ->
            Signature.checkCount syntax "same_shape" "a, b" 2 2 arguments.Length
            Guard.SameShape(pattern false arguments[0], pattern false arguments[1])
        | Form.Call(name, arguments) ->
            match guards |> List.tryFind (fun (known, _) -> known = name) with
            | Some(_, property) ->
                Signature.checkCount syntax name "x" 1 1 arguments.Length
                Guard.Is(property, pattern false arguments[0])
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
    member _.Pattern(syntax: Syntax) : Pattern = pattern true syntax
    member _.Guard(syntax: Syntax) : Guard = guard syntax
