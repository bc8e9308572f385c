namespace Termwise.Codegen

open System
open System.Collections.Generic
open Microsoft.FSharp.NativeInterop
open Termwise.Core
open Termwise.Runtime
open Termwise.Codegen

/// Scalar work as a list of numbers that one loop steps through. It is ready at once, where the JIT would take longer
/// than the work ever will, and it gives the same bits.
[<Sealed>]
type internal Tape(nest: Nest) =
    /// Each instruction is its code and its operands' registers, and instruction k fills register k.
    let code =
        let code = List<int>()
        for index in 0 .. nest.Body.Length - 1 do
            match nest.Body[index] with
            | Instruction.Compute(operation, x) ->
                code.Add(
                    match operation with
                    | Operation.Add -> 0
                    | Operation.Subtract -> 1
                    | Operation.Multiply -> 2
                    | Operation.Negate -> 3
                    | _ -> 4
                )
                code.Add index
                code.Add x[0]
                code.Add x[x.Length - 1]
            | _ -> ()
        code.ToArray()

    let registers =
        nest.Body
        |> Array.map (function
            | Instruction.Constant value -> value
            | _ -> 0.0)

    let loaded = [| 0 .. nest.Body.Length - 1 |] |> Array.filter (fun index -> nest.Body[index].IsLoad)
    let readSlots, readOffsets = nest.Reads |> Array.map _.Buffer, nest.Reads |> Array.map _.Offset
    let writeSlots, writeOffsets = nest.Writes |> Array.map (fst >> _.Buffer), nest.Writes |> Array.map (fst >> _.Offset)
    let adds = nest.Writes |> Array.map (snd >> _.IsAdd)

    static let apply (f: Function) (x: float) : float =
        match f with
        | Exp -> ScalarMath.Exp x
        | Sqrt -> Math.Sqrt x
        | Log -> ScalarMath.Log x
        | Log1p -> ScalarMath.Log1p x
        | Expm1 -> ScalarMath.Expm1 x
        | Sin -> ScalarMath.Sin x
        | Cos -> ScalarMath.Cos x
        | _ -> Scalar.apply f x

    let rare (index: int) (a: float) (b: float) : float =
        match nest.Body[index] with
        | Instruction.Compute(Operation.Apply f, _) -> apply f a
        | Instruction.Compute(Operation.Divide, _) -> a / b
        | Instruction.Compute(Operation.Abs, _) -> abs a
        | Instruction.Compute(Operation.Min, _) -> Math.Min(a, b)
        | Instruction.Compute(Operation.Max, _) -> Math.Max(a, b)
        | Instruction.Compute(Operation.Select, x) -> if a <= registers[x[1]] then registers[x[2]] else b
        | _ -> ScalarMath.Pow(a, b)

    member _.Run(table: nativeint) : unit =
        let inline at (slot: int) (offset: int64) =
            NativePtr.get (NativePtr.ofNativeInt<nativeint> table) slot + nativeint (8L * offset) |> NativePtr.ofNativeInt<float>
        let code, registers = code, registers
        for read in 0 .. loaded.Length - 1 do
            registers[loaded[read]] <- NativePtr.read (at readSlots[read] readOffsets[read])
        let mutable next = 0
        while next < code.Length do
            let a, b = registers[code[next + 2]], registers[code[next + 3]]
            registers[code[next + 1]] <-
                match code[next] with
                | 0 -> a + b
                | 1 -> a - b
                | 2 -> a * b
                | 3 -> -a
                | _ -> rare code[next + 1] a b
            next <- next + 4
        for write in 0 .. adds.Length - 1 do
            let target, value = at writeSlots[write] writeOffsets[write], registers[nest.Results[write]]
            NativePtr.write target (if adds[write] then NativePtr.read target + value else value)
