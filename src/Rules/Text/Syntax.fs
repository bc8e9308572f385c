namespace Termwise.Rules

open System.Collections.Generic
open Termwise.Core

/// An expression as it is written. `At` is the offset to which a message about it points.
[<Struct; NoComparison; NoEquality>]
type internal Syntax = { Form: Form; At: int }

/// Chains are flat, so a tree is only as deep as its text is nested.
and [<RequireQualifiedAccess; NoComparison; NoEquality>] internal Form =
    | Number of float
    | Imaginary of float
    | Name of string
    /// In round brackets.
    | Group of Syntax
    | List of Syntax[]
    | Call of string * Syntax[]
    | Slice of Syntax * Selector[]
    | Negate of Syntax
    | Power of Syntax * Syntax
    /// Joined by `+` and `-`.
    | Sum of Syntax * Link[]
    /// Joined by `*`, `/` and `@`.
    | Product of Syntax * Link[]
    | Comparisons of Syntax * Link[]
    /// Joined by `and`, or by `or`.
    | Logic of Syntax * Link[]
    | Not of Syntax
    /// `e for k in a:b`, which is all that a list or the arguments of a call hold. The first loop is the outermost.
    | For of Syntax * Clause list

/// `for k in a:b`.
and [<NoComparison; NoEquality>] internal Clause = { Index: string; First: Syntax; Stop: Syntax }

/// An operator, its offset, and the operand after it.
and [<Struct; NoComparison; NoEquality>] internal Link = { Operator: string; Offset: int; Operand: Syntax }

/// One axis of a slice.
and [<RequireQualifiedAccess; NoComparison; NoEquality>] internal Selector =
    | Index of Syntax
    | Range of start: Syntax option * stop: Syntax option * step: Syntax option

/// A name that is being declared, and its offset.
[<Struct>]
type internal Named = { Word: string; Offset: int }

/// What follows the `=` of a `def` or a `function`. Each local name sees those before it, and the result sees all.
[<NoComparison; NoEquality>]
type internal Body = { Result: Syntax; Locals: (Named * Syntax)[] }

module internal Syntax =
    let refuse (syntax: Syntax) (reason: string) : 'T = raise (MistakeException(syntax.At, reason))

    let parts (syntax: Syntax) : Syntax[] =
        let ends (selector: Selector) =
            match selector with
            | Selector.Index index -> [| index |]
            | Selector.Range(start, stop, step) -> Array.choose id [| start; stop; step |]
        match syntax.Form with
        | Form.Number _
        | Form.Imaginary _
        | Form.Name _ -> [||]
        | Form.Group inner
        | Form.Negate inner
        | Form.Not inner -> [| inner |]
        | Form.List items
        | Form.Call(_, items) -> items
        | Form.Slice(subject, selectors) -> Array.append [| subject |] (Array.collect ends selectors)
        | Form.Power(under, exponent) -> [| under; exponent |]
        | Form.For(body, clauses) -> Array.ofList (body :: List.collect (fun each -> [ each.First; each.Stop ]) clauses)
        | Form.Sum(first, links)
        | Form.Product(first, links)
        | Form.Comparisons(first, links)
        | Form.Logic(first, links) -> Array.append [| first |] (links |> Array.map _.Operand)

    /// The slice as the kernel takes it, given the way to a whole number.
    let subscripts (whole: Syntax -> int) (selectors: Selector[]) : Attr =
        let subscript (selector: Selector) =
            match selector with
            | Selector.Index index -> Index(whole index)
            | Selector.Range(start, stop, step) ->
                Range(Option.map whole start, Option.map whole stop, Option.map whole step)
        selectors |> Array.map subscript |> List.ofArray |> Attr.Subscripts

    /// Runs a step of the kernel, whose complaint becomes a mistake at this offset.
    let inline placed (offset: int) ([<InlineIfLambda>] step: unit -> 'T) : 'T =
        try
            step ()
        with :? IllFormedException as fault ->
            raise (MistakeException(offset, fault.Message))
