/// Collects like terms and like factors. In a written sum or product, opposites cancel wherever they stand, and the
/// others join only where the chain can gather them.
module Termwise.Core.Likes

open System
open System.Collections.Generic
open Termwise.Core.Draft

/// An operand as a multiple or a power of something.
[<Struct; NoComparison; NoEquality>]
type private Like = { Position: int; Amount: Numerics.Complex }

let private sameNodes: IEqualityComparer<Node[]> = {
    new IEqualityComparer<Node[]> with
        member _.Equals(a, b) = a.Length = b.Length && Array.forall2 LanguagePrimitives.PhysicalEquality a b
        member _.GetHashCode nodes = nodes |> Array.fold (fun hash node -> hash * 31 + int node.Hash) 0
}

/// The things of which more than one operand is a multiple or a power.
let private repeated
    (split: Node -> struct (Numerics.Complex * Node[]))
    (operands: Node[])
    : (Node[] * List<Like>) list =
    let first, again = Dictionary<Node[], Like>(sameNodes), Dictionary<Node[], List<Like>>(sameNodes)
    for position in 0 .. operands.Length - 1 do
        let struct (amount, thing) = split operands[position]
        let like = { Position = position; Amount = amount }
        if not (thing.Length = 1 && thing[0].Op.IsConstant || first.TryAdd(thing, like)) then
            again.TryAdd(thing, List [ first[thing] ]) |> ignore
            again[thing].Add like
    [ for KeyValue(thing, likes) in again -> thing, likes ]

/// The likes that the chain can gather: all, or else the first run of neighbours.
let private gatherable (chain: Chain) (likes: List<Like>) : Like[] option =
    let all = likes.ToArray()
    let run =
        all
        |> Array.indexed
        |> Array.takeWhile (fun (index, like) -> like.Position = all[0].Position + index)
    [ all; Array.map snd run ]
    |> List.tryFind (fun some -> some.Length > 1 && chain.CanGather(some |> Seq.map _.Position))

/// `choose` gives sets of one thing's likes. Each set becomes one operand, in the place of its last.
let private collect
    (split: Node -> struct (Numerics.Complex * Node[]))
    (choose: List<Like> -> Like[] list)
    (join: Numerics.Complex -> Node[] -> Node)
    (chain: Chain)
    : Node =
    let changes = Dictionary<int, Node option>()
    for thing, likes in repeated split chain.Operands do
        for chosen in choose likes do
            let total = chosen |> Array.fold (fun total like -> total + like.Amount) Numerics.Complex.Zero
            for like in chosen do
                changes[like.Position] <- None
            if total <> Numerics.Complex.Zero then
                changes[(Array.last chosen).Position] <- Some(join total thing)
    if changes.Count = 0 then chain.Root else chain.Changed changes

/// Pairs off the likes whose keys are opposite.
let private opposites (key: Like -> Numerics.Complex) (likes: List<Like>) : Like[] list =
    let waiting = Dictionary<Numerics.Complex, Like list>()
    [
        for like in likes do
            match waiting.GetValueOrDefault(-(key like), []) with
            | partner :: rest when Numerics.Complex.IsFinite like.Amount ->
                waiting[-(key like)] <- rest
                [| partner; like |]
            | _ -> waiting[key like] <- like :: waiting.GetValueOrDefault(key like, [])
    ]

/// A term as its number and its other factors.
let coefficient (term: Node) : struct (Numerics.Complex * Node[]) =
    if term.Op.IsMultiply && term.Operands[0].Op.IsConstant then
        struct (Numbers.valueOf term.Operands[0], term.Operands[1..])
    else
        struct (Numerics.Complex.One, [| term |])

/// The terms of a sum but for those that cancel in pairs.
let uncancelled (terms: Node[]) : Node[] =
    let cancelled = HashSet<int>()
    for _, likes in repeated coefficient terms do
        for like in Seq.concat (opposites _.Amount likes) do
            cancelled.Add like.Position |> ignore
    Array.init terms.Length id
    |> Array.filter (cancelled.Contains >> not)
    |> Array.map (Array.get terms)

/// Whether adding the amounts up loses nothing that the terms would have kept.
let private addUp (likes: Like[]) : bool =
    let amounts = likes |> Array.map _.Amount
    let totals = Array.scan (+) Numerics.Complex.Zero amounts
    Numerics.Complex.IsFinite(Array.last totals)
    && (amounts
        |> Array.forall (fun amount -> amount.Imaginary = 0.0 && amount.Real * amounts[0].Real > 0.0)
        || Array.forall2 Numbers.addsExactly totals[.. amounts.Length - 1] amounts)

let terms (chain: Chain) : Node =
    let choose (likes: List<Like>) =
        match opposites _.Amount likes with
        | _ when chain.Root.Op.IsGather -> [ likes.ToArray() ]
        | [] -> gatherable chain likes |> Option.filter addUp |> Option.toList
        | pairs -> pairs
    collect coefficient choose (fun total factors -> product (Array.append [| scalar total |] factors)) chain

/// Only whole exponents add: `x^0.5 * x^0.5` is not defined wherever `x` is.
let private exponent (factor: Node) : struct (Numerics.Complex * Node[]) =
    match Divisor.ofReciprocal factor with
    | Raised(under, p) when Double.IsInteger p -> struct (Numerics.Complex(p, 0.0), [| under |])
    | _ -> struct (Numerics.Complex.One, [| factor |])

let private raised (total: Numerics.Complex) (under: Node[]) : Node = power total.Real under[0]

let factors (chain: Chain) : Node =
    let choose (likes: List<Like>) =
        match opposites (fun like -> Numerics.Complex(float (sign like.Amount.Real), 0.0)) likes with
        | [] -> gatherable chain likes |> Option.toList
        // What is left of a pair stays where the higher power was.
        | pairs -> pairs |> List.map (Array.sortBy (fun like -> abs like.Amount.Real))
    collect exponent choose raised chain

/// All like factors, for a product whose order does not matter.
let allFactors (chain: Chain) : Node = collect exponent (fun likes -> [ likes.ToArray() ]) raised chain
