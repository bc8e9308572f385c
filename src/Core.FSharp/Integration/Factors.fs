/// A product as powers of distinct bases, the form in which an integrand's factors cancel and combine.
/// Unlike simplifying, this may widen the domain: `sqrt(x)^2` is `x`.
module internal Termwise.Core.Factors

open System
open Termwise.Core.Draft

/// A node as a base and a constant exponent.
let asPower (node: Node) : Node * float =
    match node with
    | Raised(under, p) -> under, p
    | Applied Functions.sqrt under -> under, 0.5
    | _ -> node, 1.0

/// The number in a sum's last term, by which the sum is divided so that its multiples share one base.
let private leadingNumber (total: Node) : float =
    let struct (value, _) = Likes.coefficient (Array.last total.Operands)
    if value.Imaginary = 0.0 && value.Real <> 0.0 then value.Real else 1.0

let rec private raised (exponent: float) (node: Node) : (Node * float) list =
    let isWhole = Double.IsInteger exponent
    match node.Op, asPower node with
    | Arithmetic Multiply, _ when isWhole -> node.Operands |> List.ofArray |> List.collect (raised exponent)
    | Arithmetic(Add _), _ when isWhole && leadingNumber node <> 1.0 ->
        let lead = number (leadingNumber node)
        let over (term: Node) =
            match term, Likes.coefficient term with
            | Number _, _ -> divide term lead
            | _, (value, rest) when value.Imaginary = 0.0 ->
                product (Array.append [| divide (number value.Real) lead |] rest)
            | _ -> divide term lead
        [ lead, exponent; sum (Array.map over node.Operands), exponent ]
    | Apply f, _ when f = Functions.exp ->
        terms node.Operands[0]
        |> List.ofArray
        |> List.collect (fun term ->
            match Likes.coefficient term with
            | value, [| only |] when only.Op = Apply Functions.log && value.Imaginary = 0.0 ->
                raised (exponent * value.Real) only.Operands[0]
            | _ -> [ apply Functions.exp term, exponent ])
    | _, (under, p) when p <> 1.0 && (isWhole || not (Double.IsInteger p)) -> raised (exponent * p) under
    | _ -> [ node, exponent ]

/// The factors of a flat product, with equal bases and all exponentials joined. `tidy` interns and normalises.
let ofProduct (tidy: Node -> Node) (node: Node) : Node list =
    let exponentials, others =
        raised 1.0 node
        |> List.map (fun (under, exponent) -> tidy under, exponent)
        |> List.partition (fun (under, _) -> under.Op = Apply Functions.exp)
    let argument = exponentials |> List.map (fun (under, exponent) -> multiply (number exponent) under.Operands[0])
    others
    |> List.groupBy fst
    |> List.map (fun (under, powers) -> powerOrSelf (List.sumBy snd powers) under)
    |> List.append (if argument.IsEmpty then [] else [ apply Functions.exp (sum (Array.ofList argument)) ])
    |> List.map tidy
