/// Greedy multivariate Horner form of a flat sum. The rules in `rules.d` join two terms at a time, and cannot see that
/// a power which value and gradient share is saved only when every polynomial gives it up.
module Termwise.Core.Horner

open System
open System.Collections.Generic
open Termwise.Core.Draft

/// Each level of nesting takes stack. It uses up a term and a degree, so a limit on either will do.
[<Literal>]
let private MostNested = 500

/// The most by which the numbers of a written polynomial may differ in size. Beyond it, one is a guard for another.
[<Literal>]
let private WidestRatio = 1e6

/// A term as whole powers of distinct bases.
let private powers (term: Node) : (Node * float) list =
    let factors =
        match term with
        | Scaled(scale, rest) when rest.Op.IsMultiply -> Array.append [| scale |] rest.Operands
        | _ -> if term.Op.IsMultiply then term.Operands else [| term |]
    let asPower (factor: Node) =
        match factor with
        | Raised(under, p) when Double.IsInteger p && p > 0.0 -> under, p
        | _ -> factor, 1.0
    [ for under, alike in factors |> Seq.map asPower |> Seq.groupBy fst -> under, Seq.sumBy snd alike ]

let private ofPowers (term: (Node * float) list) : Node =
    product [|
        for under, p in term do
            if p > 0.0 then
                powerOrSelf p under
    |]

let private exponentOf (wanted: Node) (term: (Node * float) list) : float =
    term |> List.sumBy (fun (under, p) -> if obj.ReferenceEquals(under, wanted) then p else 0.0)

/// The base that the most terms hold, if two do.
let private commonest (isBase: Node -> bool) (terms: (Node * float) list list) : (Node * int) option =
    match terms |> List.concat |> List.filter (fst >> isBase) |> List.countBy fst with
    | [] -> None
    | counts -> Some(List.maxBy snd counts) |> Option.filter (fun (_, count) -> count > 1)

/// Each nested part stands where the first of its terms stood.
let rec private nest (adding: Op) (isBase: Node -> bool) (terms: (Node * float) list list) : Node =
    let parts = List<int * Node>()
    let rec takeOut (terms: (int * (Node * float) list) list) =
        match commonest isBase (List.map snd terms) with
        | None -> parts.AddRange [ for place, term in terms -> place, ofPowers term ]
        | Some(common, _) ->
            let holding, others = terms |> List.partition (fun (_, term) -> exponentOf common term > 0.0)
            let least = holding |> List.map (snd >> exponentOf common) |> List.min
            let divided (_: int, term: (Node * float) list) =
                (common, exponentOf common term - least) :: List.filter (fst >> (<>) common) term
                |> List.filter (fun (_, p) -> p > 0.0)
            parts.Add(
                fst holding.Head,
                multiply (powerOrSelf least common) (nest adding isBase (List.map divided holding))
            )
            takeOut others
    takeOut (List.indexed terms)
    variadic adding (parts |> Seq.sortBy fst |> Seq.map snd |> Array.ofSeq)

/// An interned sum of products, nested in every base that is no number.
let ofSum (node: Node) : Node =
    let terms = [ for term in Draft.terms node -> powers term ]
    if terms.Length > MostNested && terms |> List.exists (fun term -> List.sumBy snd term > MostNested) then
        raise (IllFormedException $"'horner' takes at most {MostNested} terms or else degree {MostNested}")
    nest Op.gather (fun under -> not under.IsConstant) terms

let private hasLikeNumbers (node: Node) : bool =
    let size (term: Node) =
        powers term
        |> List.fold
            (fun size (under, _) -> if under.Op.IsConstant then size * (Numbers.valueOf under).Magnitude else size)
            1.0
    let sizes = Array.map size node.Operands
    Array.max sizes <= WidestRatio * Array.min sizes

/// Whether a sum has three terms or more in one base that holds a variable, and a higher power of it among them.
let private isPolynomial (node: Node) : bool =
    let hasBase () =
        let terms = [ for term in node.Operands -> powers term ]
        match commonest (fun under -> not under.IsFixed) terms with
        | Some(common, count) -> count > 2 && terms |> List.exists (fun term -> exponentOf common term > 1.0)
        | None -> false
    node.Op.IsAdd
    && node.Operands.Length > 2
    && node.Operands.Length <= MostNested
    && hasBase ()
    && (node.Op.IsGather || hasLikeNumbers node)

/// The graph with every polynomial nested, or the very same array if it holds none.
let ofPolynomials (roots: Node[]) : Build<Node[]> =
    let nested (node: Node) =
        nest node.Op (fun under -> not under.IsFixed) [ for term in node.Operands -> powers term ]
    build {
        let! census = Build.census roots
        let isWorthTrying (node: Node) = not (census.IsLarge && node.IsScalar)
        let polynomials = HashSet(census.Nodes |> Array.filter (fun node -> isWorthTrying node && isPolynomial node))
        if polynomials.Count = 0 then
            return roots
        else
            return!
                roots
                |> Graph.transform (fun node rebuilt -> if polynomials.Contains node then nested rebuilt else rebuilt)
    }
