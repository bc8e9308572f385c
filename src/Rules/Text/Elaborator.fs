namespace Termwise.Rules

open System
open System.Collections.Generic
open System.Runtime.CompilerServices
open Termwise.Core

/// Gives an expression's syntax its meaning, for models and for rules alike, so that a pattern matches the same text in
/// a model. A subclass says what terms and attributes are made of, and what names and other calls mean.
[<AbstractClass>]
type internal Elaborator<'Context, 'Term, 'Attribute>(absent: 'Attribute) =
    static let rec isLiteral (syntax: Syntax) =
        match syntax.Form with
        | Form.Number _
        | Form.Imaginary _
        | Form.Name "inf" -> true
        | Form.Negate inner -> isLiteral inner
        | Form.Sum(first, [| { Operand = { Form = Form.Imaginary _ } } |]) -> isLiteral first
        | _ -> false

    /// Whether the text is one number, such as `-2` or `1 + 2i`.
    static member IsLiteral(syntax: Syntax) : bool = isLiteral syntax

    abstract Number: Element * Numerics.Complex -> 'Term
    /// The type and value of a term that is one number.
    abstract TryNumber: 'Term -> (Element * Numerics.Complex) option
    abstract Table: Tensor -> 'Term
    /// `at` is the offset to which a complaint points.
    abstract Operation: at: int * kind: Op * attribute: 'Attribute * operands: 'Term[] -> 'Term
    /// Checks one more operand of a sum or product against the widest so far, and gives the wider.
    abstract Wider: widest: 'Term * link: Link * operand: 'Term -> 'Term
    abstract Name: 'Context * Syntax * string -> 'Term
    abstract Call: 'Context * Syntax * string * Syntax[] -> 'Term
    /// The operator that `/`, `^` or `@` stands for.
    abstract Symbol: at: int * symbol: string -> Op
    abstract IsConstant: 'Term -> bool
    /// The value of a term, which must be constant.
    abstract Value: Syntax * 'Term -> Tensor
    /// Axes, amounts, a shape or marks.
    abstract Numbers: 'Context * Syntax -> 'Attribute
    abstract Slice: 'Context * Selector[] -> 'Attribute
    /// A term with subscripts, which need not be constants.
    abstract Pick: 'Context * Syntax * 'Term * Selector[] -> 'Term
    /// The array that `[e for …]` makes.
    abstract For: 'Context * Syntax * Syntax * Clause list -> 'Term

    /// Called once for each part that is read.
    abstract Enter: 'Context -> unit
    default _.Enter _ = ()

    member private self.Real(value: float) : 'Term = self.Number(Real, Numerics.Complex(value, 0.0))

    member private self.Joined(at: int, kind: Op, operands: List<'Term>) : 'Term =
        if operands.Count = 1 then operands[0] else self.Operation(at, kind, absent, operands.ToArray())

    member private self.Negated(at: int, term: 'Term) : 'Term =
        match self.TryNumber term with
        | Some(element, value) -> self.Number(element, -value)
        | None -> self.Operation(at, Op.multiply, absent, [| self.Real -1.0; term |])

    /// From left to right. Each run of `*` is one product.
    member private self.Product(context: 'Context, at: int, first: 'Term, links: Link[]) : 'Term =
        let run = List [| first |]
        let mutable widest = first
        for link in links do
            let operand = self.Term(context, link.Operand)
            if link.Operator <> "@" then
                widest <- self.Wider(widest, link, operand)
            if link.Operator = "*" then
                run.Add operand
            else
                let left = self.Joined(at, Op.multiply, run)
                widest <-
                    match link.Operator, self.TryNumber left, self.TryNumber operand with
                    | "/", Some(Real, a), Some(Real, b) -> self.Real(a.Real / b.Real)
                    | symbol, _, _ ->
                        self.Operation(link.Offset, self.Symbol(link.Offset, symbol), absent, [| left; operand |])
                run.Clear()
                run.Add widest
        self.Joined(at, Op.multiply, run)

    /// The sign of `a - 2 * b` goes into the number, which saves a node and changes no bit.
    member private self.Subtracted(context: 'Context, syntax: Syntax) : 'Term =
        match syntax.Form with
        | Form.Product({ Form = Form.Number value }, links) when value <> 1.0 ->
            self.Product(context, syntax.At, self.Real -value, links)
        | _ -> self.Negated(syntax.At, self.Term(context, syntax))

    member private self.Sum(context: 'Context, syntax: Syntax, first: Syntax, links: Link[]) : 'Term =
        let terms = List [| self.Term(context, first) |]
        let mutable widest = terms[0]
        for link in links do
            terms.Add(
                if link.Operator = "-" then
                    self.Subtracted(context, link.Operand)
                else
                    self.Term(context, link.Operand)
            )
            widest <- self.Wider(widest, link, terms[terms.Count - 1])
        match (if isLiteral syntax then self.TryNumber terms[0], self.TryNumber terms[1] else None, None) with
        | Some(Real, a), Some(_, b) -> self.Number(Complex, Numerics.Complex(a.Real, b.Imaginary))
        | _ -> self.Joined(syntax.At, Op.add, terms)

    member private self.List(context: 'Context, syntax: Syntax, items: Syntax[]) : 'Term =
        let rows = items |> Array.map (fun item -> self.Term(context, item))
        if Array.forall self.IsConstant rows then
            self.Table(Literal.stack syntax items (Array.map2 (fun item row -> self.Value(item, row)) items rows))
        else
            self.Operation(syntax.At, Signature.stack, absent, rows)

    member self.Constant(context: 'Context, syntax: Syntax) : Tensor = self.Value(syntax, self.Term(context, syntax))

    member self.WholeNumber(context: 'Context, syntax: Syntax) : int =
        Literal.whole syntax (self.Constant(context, syntax))

    /// A call of an operator from a vocabulary.
    member self.BuiltIn(context: 'Context, syntax: Syntax, kind: Op, arguments: Syntax[]) : 'Term =
        let written, list = Signature.split syntax (Op.head kind) kind arguments
        if (Op.takes kind).IsSlice then
            let subject, selectors = Signature.target written[1]
            let operands = [| self.Term(context, written[0]); self.Term(context, subject) |]
            self.Operation(syntax.At, kind, self.Slice(context, selectors), operands)
        else
            let operands = written |> Array.map (fun operand -> self.Term(context, operand))
            self.Operation(
                syntax.At,
                kind,
                list |> Option.fold (fun _ list -> self.Numbers(context, list)) absent,
                operands
            )

    member self.Term(context: 'Context, syntax: Syntax) : 'Term =
        self.Enter context
        if not (RuntimeHelpers.TryEnsureSufficientExecutionStack()) then
            Syntax.refuse syntax "this is nested too deeply; name a part of it with 'let'"
        match syntax.Form with
        | Form.Number value -> self.Real value
        | Form.Imaginary value -> self.Number(Complex, Numerics.Complex(0.0, value))
        | Form.Name name -> self.Name(context, syntax, name)
        | Form.Group inner -> self.Term(context, inner)
        | Form.List [| { Form = Form.For(body, clauses) } |] -> self.For(context, syntax, body, clauses)
        | Form.For _ ->
            Syntax.refuse syntax "only a total such as 'sum' takes a bare 'for'; an array is written [e for k in a:b]"
        | Form.List items -> self.List(context, syntax, items)
        | Form.Negate inner -> self.Negated(syntax.At, self.Term(context, inner))
        | Form.Product(first, links) -> self.Product(context, syntax.At, self.Term(context, first), links)
        | Form.Sum(first, links) -> self.Sum(context, syntax, first, links)
        | Form.Power(under, exponent) ->
            let operands = [| self.Term(context, under); self.Term(context, exponent) |]
            self.Operation(syntax.At, self.Symbol(syntax.At, "^"), absent, operands)
        | Form.Slice(subject, selectors) -> self.Pick(context, syntax, self.Term(context, subject), selectors)
        | Form.Call(name, arguments) -> self.Call(context, syntax, name, arguments)
        | Form.Comparisons _
        | Form.Logic _
        | Form.Not _ -> Syntax.refuse syntax "a condition cannot stand where a value is needed"
