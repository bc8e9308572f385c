namespace Termwise.Codegen

open System.Reflection.Emit
open Termwise.Codegen

/// Reads and writes whose lanes lie apart. Two that are neighbours in memory, as the components of a row are, go as
/// one pair for each lane, which halves the work. Addresses are given as functions that push them.
[<Sealed>]
type internal Lanewise(il: ILGenerator, width: int) =
    let vectors, pair = Vectors(il, width), Vectors(il, 2)
    let get, keep = Locals.get il, Locals.keep il

    let rec loadPairs (addresses: (unit -> unit)[]) : unit =
        if addresses.Length = 1 then
            addresses[0]()
            il.Emit(OpCodes.Ldobj, pair.Type)
        else
            Array.splitInto 2 addresses |> Array.iter loadPairs
            Vectors(il, 2 * addresses.Length).Join()

    /// Of the vector on the stack, which has so many lanes, the pair that holds a lane.
    let rec narrow (lanes: int) (lane: int) : unit =
        if lanes > 2 then
            Vectors(il, lanes).Half(lane >= lanes / 2)
            narrow (lanes / 2) (lane % (lanes / 2))

    let interleaved (first: LocalBuilder) (second: LocalBuilder) : LocalBuilder[] =
        Array.init 2 (fun parity ->
            get first
            get second
            vectors.Interleave((parity = 1))
            keep vectors.Type)

    let store (kind: Vectors) (adds: bool) (row: LocalBuilder) (distance: int64) (value: unit -> unit) : unit =
        let address () =
            get row
            il.Emit(OpCodes.Ldc_I8, 8L * distance)
            il.Emit OpCodes.Conv_I
            il.Emit OpCodes.Add
        let before () =
            address ()
            il.Emit(OpCodes.Ldobj, kind.Type)
        address ()
        if adds then
            kind.Compute(Operation.Add, (fun position -> if position = 0 then value () else before ()), 2, false)
        else
            value ()
        il.Emit(OpCodes.Stobj, kind.Type)

    let single, row = Vectors(il, 1), lazy il.DeclareLocal typeof<nativeint>

    /// Things at rising places in groups: two that are neighbours, or else one.
    static member Pairs(place: 'T -> int64, things: 'T seq) : 'T list list =
        let prepend (thing: 'T) (later: 'T list list) =
            match later with
            | [ next ] :: rest when place next = place thing + 1L -> [ thing; next ] :: rest
            | _ -> [ thing ] :: later
        List.foldBack prepend (things |> Seq.sortBy place |> List.ofSeq) []

    /// The vector of what is at the addresses, and the one of what follows that.
    member _.LoadPair(addresses: (unit -> unit)[]) : LocalBuilder[] =
        let load (parity: int) =
            loadPairs (Array.init (width / 2) (fun index -> addresses[2 * index + parity]))
            keep vectors.Type
        interleaved (load 0) (load 1)

    /// Writes or adds values, each at its distance from an address for each lane. Lanes take turns, so they may meet.
    member _.Write(addresses: (unit -> unit)[], values: (int64 * LocalBuilder)[], adds: bool) : unit =
        let writer (group: (int64 * LocalBuilder) list) : int -> unit =
            let distance, first = group.Head
            match group.Tail with
            | [] ->
                fun lane ->
                    store single adds row.Value distance (fun () ->
                        get first
                        vectors.Lane lane)
            | (_, second) :: _ ->
                let pairs = interleaved first second
                fun lane ->
                    store pair adds row.Value distance (fun () ->
                        get pairs[lane % 2]
                        narrow width lane)
        let writers = Lanewise.Pairs(fst, values) |> List.map writer
        for lane in 0 .. addresses.Length - 1 do
            addresses[lane]()
            il.Emit(OpCodes.Stloc, row.Value)
            writers |> List.iter (fun write -> write lane)

    /// Adds values likewise. Where all lanes have one offset, they are summed first: sorted indices would otherwise
    /// have each lane wait for the one before. `offsets` pushes those of all lanes, or the first lane's in all.
    member lanewise.Add(addresses: (unit -> unit)[], values: (int64 * LocalBuilder)[], offsets: bool -> unit) : unit =
        let meeting, after = il.DefineLabel(), il.DefineLabel()
        offsets true
        offsets false
        vectors.AreEqual()
        il.Emit(OpCodes.Brtrue, meeting)
        lanewise.Write(addresses, values, true)
        il.Emit(OpCodes.Br, after)
        il.MarkLabel meeting
        addresses[0]()
        il.Emit(OpCodes.Stloc, row.Value)
        for distance, value in values do
            store single true row.Value distance (fun () ->
                get value
                vectors.SumLanes())
        il.MarkLabel after
