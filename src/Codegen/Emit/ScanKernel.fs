/// Writes the method of a scan that is one loop, with its state in registers.
module internal Termwise.Codegen.ScanKernel

open System.Reflection.Emit
open Termwise.Codegen

/// All that the method depends on. An address names one of the `Strides`, by which its buffer moves at each step.
type Description = { Loop: ScanLoop; Strides: int64[]; IsBackward: bool; Width: int }

/// The size of the long vector functions beyond which the JIT stops inlining, as in `KernelWriter`.
[<Literal>]
let private MostInlined = 560

/// The kernel takes the first and the end of its steps, of which there must be some.
let write (description: Description) : Kernel =
    let nest, carried = description.Loop.Nest, description.Loop.Carried
    let arguments = Array.append [| typeof<obj> |] (Array.create 4 typeof<nativeint>)
    let method = DynamicMethod("Scan", null, arguments, typeof<Kernel>.Module, true, InitLocals = false)
    let il = method.GetILGenerator()
    let get, set, keep = Locals.get il, Locals.set il, Locals.keep il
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
    let lanes = Step.below -1 nest.Extents
    let width = if lanes = 1 then 1 else description.Width
    let vectors = Vectors(il, width)
    /// For the vector that begins at some lane.
    let locate (first: int) (address: Address) : Located =
        let stride = address.Axes |> Array.sumBy (fun runs -> int64 runs[0].Step)
        let push (offset: int64) =
            get starts[address.Buffer]
            get step
            apply OpCodes.Mul (8L * description.Strides[address.Buffer])
            il.Emit OpCodes.Add
            apply OpCodes.Add (8L * (address.Offset + offset))
        push,
        [|
            for lane in first .. first + width - 1 -> if lane < lanes then Some(stride * int64 lane) else None
        |]
    let held (first: int) (read: int) =
        if carried[read] < 0 then
            null
        else
            vectors.Load(locate first nest.Reads[read])
            keep vectors.Type
    let states = [ for first in 0..width .. lanes - 1 -> first, Array.init carried.Length (held first) ]

    let top, body = il.DefineLabel(), Body(il, vectors, nest)
    let inlines = width = 1 || body.LongSize * states.Length <= MostInlined
    il.MarkLabel top
    for first, state in states do
        let next: LocalBuilder[] = Array.zeroCreate nest.Writes.Length
        body.Emit {
            Load =
                fun read -> if carried[read] < 0 then vectors.Load(locate first nest.Reads[read]) else get state[read]
            Gather =
                fun read offset pushValue ->
                    fst (locate first nest.Reads[read]) 0L
                    pushValue offset
                    Places.advanceByValue il
                    il.Emit OpCodes.Ldind_R8
            Settled = fun _ -> None
            Mask = ignore
            Write =
                fun write value _ ->
                    next[write] <- value
                    let push, offsets = locate first (fst nest.Writes[write])
                    vectors.Store(push, Array.choose id offsets, value)
            MayInline = fun _ -> inlines
        }
        for read in 0 .. carried.Length - 1 do
            if carried[read] >= 0 then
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
