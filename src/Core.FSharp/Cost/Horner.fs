/// Greedy multivariate Horner form of a flat sum. The rules in `rules.d` join two terms at a time, and cannot see that
/// a power which value and gradient share is saved only when every polynomial gives it up.
module Termwise.Core.Horner

open System
open System.Collections.Generic
open Termwise.Core.Draft

/// Each level of nesting takes stack. It uses up a term and a degree, so a limit on either will do.
[<Literal>]
let private MostNested = 500

/// A term as whole powers of bases.
let private powers (term: Node) : (Node * float) list = [
    for factor in (if term.Op.IsMultiply then term.Operands else [| term |]) do
        match factor with
        | Raised(under, p) when Double.IsInteger p && p > 0.0 -> under, p
        | _ -> factor, 1.0
]

let private ofPowers (term: (Node * float) list) : Node =
    product [|
        for under, p in term do
            if p > 0.0 then
                (if p = 1.0 then under else power p under)
    |]

let private exponentOf (wanted: Node) (term: (Node * float) list) : float =
    term |> List.sumBy (fun (under, p) -> if obj.ReferenceEquals(under, wanted) then p else 0.0)

/// The base that the most terms hold, if two do.
let private commonest (isBase: Node -> bool) (terms: (Node * float) list list) : (Node * int) option =
    match terms |> List.concat |> List.filter (fst >> isBase) |> List.countBy fst with
    | [] -> None
    | counts -> Some(List.maxBy snd counts) |> Option.filter (fun (_, count) -> count > 1)

let rec private nest (isBase: Node -> bool) (terms: (Node * float) list list) : Node =
    let parts = List<Node>()
    let rec takeOut (terms: (Node * float) list list) =
        match commonest isBase terms with
        | None -> parts.AddRange(List.map ofPowers terms)
        | Some(common, _) ->
            let holding, others = terms |> List.partition (fun term -> exponentOf common term > 0.0)
            let least = holding |> List.map (exponentOf common) |> List.min
            let divided (term: (Node * float) list) =
                (common, exponentOf common term - least) :: List.filter (fst >> (<>) common) term
                |> List.filter (fun (_, p) -> p > 0.0)
            parts.Add(multiply (ofPowers [ common, least ]) (nest isBase (List.map divided holding)))
            takeOut others
    takeOut terms
    sum (parts.ToArray())

/// An interned sum of products, nested in every base that is no number.
let ofSum (node: Node) : Node =
    let terms = [ for term in (if node.Op.IsAdd then node.Operands else [| node |]) -> powers term ]
    if terms.Length > MostNested && terms |> List.exists (fun term -> List.sumBy snd term > MostNested) then
        raise (IllFormedException $"'horner' takes at most {MostNested} terms or else degree {MostNested}")
    nest (fun under -> not under.IsConstant) terms

/// Whether a sum has three terms or more in one base that holds a variable, and a higher power of it among them.
let private isPolynomial (node: Node) : bool =
    node.Op.IsAdd
    && node.Operands.Length > 2
    && node.Operands.Length <= MostNested
    && let terms = [ for term in node.Operands -> powers term ] in
       match commonest (fun under -> not under.IsFixed) terms with
       | Some(common, count) -> count > 2 && terms |> List.exists (fun term -> exponentOf common term > 1.0)
       | None -> false

/// The graph with every polynomial nested, or None if it holds none.
let ofPolynomials (roots: Node[]) : Build<Node[]> option =
    let _, nodes = Graph.census roots
    let isWorthTrying (node: Node) = nodes.Count <= Cost.LargeGraph || not node.IsScalar
    let polynomials = HashSet(nodes.FindAll(fun node -> isWorthTrying node && isPolynomial node))
    let nested (node: Node) =
        nest (fun under -> not under.IsFixed) [ for term in node.Operands -> powers term ]
    if polynomials.Count = 0 then
        None
    else
        Some(Graph.transform (fun node rebuilt -> if polynomials.Contains node then nested rebuilt else rebuilt) roots)
