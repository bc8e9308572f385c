/// Slices leave arrays a few elements short, such as the differences in a sum whose gradient is whole.
/// Padding such a sum with zeros lets it join the longer loop, so that memory is passed over once.
module internal Termwise.Codegen.Padding

open Termwise.Core
open Termwise.Codegen

/// The shapes of the loops that make arrays. A model with more is not worth the search.
[<Literal>]
let private MostShapes = 16

let private isLittleShorter (shape: Shape) (host: Shape) : bool =
    shape.Length = host.Length
    && List.forall2 (fun short long -> short <= long && long - short <= min 8 (long / 8)) shape host

/// The roots with their sums padded, if any gains by it.
let tryPad (terms: Terms) (roots: Term[]) : Term[] option =
    let order = terms.Below roots
    let isMade (term: Term) =
        term.Varies
        && not term.IsScalar
        && (term.Kind.IsKeep || term.Kind.IsFresh)
        && term.Operands[0].IsInline
    let hosts = order |> Array.filter isMade |> Array.map _.Shape |> Array.distinct
    let hostOf (term: Term) =
        if term.Kind.IsSum && term.IsScalar && term.Varies && not (Array.contains term.Operands[0].Shape hosts) then
            hosts |> Array.tryFind (isLittleShorter term.Operands[0].Shape)
        else
            None
    if hosts.Length <= MostShapes && order |> Array.exists (hostOf >> Option.isSome) then
        let rebuilt: Term[] = Array.zeroCreate terms.Count
        for term in order do
            let x = term.Operands |> Array.map (fun operand -> rebuilt[operand.Id])
            rebuilt[term.Id] <-
                match hostOf term with
                | Some host ->
                    let map = Coordinate.identity x[0].Shape
                    terms.Make(
                        term.Kind,
                        [],
                        [| terms.Choose(host, map, terms.View(host, map, x[0]), terms.Number 0.0) |]
                    )
                | None -> terms.With(x, term)
        Some(roots |> Array.map (fun root -> rebuilt[root.Id]))
    else
        None
