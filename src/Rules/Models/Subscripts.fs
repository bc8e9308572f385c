/// Reads the subscripts of a model, which may hold data and the indices of loops.
module internal Termwise.Rules.Subscripts

open Termwise.Core

let private ofIndex (syntax: Syntax) (index: Node) : Pick =
    if not index.IsFixed then
        let variable = Graph.inputs [| index |] |> Array.find _.Op.IsVariable
        let what = if variable.IsOpen then "this depends on a scan's state" else $"'{Op.name variable.Op}' is one"
        Syntax.refuse syntax $"an index may hold data but no variable, and {what}"
    Pick.Index index

/// One axis. A range may begin anywhere, as in `x[k:k + 3]`, if its length is constant.
let pick (reader: Reader) (context: Context) (selector: Selector) : Pick =
    let read (syntax: Syntax) = syntax, reader.Term(context, syntax)
    let whole (syntax: Syntax, node: Node) = Literal.whole syntax (reader.Value(syntax, node))
    match selector with
    | Selector.Index index ->
        match read index with
        | _, node as written when node.IsConstant && node.IsScalar -> Pick.Constant(Index(whole written))
        | _, node -> ofIndex index node
    | Selector.Range(start, stop, step) ->
        let by = step |> Option.map (read >> whole)
        match Option.map read start, Option.map read stop with
        | Some(syntax, first), Some(_, last) when first.IsFixed && first.IsScalar && not first.IsConstant ->
            match Syntax.placed syntax.At (fun () -> Build.run (Calculus.expand (Draft.subtract last first))) with
            | span when span.IsConstant -> Pick.Window(first, whole (syntax, span), defaultArg by 1)
            | _ -> Syntax.refuse syntax "a range that moves needs a constant length, as x[k:k + 3] has"
        | first, last -> Pick.Constant(Range(Option.map whole first, Option.map whole last, by))
