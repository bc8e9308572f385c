namespace Termwise.Codegen

open System.Collections.Generic
open System.Reflection.Emit
open Termwise.Codegen

/// Accesses that differ only by a constant: the components of one row.
/// `Offset` is the instruction that moves them, or -1.
type private RowKey = { Buffer: int; Axes: Run[][]; Offset: int }

/// The reads and writes of one copy of a loop's body. Those whose lanes lie apart are made row by row.
/// `locate` places an address in this copy.
[<Sealed>]
type internal Accesses(il: ILGenerator, width: int, nest: Nest, locate: Address -> Located) =
    let vectors, lanewise = Vectors(il, width), Lanewise(il, width)
    let keyOf (offset: int) (address: Address) : RowKey = {
        Buffer = address.Buffer
        Axes = address.Axes
        Offset = offset
    }

    let offsetsOf (offset: int) : Located option =
        match Array.tryItem offset nest.Body with
        | Some(Instruction.Load read) -> Some(locate nest.Reads[read])
        | _ -> None

    let places (address: Address) (offset: int) (pushValue: int -> unit) : Places =
        match offsetsOf offset with
        | Some offsets -> Places.moved il (locate address) offsets
        | None when offset >= 0 -> Places.movedBy il (locate address) (fun () -> pushValue offset)
        | None when width > 1 && Array.last address.Axes |> Array.forall (fun run -> abs run.Step > 1) ->
            Places.apart (locate address)
        | None -> Places.Together(locate address)

    /// For a read that has a neighbour, the two in the order in which they lie.
    let pairs =
        lazy
            dict [
                let reads =
                    nest.Body
                    |> Array.choose (function
                        | Instruction.Load read -> Some(read, -1)
                        | Instruction.Gather(read, offset) -> Some(read, offset)
                        | _ -> None)
                for _, row in reads |> Array.groupBy (fun (read, offset) -> keyOf offset nest.Reads[read]) do
                    for pair in Lanewise.Pairs((fun read -> nest.Reads[read].Offset), Array.map fst row) do
                        if pair.Length = 2 then
                            for read in pair -> read, pair
            ]

    let loaded = Dictionary<int, LocalBuilder>()
    let waiting = List<RowKey * (Address * LocalBuilder)>()

    let apart (address: Address) (offset: int) : (unit -> unit)[] =
        match places address offset ignore with
        | Places.Apart addresses -> Array.choose id addresses
        | Places.Together _ -> invalidOp "The components of a row lie alike."

    /// `offset` is the instruction that moves the read, or -1.
    member _.Read(read: int, offset: int, pushValue: int -> unit) : unit =
        match places nest.Reads[read] offset pushValue with
        | Places.Together(push, lanes) -> vectors.Load(push, lanes)
        | Places.Apart addresses when Array.forall Option.isSome addresses && pairs.Value.ContainsKey read ->
            if not (loaded.ContainsKey read) then
                let pair = pairs.Value[read]
                lanewise.LoadPair(apart nest.Reads[pair.Head] offset)
                |> Seq.iter2 (fun own value -> loaded[own] <- value) pair
            il.Emit(OpCodes.Ldloc, loaded[read])
        | Places.Apart addresses -> vectors.Collect addresses

    /// Has `direct` make a write whose lanes lie together. Any other waits for the rest of its row, in `Finish`.
    member _.Write(write: int, value: LocalBuilder, pushValue: int -> unit, direct: Located -> unit) : unit =
        let address, mode = nest.Writes[write]
        let offset = defaultArg (Mode.offset mode) -1
        match places address offset pushValue with
        | Places.Together(push, lanes) -> direct (push, lanes)
        | Places.Apart _ when mode.IsAdd -> direct (locate address)
        | Places.Apart _ -> waiting.Add(keyOf offset address, (address, value))

    member _.Finish() : unit =
        for key, row in waiting |> Seq.groupBy fst do
            let first = fst (snd (Seq.head row))
            let values = [| for _, (address, value) in row -> address.Offset - first.Offset, value |]
            let addresses = apart first key.Offset
            match offsetsOf key.Offset with
            | Some(push, lanes) when addresses.Length = width && (Array.distinct (snd (locate first))).Length = 1 ->
                let offsets (isEach: bool) = vectors.Load(push, (if isEach then lanes else Array.create width lanes[0]))
                lanewise.Add(addresses, values, offsets)
            | offsets -> lanewise.Write(addresses, values, offsets.IsSome)
