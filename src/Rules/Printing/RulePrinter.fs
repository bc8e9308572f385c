/// Prints rules as a rule file has them.
module Termwise.Rules.RulePrinter

open System
open Termwise.Core

let private (|Minus|_|) (pattern: Pattern) : Pattern option =
    match pattern with
    | Pattern.Operation(Arithmetic Multiply, _, [ Pattern.Number sign; inner ]) when sign = -Numerics.Complex.One ->
        Some inner
    | Pattern.Number value when value.Real < 0.0 && value.Imaginary = 0.0 -> Some(Pattern.Number -value)
    | _ -> None

let rec private within (least: Level) (written: Pattern) : string =
    let level, text =
        match written with
        | Minus inner -> Level.Signed, "-" + within Level.Power inner
        | Pattern.Name name -> Level.Atom, name
        | Pattern.Number value when value.Imaginary = 0.0 ->
            Level.Atom, (if value.Real = Math.PI then "pi" else Spelling.number value.Real)
        | Pattern.Number value ->
            (if value.Real = 0.0 && value.Imaginary > 0.0 then Level.Atom else Level.Sum), Spelling.scalar Complex value
        | Pattern.Table tensor -> Level.Atom, Spelling.tensor tensor
        | Pattern.Count operand -> Level.Atom, $"count({within Level.Sum operand})"
        | Pattern.Rank operand -> Level.Atom, $"rank({within Level.Sum operand})"
        | Pattern.Operation(kind, given, operands) -> operation kind given operands
    if level < least then "(" + text + ")" else text

and private operation (kind: Op) (given: AttributePattern) (operands: Pattern list) : Level * string =
    let term (pattern: Pattern) =
        match pattern with
        | Minus inner -> " - " + within Level.Product inner
        | _ ->
            let text = within Level.Product pattern
            if text.StartsWith '-' then " - " + text.Substring 1 else " + " + text
    let factor (pattern: Pattern) = $" {Op.head kind} {within Level.Signed pattern}"
    let sliced (subject: Pattern) =
        within Level.Atom subject + (if given.IsName then $"[{attribute given}]" else attribute given)
    match Op.narrow kind, operands with
    | Arithmetic(Add _), first :: rest -> Level.Sum, within Level.Product first + String.Concat(List.map term rest)
    | Arithmetic(Multiply | Divide), first :: rest ->
        Level.Product, within Level.Product first + String.Concat(List.map factor rest)
    | Contract product, [ a; b ] when product = Contractions.matMul ->
        Level.Product, within Level.Signed a + " @ " + within Level.Signed b
    | Arithmetic Power, [ under; exponent ] -> Level.Power, within Level.Atom under + "^" + within Level.Signed exponent
    | Move({ Takes = Takes.Slice }, _), [ subject ] -> Level.Atom, sliced subject
    | Move({ Takes = Takes.Slice }, _), [ part; subject ] ->
        Level.Atom, $"{Op.name kind}({within Level.Sum part}, {sliced subject})"
    | _ ->
        let texts = List.map (within Level.Sum) operands
        let arguments =
            (if (Op.takes kind).IsParts then [ Spelling.list texts ] else texts)
            |> List.insertAt (Signature.listPosition kind operands.Length) (attribute given)
            |> List.filter ((<>) "")
        Level.Atom, Op.name kind + "(" + String.Join(", ", arguments) + ")"

and private attribute (given: AttributePattern) : string =
    let grouped (inner: AttributePattern) = if inner.IsPlus then $"({attribute inner})" else attribute inner
    match given with
    | AttributePattern.Given(Attr.Numbers numbers) -> Spelling.list (List.map Spelling.number numbers)
    | AttributePattern.Given(Attr.Subscripts subscripts) -> Spelling.subscripts subscripts
    | AttributePattern.Given _ -> ""
    | AttributePattern.Name name -> name
    | AttributePattern.Entries entries -> Spelling.list (List.map (within Level.Sum) entries)
    | AttributePattern.Plus(a, AttributePattern.Scaled(-1.0, b)) -> attribute a + " - " + grouped b
    | AttributePattern.Plus(a, b) -> attribute a + " + " + grouped b
    | AttributePattern.Scaled(-1.0, a) -> "-" + grouped a
    | AttributePattern.Scaled(factor, a) -> Spelling.number factor + " * " + grouped a
    | AttributePattern.ShapeOf operand -> $"shape({within Level.Sum operand})"

let pattern (written: Pattern) : string = within Level.Sum written

let rec guard (condition: Guard) : string =
    let grouped (inner: Guard) = if inner.IsOr then $"({guard inner})" else guard inner
    match condition with
    | Guard.Always -> "0 == 0"
    | Guard.Is(property, operand) ->
        let name, _ = PatternReader.Guards |> List.find (fun (_, known) -> known = property)
        $"{name}({pattern operand})"
    | Guard.SameShape(a, b) -> $"same_shape({pattern a}, {pattern b})"
    | Guard.Compare(comparison, a, b) ->
        let symbol, _ = PatternReader.Comparisons |> List.find (fun (_, known) -> known = comparison)
        $"{pattern a} {symbol} {pattern b}"
    | Guard.And(a, b) -> grouped a + " and " + grouped b
    | Guard.Or(a, b) -> guard a + " or " + guard b
    | Guard.Not inner -> "not " + (if inner.IsAnd then $"({guard inner})" else grouped inner)

let rule (written: Rule) : string =
    let head, arrow =
        match written.Kind with
        | RuleKind.Directed -> $"rule {written.Name}:", "=>"
        | RuleKind.Reversible -> $"rule {written.Name}:", "<=>"
        | RuleKind.Optional -> $"rule {written.Name}:", "~>"
        | RuleKind.Stabilizer -> $"stabilizer {written.Name}:", "=>"
        | RuleKind.Integral -> $"integral {written.Name}:", "=>"
        | RuleKind.Derivative position ->
            match Rewrite.operands written.Left with
            | [ _ ] -> "derivative", "=>"
            | names -> "derivative", $"by {pattern names[position]} =>"
    let condition = if written.Guard.IsAlways then "" else " when " + guard written.Guard
    (if written.IsComplex then "complex " else "")
    + $"{head} {pattern written.Left} {arrow} {pattern written.Right}{condition}"
