namespace Termwise.Codegen

open System.Reflection.Emit
open Termwise.Core
open Termwise.Codegen

/// What one copy of a loop's body does at its edges: how it reads, chooses and writes.
type internal Surroundings = {
    Load: int -> unit
    /// Takes a read, the instruction of its offset, and a way to push the value of any instruction.
    Gather: int -> int -> (int -> unit) -> unit
    /// Which way a guard goes, where all lanes are known to agree.
    Settled: Coordinate[] -> bool option
    Mask: Coordinate[] -> unit
    Write: int -> LocalBuilder -> (int -> unit) -> unit
    /// Whether a long function of this size may be inlined.
    MayInline: int -> bool
}

/// Writes copies of a loop's body. They share their locals, because the JIT optimises only so many.
[<Sealed>]
type internal Body(il: ILGenerator, vectors: Vectors, nest: Nest) =
    /// More results than this would crowd the registers if all waited for the end of the body.
    [<Literal>]
    let FewResults = 8

    let body = nest.Body
    let locals: LocalBuilder[] = Array.zeroCreate body.Length

    let local (index: int) =
        if isNull locals[index] then
            locals[index] <- il.DeclareLocal vectors.Type
        locals[index]

    let size (index: int) =
        match body[index] with
        | Instruction.Compute(operation, _) -> Operation.size operation
        | _ -> 1

    let isLong (index: int) = size index > 1

    /// For each operand, the instruction that takes this function of it, or -1.
    let takers (f: Pointwise) (needed: bool[]) =
        let found = Array.create body.Length -1
        for index in 0 .. body.Length - 1 do
            match body[index] with
            | Instruction.Compute(Operation.Apply taken, [| x |]) when taken = f && needed[index] -> found[x] <- index
            | _ -> ()
        found

    member _.LongSize: int = [| 0 .. body.Length - 1 |] |> Array.filter isLong |> Array.sumBy size

    member _.Emit(around: Surroundings) : unit =
        let needed = Nest.needed around.Settled nest
        let sines, cosines = takers Functions.sin needed, takers Functions.cos needed
        let uses: int[] = Array.zeroCreate body.Length
        // An offset in memory is read from there lane by lane, and is never wanted as a vector.
        let useOffset (offset: int) = uses[offset] <- if body[offset].IsLoad then uses[offset] else 2
        nest.Writes |> Array.choose (snd >> Mode.offset) |> Array.iter useOffset
        for index in 0 .. body.Length - 1 do
            match body[index] with
            | Instruction.Gather(_, offset) when needed[index] -> useOffset offset
            | Instruction.Compute(_, operands) when needed[index] ->
                operands |> Array.iter (fun x -> uses[x] <- uses[x] + 1)
            | Instruction.Choose(_, inside, outside) when needed[index] ->
                uses[inside] <- uses[inside] + 1
                uses[outside] <- uses[outside] + 1
            | _ -> ()
        for result in nest.Results do
            uses[result] <- 2
        let isHeld: bool[] = Array.zeroCreate body.Length

        // A value with one use goes into its user's expression.
        let rec push (index: int) : unit =
            match body[index] with
            | _ when isHeld[index] -> il.Emit(OpCodes.Ldloc, locals[index])
            | Instruction.Constant value -> vectors.Constant value
            | Instruction.Load read -> around.Load read
            | Instruction.Gather(read, offset) -> around.Gather read offset push
            | Instruction.Compute(operation, x) ->
                vectors.Compute(
                    operation,
                    (fun position -> push x[position]),
                    x.Length,
                    isLong index && around.MayInline(size index)
                )
            | Instruction.Choose(guard, inside, outside) ->
                match around.Settled guard with
                | Some way -> push (if way then inside else outside)
                | None ->
                    around.Mask guard
                    push inside
                    push outside
                    vectors.Blend()

        let hold (index: int) =
            il.Emit(OpCodes.Stloc, local index)
            isHeld[index] <- true

        let writes = Array.create body.Length []
        for write in nest.Results.Length - 1 .. -1 .. 0 do
            let after = if nest.Results.Length <= FewResults then body.Length - 1 else nest.Results[write]
            writes[after] <- write :: writes[after]
        let isResult (index: int) = Array.contains index nest.Results
        for index in 0 .. body.Length - 1 do
            match body[index] with
            | _ when isHeld[index] || not needed[index] -> ()
            | Instruction.Compute(Operation.Apply _, [| x |]) when
                (sines[x] = index || cosines[x] = index)
                && sines[x] >= 0
                && cosines[x] >= 0
                && vectors.Type <> typeof<float>
                ->
                let cosine = il.DeclareLocal vectors.Type
                push x
                il.Emit(OpCodes.Ldloca, cosine)
                vectors.Maths("SinCos", around.MayInline(2 * size index))
                hold sines[x]
                il.Emit(OpCodes.Ldloc, cosine)
                hold cosines[x]
            | Instruction.Constant _ when not (isResult index) -> ()
            | _ when uses[index] > 1 || isLong index ->
                push index
                hold index
            | _ -> ()
            for write in writes[index] do
                around.Write write locals[nest.Results[write]] push
