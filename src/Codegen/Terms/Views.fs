/// Moves views down to what is in memory. A term that is wanted at several places is worked out again at each if that
/// is cheap, and else kept.
module internal Termwise.Codegen.Views

open System.Collections.Generic
open Termwise.Core
open Termwise.Codegen

/// A way of reading a term from a loop of some shape.
type private Site = { Shape: Shape; Map: Coordinate[] }

[<Literal>]
let private MostSites = 16

/// What the users of a term ask of it.
[<Sealed; AllowNullLiteral>]
type private Demand() =
    member val IsDirect: bool = false with get, set
    member val IsKept: bool = false with get, set
    member val Sites: List<Site> = List<Site>()
    /// The term as read at each site.
    member val Moved: Term[] = [||] with get, set

let private isMovable (term: Term) : bool = term.IsInline && not term.IsScalar

let private beyond (site: Site) (map: Coordinate[]) : Site = { site with Map = Coordinate.compose site.Map map }

let private demands (target: Target) (count: int) (order: Term[]) : Demand[] =
    let demands: Demand[] = Array.zeroCreate count
    let ask (term: Term) (tell: Demand -> unit) =
        if isMovable term then
            if isNull demands[term.Id] then
                demands[term.Id] <- Demand()
            tell demands[term.Id]
    let at (site: Site) (demand: Demand) =
        if demand.Sites.Count <= MostSites && not (demand.Sites.Contains site) then
            demand.Sites.Add site
    for index in order.Length - 1 .. -1 .. 0 do
        let term = order[index]
        let demand = demands[term.Id]
        if not (isNull demand) then
            let elements = demand.Sites |> Seq.sumBy (fun site -> float (Shape.count site.Shape))
            let repeats = elements / float (Shape.count term.Shape) - (if demand.IsDirect then 0.0 else 1.0)
            let isDear = demand.Sites.Count > MostSites || repeats * float term.Cost > target.WorthKeeping
            demand.IsKept <- demand.Sites.Count > 0 && (demand.IsKept || isDear)
            if demand.IsKept then
                demand.IsDirect <- true
                demand.Sites.Clear()
        for operand in term.Operands do
            if isMovable operand then
                if isNull demand || demand.IsDirect then
                    match term.Kind with
                    | Kind.View map -> ask operand (at { Shape = term.Shape; Map = map })
                    | _ ->
                        ask operand (fun wanted ->
                            wanted.IsDirect <- true
                            wanted.IsKept <- wanted.IsKept || term.Kind.IsKeep)
                if not (isNull demand) then
                    for site in demand.Sites do
                        match term.Kind with
                        | Kind.View map -> ask operand (at (beyond site map))
                        | _ -> ask operand (at site)
    demands

let private rebuild (terms: Terms) (order: Term[]) (demands: Demand[]) : Term[] =
    let direct: Term[] = Array.zeroCreate terms.Count
    let readAt (site: Site) (term: Term) =
        match demands[term.Id] with
        | demand when isNull demand || demand.IsKept -> terms.View(site.Shape, site.Map, direct[term.Id])
        | demand -> demand.Moved[demand.Sites.IndexOf site]
    let move (term: Term) (site: Site) =
        let x = term.Operands
        match term.Kind with
        | Kind.View map -> readAt (beyond site map) x[0]
        | Kind.Choose guard ->
            terms.Choose(site.Shape, Coordinate.compose site.Map guard, readAt site x[0], readAt site x[1])
        | Kind.Gather map -> terms.Gather(site.Shape, (beyond site map).Map, direct[x[0].Id], readAt site x[1])
        | _ -> terms.With(Array.map (readAt site) x, term)
    for term in order do
        let demand = demands[term.Id]
        if isNull demand || demand.IsDirect then
            let rebuilt =
                match term.Kind with
                | Kind.View map -> readAt { Shape = term.Shape; Map = map } term.Operands[0]
                | Kind.Keep -> terms.Stored(term.Shape, direct[term.Operands[0].Id])
                | _ -> terms.With(term.Operands |> Array.map (fun operand -> direct[operand.Id]), term)
            direct[term.Id] <-
                if not (isNull demand) && demand.IsKept then terms.Stored(term.Shape, rebuilt) else rebuilt
        if not (isNull demand) then
            demand.Moved <- demand.Sites.ToArray() |> Array.map (move term)
    direct

let push (target: Target) (terms: Terms) (roots: Term[]) : Term[] =
    let order = terms.Below roots
    if order |> Array.exists (fun term -> term.Kind.IsView && term.Operands[0].IsInline) then
        let direct = rebuild terms order (demands target terms.Count order)
        roots |> Array.map (fun root -> direct[root.Id])
    else
        roots
