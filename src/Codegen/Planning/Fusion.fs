namespace Termwise.Codegen

open System.Collections.Generic
open Termwise.Core
open Termwise.Codegen

/// Terms that one step makes: one call of the runtime, or the results of one loop.
[<Sealed; AllowNullLiteral>]
type internal Group(varies: bool, time: int, space: Shape) =
    member _.Varies: bool = varies
    member _.Time: int = time
    /// The shape that is looped over.
    member _.Space: Shape = space
    member val Members: List<Term> = List<Term>()

/// Decides what is made in the same loop. Each step has a time, later than that of what it reads from memory, and loops
/// of one shape and time are one. Scalar work has the even times, and arrays the odd ones.
module internal Fusion =
    type private Key = { Varies: bool; Time: int; Space: Shape; IsPut: bool }

    let isCall (term: Term) : bool =
        term.Kind.IsProduct
        || term.Kind.IsTransform
        || term.Kind.IsPass
        || term.Kind.IsReorder
        || term.Kind.IsCall

    /// Whether a step writes the term to memory.
    let private isWritten (term: Term) : bool =
        not (
            term.IsInline
            || term.Operands.Length = 0
            || term.Kind.IsAlias
            || term.Kind.IsPlane
            || term.Kind.IsResult
        )

    let private isMember (term: Term) : bool =
        isWritten term || term.IsScalar && (term.Kind.IsCompute || term.Kind.IsGather)

    let private space (term: Term) : Shape = if term.Kind.IsSum then term.Operands[0].Shape else term.Shape

    /// Other puts may overlap, and keep their loop from being cut into rows.
    let private fillsColumn (term: Term) : bool =
        match term.Kind with
        | Kind.Put(map, _) -> term.Operands[1].Kind.IsBlank && map[0] = Coordinate.along 0 term.Operands[1].Shape.Head
        | _ -> false

    let private parity (term: Term) : int = if (space term).IsEmpty then 0 else 1

    /// The first time at which each term can be made.
    let private earliest (count: int) (order: Term[]) : int[] =
        let times: int[] = Array.zeroCreate count
        for term in order do
            Interruption.Check()
            let mutable time = 0
            for operand in term.Operands do
                if operand.Varies = term.Varies then
                    time <- max time (times[operand.Id] + (if isWritten operand then 1 else 0))
            times[term.Id] <- if isMember term then time + ((time ^^^ parity term) &&& 1) else time
        times

    /// Goes through the pointwise work under a term, as far as `visit` says to go on.
    let private explore (visit: Term -> bool) (top: Term) : unit =
        let pending = Stack<Term>(top.Operands)
        while pending.Count > 0 do
            let term = pending.Pop()
            if not term.IsScalar && visit term && term.IsInline then
                Array.iter pending.Push term.Operands

    /// The groups, in the order in which they run. Users are placed before what they use, so that a term with time to
    /// spare can wait for the loop with which it has most work in common.
    let groups (count: int) (order: Term[]) : Group[] =
        let first = earliest count order
        let horizon = (Array.max first + 2) / 2 * 2
        let deadlines = Array.create count (horizon + 1)
        let byTime = Array.init (horizon + 1) (fun _ -> List<Term>())
        for index in order.Length - 1 .. -1 .. 0 do
            byTime[first[order[index].Id]].Add order[index]
        let loops = Dictionary<Key, Group>()
        let made = List<Group>()
        let groupOf: Group[] = Array.zeroCreate count
        let usedBy: Group[] = Array.zeroCreate count

        let start (term: Term) (time: int) =
            made.Add(Group(term.Varies, time, space term))
            made[made.Count - 1]

        let loopAt (term: Term) (time: int) =
            let key = {
                Varies = term.Varies
                Time = time
                Space = space term
                IsPut = term.Kind.IsPut && not term.IsScalar && not (fillsColumn term)
            }
            if not (loops.ContainsKey key) then
                loops[key] <- start term time
            loops[key]

        let closest (term: Term) (latest: int) =
            let shared, seen = Dictionary<Group, int>(), HashSet<Term>()
            term
            |> explore (fun below ->
                let group = usedBy[below.Id]
                let isNew = seen.Add below
                let fits (group: Group) = group.Varies = term.Varies && group.Space = space term
                if
                    isNew && not (isNull group) && fits group && first[term.Id] <= group.Time && group.Time <= latest
                then
                    shared[group] <- shared.GetValueOrDefault group + below.Cost
                isNew && isNull group)
            if shared.Count = 0 then
                first[term.Id]
            else
                (shared.Keys |> Seq.maxBy (fun group -> shared[group])).Time

        let place (term: Term) =
            let latest = deadlines[term.Id] - (if isWritten term then 1 else 0)
            if isCall term then
                start term first[term.Id]
            elif parity term = 0 then
                loopAt term (latest / 2 * 2)
            else
                let group = loopAt term (closest term latest)
                term
                |> explore (fun below ->
                    let isNew = isNull usedBy[below.Id]
                    if isNew then
                        usedBy[below.Id] <- group
                    isNew)
                group

        let settle (term: Term) =
            Interruption.Check()
            if isMember term then
                groupOf[term.Id] <- place term
            let time = if isMember term then groupOf[term.Id].Time else deadlines[term.Id]
            for operand in term.Operands do
                if operand.Varies = term.Varies then
                    deadlines[operand.Id] <- min deadlines[operand.Id] time

        for terms in Array.rev byTime do
            // Those with the least choice go first.
            terms |> Seq.filter isWritten |> Seq.sortBy (fun term -> deadlines[term.Id]) |> Seq.iter settle
            for term in terms do
                if not (isWritten term) then
                    settle term
        for term in order do
            if isMember term then
                groupOf[term.Id].Members.Add term
        made
        |> Seq.sortBy (fun group -> if group.Varies then group.Time + horizon + 1 else group.Time)
        |> Array.ofSeq
