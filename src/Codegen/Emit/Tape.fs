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
        Operation.Apply Sin
        Operation.Apply Cos
        Operation.Apply Exp
        Operation.Apply Log
        Operation.Apply Sqrt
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

    let rare (index: int) (a: float) (b: float) : float =
        match nest.Body[index] with
        | Instruction.Compute(Operation.Apply Log1p, _) -> ScalarMath.Log1p a
        | Instruction.Compute(Operation.Apply Expm1, _) -> ScalarMath.Expm1 a
        | Instruction.Compute(Operation.Apply Sign, _) -> ScalarMath.Sign a
        | Instruction.Compute(Operation.Apply f, _) -> Scalar.apply f a
        | Instruction.Compute(Operation.Abs, _) -> abs a
        | Instruction.Compute(Operation.Min, _) -> Math.Min(a, b)
        | Instruction.Compute(Operation.Max, _) -> Math.Max(a, b)
        | Instruction.Compute(Operation.Select, x) -> if a <= registers[x[1]] then registers[x[2]] else b
        | _ -> ScalarMath.Pow(a, b)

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
                | 5 -> ScalarMath.Sin a
                | 6 -> ScalarMath.Cos a
                | 7 -> ScalarMath.Exp a
                | 8 -> ScalarMath.Log a
                | 9 -> Math.Sqrt a
                | _ -> rare index a b
            next <- next + 4
        for write in 0 .. adds.Length - 1 do
            let target, value = at writeSlots[write] writeOffsets[write], registers[nest.Results[write]]
            NativePtr.write target (if adds[write] then NativePtr.read target + value else value)
