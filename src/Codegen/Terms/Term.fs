namespace Termwise.Codegen

open System
open System.Collections.Generic
open Termwise.Core
open Termwise.Codegen

[<RequireQualifiedAccess>]
type internal Kind =
    | Number of float
    /// A plane of an input, a parameter or a table, by its buffer.
    | Source of buffer: int
    | Compute of Operation
    | View of Coordinate[]
    /// The first operand, which is in memory, at these coordinates moved by the `Offset`s that the second holds.
    | Gather of Coordinate[]
    /// The first operand where every coordinate has a value, and else the second.
    | Choose of Coordinate[]
    /// Its operand, in memory.
    | Keep
    /// The same, in memory that no equal term shares: an output, or what parts are put into.
    | Fresh of serial: int * varies: bool
    /// Such memory with nothing in it yet. The parts that are put into it fill it, and do not overlap.
    | Blank of serial: int * varies: bool
    /// Writes the first operand into the second, which is fresh. Its shape is the part's.
    | Put of Coordinate[] * Mode
    /// The same, but it adds, at these coordinates moved by the `Offset`s that the third operand holds.
    | Scatter of Coordinate[]
    /// The memory of the first operand under another shape, once all operands are made.
    | Alias
    | Sum of axes: int list
    | Product
    | Transform of axes: int list * inverse: bool * scale: float
    | Pass of Pass * Split
    | Reorder of itemLength: int * sources: int[]
    /// One of the two results of a transform or a pass.
    | Plane of int
    /// A procedure on operands that are in memory. It has no elements itself, only results of these shapes.
    | Call of Procedure * results: Shape list
    /// One of those. It is no `Plane`, under which `Spectra` expects a transform.
    | Result of int

/// A real array in the making. A scalar may stand for an array that holds it everywhere.
[<Sealed>]
type internal Term(id: int, kind: Kind, operands: Term[], shape: Shape, varies: bool) =
    let isInline = kind.IsNumber || kind.IsCompute || kind.IsView || kind.IsChoose || kind.IsGather

    let cost =
        let mutable total =
            match kind with
            | Kind.Compute operation -> Operation.cost operation
            | Kind.View _ -> 0
            // Along a row it is a plain load.
            | Kind.Gather map when map |> Array.exists (fun c -> c.Axis >= 0 && c.Axis = shape.Length - 1) -> 1
            | Kind.Gather _ -> 10
            | _ -> 1
        if isInline then
            for index in 0 .. operands.Length - 1 do
                if not operands[index].IsScalar && (index = 0 || operands[index].Id <> operands[index - 1].Id) then
                    total <- total + operands[index].Cost
        min total 10000

    /// Operands have lower numbers than their users.
    member _.Id: int = id
    member _.Kind: Kind = kind
    member _.Operands: Term[] = operands
    member _.Shape: Shape = shape
    member _.IsScalar: bool = shape.IsEmpty
    /// Depends on an input.
    member _.Varies: bool = varies
    /// Has no memory of its own, and is worked out in the loop that wants it.
    member _.IsInline: bool = isInline
    /// The price of working out one element again from what is in memory.
    member _.Cost: int = cost
    override _.GetHashCode() : int = id
    override term.Equals(other: obj) : bool = obj.ReferenceEquals(term, other)

/// Makes terms, so that equal ones are one.
[<Sealed>]
type internal Terms() =
    let content = {
        new IEqualityComparer<Term> with
            member _.GetHashCode term =
                let mutable total = HashCode.Combine(term.Kind.GetHashCode(), term.Shape.Length)
                for operand in term.Operands do
                    total <- HashCode.Combine(total, operand.Id)
                total

            member _.Equals(a, b) =
                (match a.Kind, b.Kind with
                 | Kind.Number x, Kind.Number y -> Bits.areSame x y
                 | x, y -> x.Equals y)
                && a.Shape = b.Shape
                && a.Operands.Length = b.Operands.Length
                && Array.forall2 LanguagePrimitives.PhysicalEquality a.Operands b.Operands
    }

    let known = HashSet<Term>(content)
    let mutable lastRoots: Term[] = [||]
    let mutable lastOrder: Term[] = [||]

    let intern (kind: Kind) (shape: Shape) (varies: bool) (operands: Term[]) =
        Interruption.Check()
        let draft = Term(known.Count, kind, operands, shape, varies)
        let mutable found = draft
        if not (known.Add draft) then
            known.TryGetValue(draft, &found) |> ignore
        found

    /// Work that holds no input is kept, and so done once. But one more array to read costs more than a sum or a
    /// product with a scalar, so up to `spare` of those are left in the loop.
    let rec hoist (spare: int) (term: Term) : Term =
        let within (spare: int) = intern term.Kind term.Shape false (Array.map (hoist spare) term.Operands)
        let readsOneArray () =
            term.Operands
            |> Array.filter (fun operand -> not operand.IsScalar)
            |> Array.distinct
            |> Array.length
                =
                1
        match term.Kind with
        | _ when term.Varies || term.IsScalar || not term.IsInline -> term
        | Kind.View _ -> within spare
        | Kind.Compute operation when spare > 0 && Operation.cost operation = 1 && readsOneArray () ->
            within (spare - 1)
        | _ -> intern Kind.Keep term.Shape false [| term |]

    let postOrder (roots: Term[]) : Term[] =
        let order, pending = List<Term>(), Stack<Term>()
        // One more than the number of a term's operands that have been entered.
        let progress: int[] = Array.zeroCreate known.Count
        let enter (term: Term) =
            if progress[term.Id] = 0 then
                progress[term.Id] <- 1
                pending.Push term
        for root in roots do
            enter root
            while pending.Count > 0 do
                Interruption.Check()
                let term = pending.Peek()
                let next = progress[term.Id] - 1
                if next = term.Operands.Length then
                    order.Add(pending.Pop())
                else
                    progress[term.Id] <- next + 2
                    enter term.Operands[next]
        order.ToArray()

    member _.Count: int = known.Count

    member _.Make(kind: Kind, shape: Shape, operands: Term[]) : Term =
        let varies =
            match kind with
            | Kind.Fresh(_, varies)
            | Kind.Blank(_, varies) -> varies
            | _ -> operands |> Array.exists _.Varies
        intern kind shape varies (if varies && not shape.IsEmpty then Array.map (hoist 2) operands else operands)

    member _.Source(buffer: int, shape: Shape, varies: bool) : Term = intern (Kind.Source buffer) shape varies [||]

    member _.Number(value: float) : Term = intern (Kind.Number value) [] false [||]

    member terms.Compute(operation: Operation, operands: Term[]) : Term =
        let shape = operands |> Array.fold (fun shape operand -> if operand.IsScalar then shape else operand.Shape) []
        terms.Make(Kind.Compute operation, shape, operands)

    member terms.Stored(shape: Shape, term: Term) : Term =
        if term.IsInline || term.Shape <> shape then terms.Make(Kind.Keep, shape, [| term |]) else term

    member terms.Fresh(shape: Shape, varies: bool, term: Term) : Term =
        terms.Make(Kind.Fresh(known.Count, varies), shape, [| term |])

    /// The results of a procedure, given each operand with the shape that it stands for.
    member terms.Call(procedure: Procedure, operands: (Shape * Term) list, results: Shape list) : Term[] =
        let call = terms.Make(Kind.Call(procedure, results), [], operands |> List.map terms.Stored |> Array.ofList)
        results
        |> List.mapi (fun index shape -> terms.Make(Kind.Result index, shape, [| call |]))
        |> Array.ofList

    /// What the view holds in a hole of the map is for nobody to use.
    member terms.View(shape: Shape, map: Coordinate[], term: Term) : Term =
        match term.Kind with
        | _ when term.IsScalar -> term
        | _ when Array.exists Coordinate.isEmpty map -> terms.Number 0.0
        | _ when shape = term.Shape && map = Coordinate.identity shape -> term
        | Kind.View inner -> terms.View(shape, Coordinate.compose map inner, term.Operands[0])
        | _ -> terms.Make(Kind.View map, shape, [| term |])

    /// Loops read offsets straight from memory.
    member private terms.Readable(offsets: Term) : Term =
        if offsets.IsScalar || offsets.Kind.IsView && not offsets.Operands[0].IsInline then
            offsets
        else
            terms.Stored(offsets.Shape, offsets)

    member terms.Gather(shape: Shape, map: Coordinate[], source: Term, offsets: Term) : Term =
        // Offsets are a plain number only in a hole.
        if Array.exists Coordinate.isEmpty map || offsets.Kind.IsNumber then
            terms.Number 0.0
        else
            terms.Make(Kind.Gather map, shape, [| terms.Stored(source.Shape, source); terms.Readable offsets |])

    member terms.Scatter(shape: Shape, map: Coordinate[], values: Term, target: Term, offsets: Term) : Term =
        terms.Make(Kind.Scatter map, shape, [| values; target; terms.Readable offsets |])

    member terms.Choose(shape: Shape, guard: Coordinate[], inside: Term, outside: Term) : Term =
        match guard |> Array.filter (Coordinate.isTotal shape >> not) with
        | [||] -> inside
        | _ when Array.exists Coordinate.isEmpty guard || inside.Id = outside.Id -> outside
        | partial -> terms.Make(Kind.Choose partial, shape, [| inside; outside |])

    /// The same term on other operands.
    member terms.With(operands: Term[], term: Term) : Term =
        if Array.forall2 LanguagePrimitives.PhysicalEquality operands term.Operands then
            term
        else
            match term.Kind, operands[0] with
            | Kind.Compute operation, _ -> terms.Compute(operation, operands)
            | Kind.View map, first -> terms.View(term.Shape, map, first)
            | Kind.Gather map, source -> terms.Gather(term.Shape, map, source, operands[1])
            | Kind.Scatter map, values -> terms.Scatter(term.Shape, map, values, operands[1], operands[2])
            | Kind.Sum _, first when first.IsScalar ->
                terms.Make(term.Kind, term.Shape, [| terms.Stored(term.Operands[0].Shape, first) |])
            | _ -> terms.Make(term.Kind, term.Shape, operands)

    /// Every term below the roots once, each soon after its operands. Most passes leave the roots as they were.
    member _.Below(roots: Term[]) : Term[] =
        if roots <> lastRoots then
            lastRoots <- roots
            lastOrder <- postOrder roots
        lastOrder
