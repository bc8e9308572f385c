/// Writes the method of a scan that is one loop, with its state in registers.
module internal Termwise.Codegen.ScanKernel

open System.Reflection.Emit
open Termwise.Codegen

/// All that the method depends on. An address names one of the `Strides`, by which its buffer moves at each step.
type Description = { Loop: ScanLoop; Strides: int64[]; IsBackward: bool }

/// The kernel takes the first and the end of its steps, of which there must be some.
let write (description: Description) : Kernel =
    let nest, carried = description.Loop.Nest, description.Loop.Carried
    let arguments = Array.append [| typeof<obj> |] (Array.create 4 typeof<nativeint>)
    let method = DynamicMethod("Scan", null, arguments, typeof<Kernel>.Module, true, InitLocals = false)
    let il = method.GetILGenerator()
    let get (local: LocalBuilder) = il.Emit(OpCodes.Ldloc, local)
    let set (local: LocalBuilder) = il.Emit(OpCodes.Stloc, local)
    let keep (kind: System.Type) =
        let local = il.DeclareLocal kind
        set local
        local
    let apply (code: OpCode) (value: int64) =
        il.Emit(OpCodes.Ldc_I8, value)
        il.Emit OpCodes.Conv_I
        il.Emit code

    let starts =
        Array.init description.Strides.Length (fun slot ->
            il.Emit OpCodes.Ldarg_1
            apply OpCodes.Add (int64 (sizeof<nativeint> * slot))
            il.Emit OpCodes.Ldind_I
            keep typeof<nativeint>)
    let first () = il.Emit OpCodes.Ldarg_3
    let last () =
        il.Emit(OpCodes.Ldarg_S, 4uy)
        apply OpCodes.Sub 1L
    let from, upTo, advance, goesOn =
        if description.IsBackward then
            last, first, OpCodes.Sub, OpCodes.Bge
        else
            first, last, OpCodes.Add, OpCodes.Ble
    from ()
    let step = keep typeof<nativeint>
    let locate (address: Address) =
        get starts[address.Buffer]
        get step
        apply OpCodes.Mul (8L * description.Strides[address.Buffer])
        il.Emit OpCodes.Add
        apply OpCodes.Add (8L * address.Offset)
    let load (read: int) =
        locate nest.Reads[read]
        il.Emit OpCodes.Ldind_R8
    let state: LocalBuilder[] = Array.zeroCreate nest.Reads.Length
    let kept = [| 0 .. carried.Length - 1 |] |> Array.filter (fun read -> carried[read] >= 0)
    for read in kept do
        load read
        state[read] <- keep typeof<float>

    let top = il.DefineLabel()
    il.MarkLabel top
    let next: LocalBuilder[] = Array.zeroCreate nest.Writes.Length
    Body(il, Vectors(il, 1), nest).Emit {
        Load = fun read -> if carried[read] < 0 then load read else get state[read]
        Gather =
            fun read offset pushValue ->
                locate nest.Reads[read]
                pushValue offset
                Places.advanceByValue il
                il.Emit OpCodes.Ldind_R8
        Settled = fun _ -> None
        Mask = ignore
        Write =
            fun write value _ ->
                next[write] <- value
                locate (fst nest.Writes[write])
                get value
                il.Emit OpCodes.Stind_R8
        MayInline = fun _ -> true
    }
    for read in kept do
        get next[carried[read]]
        set state[read]
    get step
    apply advance 1L
    set step
    get step
    upTo ()
    il.Emit(goesOn, top)
    il.Emit OpCodes.Ret
    method.CreateDelegate(typeof<Kernel>, null) :?> Kernel
