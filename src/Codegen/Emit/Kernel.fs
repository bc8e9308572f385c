namespace Termwise.Codegen

open System.Collections.Generic
open System.Reflection.Emit

/// A compiled loop. It takes a table with the address of each buffer, an item, and the first and the end of its rows.
type internal Kernel = delegate of nativeint * nativeint * nativeint * nativeint -> unit

/// How a loop is compiled. None of it changes a result, but for the order of sums at another width.
type internal Manner = {
    Width: int
    /// Inlining a long function takes the JIT a millisecond or two.
    Inlines: bool
    /// The buffers that are fetched ahead of the loop.
    Fetched: int list
    /// The buffers that are written past the caches, where their address allows.
    Streamed: int list
}

/// Writes the method of one loop. Outer axes work out where each row begins; the innermost runs in vectors, with the
/// few that hold an edge written out on their own.
[<Sealed>]
type internal KernelWriter(nest: Nest, manner: Manner) =
    /// The size of the long functions in a method beyond which the JIT stops inlining, even inside them.
    [<Literal>]
    let MostInlined = 560

    let name = "Loop" + String.concat "x" (Array.map string nest.Extents)
    // A delegate that is closed over a first argument is called with no thunk.
    let arguments = Array.append [| typeof<obj> |] (Array.create 4 typeof<nativeint>)
    let method = DynamicMethod(name, null, arguments, typeof<Kernel>.Module, true, InitLocals = false)
    let il = method.GetILGenerator()
    let inner = nest.Extents.Length - 1
    let width = if inner < 0 then 1 else manner.Width
    let vectors = Vectors(il, width)
    let body = Body(il, vectors, nest)
    let segments = if inner < 0 then [| { From = 0; To = 1; IsClean = false } |] else Nest.segments width nest
    let needed = Nest.needed (fun _ -> None) nest
    let positions = nest.Extents |> Array.map (fun _ -> il.DeclareLocal typeof<nativeint>)
    let mutable inlined = 0

    let get, set, keep = Locals.get il, Locals.set il, Locals.keep il

    let whole (value: int64) =
        il.Emit(OpCodes.Ldc_I8, value)
        il.Emit OpCodes.Conv_I

    let apply (code: OpCode) (value: int64) =
        whole value
        il.Emit code

    /// Moves the address on the stack by step·position + offset doubles.
    let advance (axis: int) (step: int) (offset: int64) =
        if step <> 0 then
            get positions[axis]
            apply OpCodes.Mul (8L * int64 step)
            il.Emit OpCodes.Add
        if offset <> 0L then
            apply OpCodes.Add (8L * offset)

    let intercept (run: Run) = int64 run.Start - int64 run.Step * int64 run.First

    /// Runs `action` for the run that holds the position on an outer axis, if there is one.
    let within (axis: int) (runs: Run[]) (action: Run -> unit) =
        let after = il.DefineLabel()
        for run in runs do
            let next = il.DefineLabel()
            for limit, isEdge, beyond in
                [ run.First, run.First > 0, OpCodes.Blt; run.End, run.End < nest.Extents[axis], OpCodes.Bge ] do
                if isEdge then
                    get positions[axis]
                    whole limit
                    il.Emit(beyond, next)
            action run
            il.Emit(OpCodes.Br, after)
            il.MarkLabel next
        il.MarkLabel after

    let repeat (axis: int) (step: int) (from: unit -> unit) (upTo: unit -> unit) (action: unit -> unit) =
        let top, after = il.DefineLabel(), il.DefineLabel()
        let compare (code: OpCode) (target: Label) =
            get positions[axis]
            upTo ()
            il.Emit(code, target)
        from ()
        set positions[axis]
        compare OpCodes.Bge after
        il.MarkLabel top
        action ()
        get positions[axis]
        apply OpCodes.Add step
        set positions[axis]
        compare OpCodes.Blt top
        il.MarkLabel after

    let argument (index: int) () = il.Emit(OpCodes.Ldarg_S, byte index)

    let bound (index: int) () =
        argument index ()
        if nest.Scale > 1 then
            apply OpCodes.Mul nest.Scale

    let isStill (runs: Run[]) = runs.Length = 1 && runs[0].Step = 0 && runs[0].Start = 0
    let outer (address: Address) = { address with Offset = 0L; Axes = address.Axes[.. inner - 1] }
    let isInvariant (address: Address) = inner >= 0 && Array.forall isStill address.Axes
    let sumsLanes (address: Address, mode: Mode) = inner >= 0 && isStill address.Axes[inner] && not mode.IsScatter

    let reads = [|
        for index in 0 .. nest.Body.Length - 1 do
            match nest.Body[index] with
            | Instruction.Load read when needed[index] -> read
            | _ -> ()
    |]

    let gathered = Nest.gathered nest
    let scattered, written = nest.Writes |> Array.partition (snd >> _.IsScatter)
    let used = Array.append (reads |> Array.map (fun read -> nest.Reads[read])) (Array.map fst written)

    /// Reads that the body has no instruction for are only fetched, for later loops.
    let errands = nest.Reads[(nest.Body |> Array.filter _.IsLoad).Length + gathered.Length ..]
    let visited = Array.concat [ used; gathered; Array.map fst scattered; errands ]

    /// Of the places at which a large buffer is touched, the one that is furthest on.
    let fetched =
        let middle (address: Address) =
            let at (runs: Run[]) (extent: int) =
                Coordinate.tryRun (extent / 2) runs |> Option.fold (fun _ -> Coordinate.valueAt (extent / 2)) 0
            address.Offset + int64 (Array.map2 at address.Axes nest.Extents |> Array.sum)
        used
        |> Array.filter (fun address ->
            List.contains address.Buffer manner.Fetched
            && address.Axes[inner] |> Array.exists (fun run -> run.Step = 1))
        |> Array.groupBy _.Buffer
        |> Array.map (snd >> Array.maxBy middle)

    /// How many doubles ahead. All that is on its way must fit the first-level cache.
    let ahead = if fetched.Length <= 4 then 512L else 256L

    let starts = Dictionary<int, LocalBuilder>()
    let rows = Dictionary<Address, LocalBuilder>()
    let masks = Dictionary<Coordinate list, LocalBuilder>()
    let invariants: LocalBuilder[] = Array.zeroCreate nest.Reads.Length
    let sums =
        nest.Writes
        |> Array.map (fun write -> if sumsLanes write then il.DeclareLocal vectors.Type else null)

    let rowOf (address: Address) =
        if inner <= 0 || Array.forall isStill (outer address).Axes then
            starts[address.Buffer]
        else
            rows[outer address]
    let outerGuard (guard: Coordinate[]) =
        guard |> Array.filter (fun coordinate -> coordinate.Axis < inner) |> List.ofArray

    let beginCall () =
        for address in visited do
            if not (starts.ContainsKey address.Buffer) then
                argument 1 ()
                apply OpCodes.Add (int64 (sizeof<nativeint> * address.Buffer))
                il.Emit OpCodes.Ldind_I
                starts[address.Buffer] <- keep typeof<nativeint>
        for read in reads do
            if isInvariant nest.Reads[read] then
                get starts[nest.Reads[read].Buffer]
                advance 0 0 nest.Reads[read].Offset
                il.Emit OpCodes.Ldind_R8
                vectors.Spread()
                invariants[read] <- keep vectors.Type

    let beginRow () =
        for row in Array.map outer visited do
            if not (Array.forall isStill row.Axes || rows.ContainsKey row) then
                get starts[row.Buffer]
                rows[row] <- keep typeof<nativeint>
                for axis in 0 .. inner - 1 do
                    within axis row.Axes[axis] (fun run ->
                        get rows[row]
                        advance axis run.Step (intercept run)
                        set rows[row])
        for instruction in nest.Body do
            match instruction with
            | Instruction.Choose(guard, _, _) when
                not ((outerGuard guard).IsEmpty || masks.ContainsKey(outerGuard guard))
                ->
                vectors.Constant 0.0
                let mask = keep vectors.Type
                masks[outerGuard guard] <- mask
                let opened () =
                    vectors.Mask(Array.create width true)
                    set mask
                List.foldBack
                    (fun (c: Coordinate) rest () -> within c.Axis c.Runs (fun _ -> rest ()))
                    (outerGuard guard)
                    opened
                    ()
            | _ -> ()

    /// Sums of lanes gather in a register while `action` runs: for a whole call if they can, and else for a row.
    let summing (isChosen: Address -> bool) (action: unit -> unit) =
        let chosen =
            [| 0 .. sums.Length - 1 |]
            |> Array.filter (fun write -> not (isNull sums[write]) && isChosen (fst nest.Writes[write]))
        for write in chosen do
            vectors.Constant 0.0
            set sums[write]
        action ()
        for write in chosen do
            let address = fst nest.Writes[write]
            get (rowOf address)
            advance 0 0 address.Offset
            il.Emit OpCodes.Dup
            il.Emit OpCodes.Ldind_R8
            get sums[write]
            vectors.SumLanes()
            il.Emit OpCodes.Add
            il.Emit OpCodes.Stind_R8

    let emitBody (segment: Segment) =
        let live = min width (segment.To - segment.From)
        let perLane (make: int -> 'T) = Array.init width (fun lane -> make (segment.From + lane))
        /// How to make an address of an offset, and the offset of each lane.
        let locate (address: Address) =
            let runs = if inner < 0 then [| { First = 0; End = 1; Start = 0; Step = 0 } |] else address.Axes[inner]
            let step =
                if segment.IsClean then
                    Coordinate.tryRun segment.From runs |> Option.fold (fun _ run -> run.Step) 0
                else
                    0
            let push (offset: int64) =
                get (rowOf address)
                advance inner step (address.Offset + offset - int64 step * int64 segment.From)
            push,
            perLane (fun position ->
                Coordinate.tryRun position runs |> Option.map (Coordinate.valueAt position >> int64))
        let lanesOf (guard: Coordinate[]) =
            perLane (fun position ->
                guard |> Array.forall (fun c -> c.Axis < inner || (Coordinate.tryRun position c.Runs).IsSome))
        let isOpen (guard: Coordinate[]) = lanesOf guard |> Array.take live |> Array.forall id
        let accesses = Accesses(il, width, nest, locate)
        let writeAt (index: int) (value: LocalBuilder) (push: int64 -> unit, lanes: int64 option[]) =
            let address, mode = nest.Writes[index]
            let addTo (before: unit -> unit) (addend: unit -> unit) =
                vectors.Compute(
                    Operation.Add,
                    (fun position -> if position = 0 then before () else addend ()),
                    2,
                    false
                )
            if sumsLanes (address, mode) then
                addTo (fun () -> get sums[index]) (fun () ->
                    get value
                    if live < width then
                        vectors.Mask(perLane (fun position -> position < segment.To))
                        vectors.And())
                set sums[index]
            elif
                mode = Mode.Set
                && inner >= 0
                && live = width
                && (Array.head address.Axes[inner]).Step = 1
                && List.contains address.Buffer manner.Streamed
            then
                vectors.Stream((fun () -> push lanes[0].Value), value)
            elif mode = Mode.Set then
                vectors.Store(push, Array.choose id lanes, value)
            else
                addTo (fun () -> vectors.Load(push, lanes)) (fun () -> get value)
                vectors.Store(push, Array.choose id lanes, keep vectors.Type)
        let fetch (isNear: bool) (address: Address) =
            let push, lanes = locate address
            lanes[0]
            |> Option.iter (fun offset ->
                vectors.Prefetch((fun () -> push (if isNear then offset + ahead else offset)), isNear))
        Array.iter (fetch true) fetched
        Array.iter (fetch false) errands
        body.Emit {
            Load = fun read -> if isNull invariants[read] then accesses.Read(read, -1, ignore) else get invariants[read]
            Gather = fun read offset pushValue -> accesses.Read(read, offset, pushValue)
            Settled =
                fun guard ->
                    if not (Array.contains true (lanesOf guard)) then Some false
                    elif isOpen guard && (outerGuard guard).IsEmpty then Some true
                    else None
            Mask =
                fun guard ->
                    match outerGuard guard with
                    | [] -> vectors.Mask(lanesOf guard)
                    | coordinates ->
                        get masks[coordinates]
                        if not (isOpen guard) then
                            vectors.Mask(lanesOf guard)
                            vectors.And()
            Write = fun write value pushValue -> accesses.Write(write, value, pushValue, writeAt write value)
            MayInline =
                fun size ->
                    let isWorth =
                        segment.IsClean
                        || body.LongSize * segments.Length <= MostInlined
                        || not (Array.exists _.IsClean segments)
                    let may = inner < 0 || manner.Inlines && isWorth && inlined + size <= MostInlined
                    inlined <- inlined + (if may then size else 0)
                    may
        }
        accesses.Finish()

    /// A limit of a segment, held within the range that the call gives.
    let clamped (index: int) (limit: int) (isBeyond: OpCode) : unit -> unit =
        let after = il.DefineLabel()
        bound index ()
        let local = keep typeof<nativeint>
        get local
        whole limit
        il.Emit(isBeyond, after)
        whole limit
        set local
        il.MarkLabel after
        fun () -> get local

    let emitSegment (segment: Segment) =
        if inner = nest.Ranged then
            let from, upTo = clamped 3 segment.From OpCodes.Bge, clamped 4 segment.To OpCodes.Ble
            repeat inner width from upTo (fun () -> emitBody segment)
        elif segment.IsClean then
            repeat inner width (fun () -> whole segment.From) (fun () -> whole segment.To) (fun () -> emitBody segment)
        else
            emitBody segment

    let rec emitAxis (axis: int) : unit =
        let below () = emitAxis (axis + 1)
        if axis >= inner then
            beginRow ()
            summing (isInvariant >> not) (fun () -> Array.iter emitSegment segments)
        elif axis < nest.Ranged then
            argument 2 ()
            set positions[axis]
            below ()
        elif axis = nest.Ranged then
            repeat axis 1 (bound 3) (bound 4) below
        else
            repeat axis 1 (fun () -> whole 0) (fun () -> whole nest.Extents[axis]) below

    member _.Finish() : Kernel =
        beginCall ()
        summing isInvariant (fun () -> emitAxis 0)
        il.Emit OpCodes.Ret
        method.CreateDelegate(typeof<Kernel>, null) :?> Kernel
