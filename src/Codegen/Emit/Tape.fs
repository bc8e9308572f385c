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
            match nest.Body[index] with
            | Instruction.Compute(operation, x) ->
                code.Add(int16 (Array.IndexOf(common, operation)))
                code.Add(Checked.int16 index)
                code.Add(int16 x[0])
                code.Add(int16 x[x.Length - 1])
            | _ -> ()
        code.ToArray()

    let registers =
        nest.Body
        |> Array.map (function
            | Instruction.Constant value -> value
            | _ -> 0.0)

    let loaded = [| 0 .. nest.Body.Length - 1 |] |> Array.filter (fun index -> nest.Body[index].IsLoad)
    let readSlots, readOffsets = nest.Reads |> Array.map _.Buffer, nest.Reads |> Array.map _.Offset
    let writeSlots, writeOffsets =
        nest.Writes |> Array.map (fst >> _.Buffer), nest.Writes |> Array.map (fst >> _.Offset)
    let adds = nest.Writes |> Array.map (snd >> _.IsAdd)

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

    let rare (index: int) (a: float) (b: float) : float =
        match nest.Body[index] with
        | Instruction.Compute(Operation.Abs, _) -> abs a
        | Instruction.Compute(Operation.Min, _) -> Math.Min(a, b)
        | Instruction.Compute(Operation.Max, _) -> Math.Max(a, b)
        | Instruction.Compute(Operation.Power, _) -> ScalarMath.Pow(a, b)
        | Instruction.Compute(Operation.Select, x) -> if a <= registers[x[1]] then registers[x[2]] else b
        | other -> invalidOp $"The tape cannot run {other}."

    member _.Run(table: nativeint) : unit =
        let inline at (slot: int) (offset: int64) =
            NativePtr.get (NativePtr.ofNativeInt<nativeint> table) slot + nativeint (8L * offset)
            |> NativePtr.ofNativeInt<float>
        let code, registers = code, registers
        for read in 0 .. loaded.Length - 1 do
            registers[loaded[read]] <- NativePtr.read (at readSlots[read] readOffsets[read])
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
                    | null -> rare index a b
                    | f -> f.Invoke a
            next <- next + 4
        for write in 0 .. adds.Length - 1 do
            let target, value = at writeSlots[write] writeOffsets[write], registers[nest.Results[write]]
            NativePtr.write target (if adds[write] then NativePtr.read target + value else value)
