namespace Termwise.Codegen

open System
open System.Collections.Generic
open Microsoft.FSharp.NativeInterop
open Termwise.Core
open Termwise.Runtime
open Termwise.Codegen

/// Scalar work as a list of numbers that one loop steps through. It is ready at once, where the JIT would take as long
/// as thousands of runs, and it gives the same bits.
[<Sealed>]
type internal Tape(nest: Nest) =
    /// These have a case of their own in `Run`, by their place here.
    static let common = [|
        Operation.Add
        Operation.Subtract
        Operation.Multiply
        Operation.Divide
        Operation.Negate
        Operation.Apply Functions.sqrt
    |]

    /// Instruction k fills register k. It is its operation, k, and the registers of its first and its last operand.
    let code =
        let code = List<int16>()
        for index in 0 .. nest.Body.Length - 1 do
            let add (operation: int) (first: int) (last: int) =
                code.AddRange [| int16 operation; Checked.int16 index; int16 first; int16 last |]
            match nest.Body[index] with
            | Instruction.Compute(operation, x) -> add (Array.IndexOf(common, operation)) x[0] x[x.Length - 1]
            | Instruction.Gather(_, offset) -> add -1 offset offset
            | _ -> ()
        code.ToArray()

    let registers =
        nest.Body
        |> Array.map (function
            | Instruction.Constant value -> value
            | _ -> 0.0)

    let loaded, readSlots, readOffsets =
        Array.unzip3 [|
            for index in 0 .. nest.Body.Length - 1 do
                match nest.Body[index] with
                | Instruction.Load read -> index, nest.Reads[read].Buffer, nest.Reads[read].Offset
                | _ -> ()
        |]

    let writeSlots, writeOffsets =
        nest.Writes |> Array.map (fst >> _.Buffer), nest.Writes |> Array.map (fst >> _.Offset)
    let adds = nest.Writes |> Array.map (snd >> _.IsSet >> not)
    /// The register that holds each write's offset, or -1.
    let moves = nest.Writes |> Array.map (snd >> Mode.offset >> Option.defaultValue -1)

    /// The function that an instruction applies, which is the one that compiled code calls.
    let functions =
        let found = Dictionary<Pointwise, Func<float, float>>()
        nest.Body
        |> Array.map (function
            | Instruction.Compute(Operation.Apply f, _) when f <> Functions.sqrt ->
                if not (found.ContainsKey f) then
                    found[f] <- VectorMath.Method(1, f.Name).CreateDelegate<Func<float, float>>()
                found[f]
            | _ -> null)

    let element (table: nativeint) (slot: int) (offset: int64) : nativeptr<float> =
        NativePtr.get (NativePtr.ofNativeInt<nativeint> table) slot + nativeint (8L * offset)
        |> NativePtr.ofNativeInt<float>

    let rare (table: nativeint) (index: int) (a: float) (b: float) : float =
        match nest.Body[index] with
        | Instruction.Gather(read, _) ->
            NativePtr.get (element table nest.Reads[read].Buffer nest.Reads[read].Offset) (Offset.distance a)
        | Instruction.Compute(Operation.Abs, _) -> abs a
        | Instruction.Compute(Operation.Min, _) -> Math.Min(a, b)
        | Instruction.Compute(Operation.Max, _) -> Math.Max(a, b)
        | Instruction.Compute(Operation.Power, _) -> ScalarMath.Pow(a, b)
        | Instruction.Compute(Operation.Select, x) -> if a <= registers[x[1]] then registers[x[2]] else b
        | other -> invalidOp $"The tape cannot run {other}."

    member _.Run(table: nativeint) : unit =
        let code, registers = code, registers
        for read in 0 .. loaded.Length - 1 do
            registers[loaded[read]] <- NativePtr.read (element table readSlots[read] readOffsets[read])
        let mutable next = 0
        while next < code.Length do
            let index, a, b = int code[next + 1], registers[int code[next + 2]], registers[int code[next + 3]]
            registers[index] <-
                match int code[next] with
                | 0 -> a + b
                | 1 -> a - b
                | 2 -> a * b
                | 3 -> a / b
                | 4 -> -a
                | 5 -> Math.Sqrt a
                | _ ->
                    match functions[index] with
                    | null -> rare table index a b
                    | f -> f.Invoke a
            next <- next + 4
        for write in 0 .. adds.Length - 1 do
            let distance = if moves[write] < 0 then 0 else Offset.distance registers[moves[write]]
            let target = element table writeSlots[write] (writeOffsets[write] + int64 distance)
            let value = registers[nest.Results[write]]
            NativePtr.write target (if adds[write] then NativePtr.read target + value else value)
