namespace Termwise.Codegen

open System.Collections.Generic
open Termwise.Core
open Termwise.Codegen

/// A loop that is being written. Later loops may still ask it to keep a value for them.
[<Sealed; AllowNullLiteral>]
type internal LoopDraft(target: Target, space: Shape) =
    let body, reads, writes, results = List<Instruction>(), List<Access>(), List<Write>(), List<int>()
    let peeled = HashSet<int>()
    let mutable size = 0

    let noteEdges (coordinates: Coordinate[]) =
        for coordinate in coordinates do
            if coordinate.Axis >= 0 && coordinate.Axis = space.Length - 1 then
                for run in coordinate.Runs do
                    for edge in [| run.First; run.End |] do
                        if 0 < edge && edge < List.last space then
                            peeled.Add(edge / Nest.Widest) |> ignore

    member _.Space: Shape = space
    member _.IsEmpty: bool = size = 0

    /// Whether a position takes long from its first operation to its last.
    member _.IsSlow: bool =
        body.Exists(function
            | Instruction.Compute(operation, _) -> Operation.cost operation >= Operation.cost Operation.Divide
            | _ -> false)

    /// Each peeled vector is another copy of the body.
    member _.IsFull: bool = size * max 3 (1 + peeled.Count) >= 3 * target.LongestBody

    member _.Add(instruction: Instruction) : int =
        match instruction with
        | Instruction.Compute(operation, _) when not space.IsEmpty -> size <- size + Operation.size operation - 1
        | Instruction.Choose(guard, _, _) -> noteEdges guard
        | _ -> ()
        size <- size + 1
        body.Add instruction
        body.Count - 1

    member draft.Load(access: Access) : int =
        noteEdges access.Index
        reads.Add access
        draft.Add(Instruction.Load(reads.Count - 1))

    member draft.Gather(access: Access, offset: int) : int =
        noteEdges access.Index
        reads.Add access
        draft.Add(Instruction.Gather(reads.Count - 1, offset))

    member _.Write(access: Access, mode: Mode, value: int) : unit =
        size <- size + 2
        writes.Add { Access = access; Mode = mode }
        results.Add value

    member _.Finish() : Step = {
        Extents = Array.ofList space
        Reads = reads.ToArray()
        Writes = writes.ToArray()
        Work = Work.Loop(body.ToArray(), results.ToArray())
    }

/// Writes the loops of groups, in the order in which they run.
[<Sealed>]
type internal Loops(target: Target, count: int, placement: Placement) =
    /// Work up to this cost is done again by a later loop. Dearer work is kept for it.
    [<Literal>]
    let Cheap = 10

    /// The last loop that held each term, and the instruction that did.
    let holders: LoopDraft[] = Array.zeroCreate count
    let values: int[] = Array.zeroCreate count
    /// The buffer in which an inline term's value has been kept, or -1.
    let saved = Array.create count -1

    let isWorked (term: Term) = term.Kind.IsCompute || term.Kind.IsChoose || term.Kind.IsGather

    let hold (draft: LoopDraft) (term: Term) (value: int) =
        holders[term.Id] <- draft
        values[term.Id] <- value

    let value (draft: LoopDraft) (term: Term) : int =
        if not (obj.ReferenceEquals(holders[term.Id], draft)) then
            match term.Kind with
            | Kind.Number number -> draft.Add(Instruction.Constant number)
            | _ when isWorked term ->
                if saved[term.Id] < 0 then
                    saved[term.Id] <- placement.Buffer term
                    holders[term.Id].Write(placement.Access term, Mode.Set, values[term.Id])
                draft.Load(Placement.Whole(saved[term.Id], term.Shape))
            | _ -> draft.Load(placement.Access term)
            |> hold draft term
        values[term.Id]

    let add (draft: LoopDraft) (term: Term) : unit =
        let x = term.Operands
        match term.Kind with
        | Kind.Compute operation ->
            draft.Add(Instruction.Compute(operation, Array.map (value draft) x)) |> hold draft term
        | Kind.Choose guard ->
            draft.Add(Instruction.Choose(guard, value draft x[0], value draft x[1])) |> hold draft term
        | Kind.Gather map ->
            draft.Gather({ placement.Access x[0] with Index = map }, value draft x[1]) |> hold draft term
        | Kind.Scatter map ->
            draft.Write({ placement.Access x[1] with Index = map }, Mode.Scatter(value draft x[2]), value draft x[0])
        | Kind.Sum axes ->
            let kept =
                Coordinate.identity draft.Space
                |> Array.filter (fun coordinate -> not (List.contains coordinate.Axis axes))
            draft.Write({ placement.Access term with Index = kept }, Mode.Sum, value draft x[0])
        | Kind.Put(map, mode) -> draft.Write({ placement.Access x[1] with Index = map }, mode, value draft x[0])
        | kind ->
            draft.Write(placement.Access term, Mode.Set, value draft x[0])
            if kind.IsKeep && x[0].Shape = term.Shape then
                saved[x[0].Id] <- placement.Buffer term

    /// Long functions run best in a loop of their own, with the registers to themselves and no edges to be copied for.
    /// These are the ones to take out first, if the rest of the loop is crowded.
    let innerFunctions (isMissing: Term -> bool) (group: Group) : Term[] =
        let seen, pending = HashSet<Term>(), Stack<Term>(group.Members)
        let found = List<Term>()
        while pending.Count > 0 do
            for operand in pending.Pop().Operands do
                if isMissing operand && seen.Add operand then
                    match operand.Kind with
                    | Kind.Compute operation when Operation.size operation >= 40 && operand.Operands[0].Cost <= Cheap ->
                        found.Add operand
                    | _ -> pending.Push operand
        // Many would only crowd the cache instead.
        if seen.Count >= target.LongestBody / 8 && found.Count <= 8 then
            found.ToArray() |> Array.sortBy (fun term -> term.Operands[0].Id)
        else
            [||]

    /// One loop, or several if it would be too long.
    member _.Draft(group: Group) : LoopDraft[] =
        let drafts = List [ LoopDraft(target, group.Space) ]
        let pending = Stack<Term>()
        let isMissing (term: Term) =
            let holder = holders[term.Id]
            isWorked term
            && not term.IsScalar
            && saved[term.Id] < 0
            && (isNull holder || term.Cost <= Cheap && not (obj.ReferenceEquals(holder, drafts[drafts.Count - 1])))
        let work (top: Term) =
            pending.Push top
            while pending.Count > 0 do
                Interruption.Check()
                match pending.Peek().Operands |> Array.tryFind isMissing with
                | Some operand -> pending.Push operand
                | None ->
                    let term = pending.Pop()
                    add drafts[drafts.Count - 1] term
                    // Cheap work would only be done again, so a loop ends after something dear.
                    let mayEnd = pending.Count = 0 || term.Cost > Cheap
                    if mayEnd && drafts[drafts.Count - 1].IsFull then
                        drafts.Add(LoopDraft(target, group.Space))
        for top in innerFunctions isMissing group do
            if isMissing top then
                work top
        if not drafts[drafts.Count - 1].IsEmpty then
            drafts.Add(LoopDraft(target, group.Space))
        // Scatters that wait for slow work keep the processor from going on to the next positions, and C from vectors.
        let scatters, others =
            group.Members.ToArray() |> Array.partition (fun term -> term.Kind.IsScatter && not term.IsScalar)
        Array.iter work others
        for scatter in scatters do
            let signed = scatter.Operands[0]
            let values = if signed.Kind = Kind.Compute Operation.Negate then signed.Operands[0] else signed
            if values.Cost > Cheap && isMissing values then
                work values
        if scatters.Length > 0 && drafts[drafts.Count - 1].IsSlow then
            drafts.Add(LoopDraft(target, group.Space))
        Array.iter work scatters
        drafts.ToArray()
