namespace Termwise.Codegen

open System
open System.Collections.Generic
open System.Reflection
open System.Reflection.Emit
open System.Runtime.Intrinsics
open System.Runtime.Intrinsics.X86
open Termwise.Core
open Termwise.Runtime
open Termwise.Codegen

/// Writes the IL of operations on vectors of `width` doubles, or for a width of 1 on plain doubles.
/// Operands and results are on the stack, or are given as functions that put them there.
[<Sealed>]
type internal Vectors(il: ILGenerator, width: int) =
    static let known = Dictionary<string, MethodInfo>()

    let vector = Lanes.VectorType width

    let helpers =
        match width with
        | 8 -> typeof<Vector512>
        | 4 -> typeof<Vector256>
        | 2 -> typeof<Vector128>
        | _ -> typeof<Math>

    let callFound (key: string) (find: unit -> MethodInfo) =
        let key = key + string width
        let target =
            lock known (fun () ->
                if not (known.ContainsKey key) then
                    known[key] <- find ()
                known[key])
        il.Emit(OpCodes.Call, target)

    let callWith (owner: Type) (name: string) (types: Type[]) =
        callFound (name + types[0].Name + string types.Length) (fun () -> owner.GetMethod(name, types))

    let callGeneric (name: string) (element: Type) =
        callFound name (fun () ->
            let isGeneric (found: MemberInfo) = (found :?> MethodInfo).IsGenericMethod
            (helpers.GetMember name |> Array.find isGeneric :?> MethodInfo).MakeGenericMethod element)

    let helper (name: string) (operands: int) =
        if width = 1 then
            callWith helpers name (Array.create operands vector)
        else
            callGeneric name typeof<float>

    let operator (code: OpCode) (name: string) (operands: int) =
        if width = 1 then il.Emit code else callWith vector name (Array.create operands vector)

    let hasMaskedLoads = width = 8 && Avx512F.IsSupported || width = 4 && Avx.IsSupported

    member _.Type: Type = vector

    /// From one double.
    member _.Spread() : unit =
        if width > 1 then
            callWith helpers "Create" [| typeof<float> |]

    member vectors.Constant(value: float) : unit =
        il.Emit(OpCodes.Ldc_R8, value)
        vectors.Spread()

    member _.Mask(lanes: bool[]) : unit =
        for lane in lanes do
            il.Emit(OpCodes.Ldc_I8, (if lane then -1L else 0L))
        callWith helpers "Create" (Array.create width typeof<int64>)
        callGeneric "AsDouble" typeof<int64>

    member _.And() : unit = operator OpCodes.And "op_BitwiseAnd" 2

    /// mask ? a : b
    member _.Blend() : unit = helper "ConditionalSelect" 3

    member _.Reverse() : unit = il.Emit(OpCodes.Call, Lanes.Method(width, "Reverse"))

    /// The first lanes of each pair of two vectors, in turn, or else the second lanes.
    member _.Interleave(isOdd: bool) : unit =
        il.Emit(OpCodes.Call, Lanes.Method(width, (if isOdd then "OddLanes" else "EvenLanes")))

    /// From its two halves.
    member _.Join() : unit = callWith helpers "Create" (Array.create 2 (Lanes.VectorType(width / 2)))

    member _.Half(isUpper: bool) : unit = helper (if isUpper then "GetUpper" else "GetLower") 1

    member _.AreEqual() : unit = helper "EqualsAll" 2

    member _.SumLanes() : unit = helper "Sum" 1

    member _.Lane(lane: int) : unit =
        if width > 1 then
            il.Emit(OpCodes.Ldc_I4, lane)
            helper "GetElement" 2

    /// Calls a function of the runtime, which is inlined only if `inlined` says so.
    member _.Maths(name: string, inlined: bool) : unit =
        let target = VectorMath.Method(width, name)
        if inlined then
            il.Emit(OpCodes.Call, target)
        else
            il.Emit(OpCodes.Ldc_I8, int64 (target.MethodHandle.GetFunctionPointer()))
            il.Emit OpCodes.Conv_I
            il.EmitCalli(
                OpCodes.Calli,
                CallingConventions.Standard,
                vector,
                target.GetParameters() |> Array.map _.ParameterType,
                null
            )

    member vectors.Compute(operation: Operation, operand: int -> unit, count: int, inlined: bool) : unit =
        for position in 0 .. count - 1 do
            operand position
            if operation = Operation.Select && position = 1 && width > 1 then
                helper "LessThanOrEqual" 2
        match operation with
        | Operation.Add -> operator OpCodes.Add "op_Addition" 2
        | Operation.Subtract -> operator OpCodes.Sub "op_Subtraction" 2
        | Operation.Multiply -> operator OpCodes.Mul "op_Multiply" 2
        | Operation.Divide -> operator OpCodes.Div "op_Division" 2
        | Operation.Negate -> operator OpCodes.Neg "op_UnaryNegation" 1
        | Operation.Abs -> helper "Abs" 1
        | Operation.Min -> helper "Min" 2
        | Operation.Max -> helper "Max" 2
        | Operation.Apply f when f = Functions.sqrt -> helper "Sqrt" 1
        | Operation.Apply f -> vectors.Maths(f.Name, inlined)
        | Operation.Power -> vectors.Maths("Pow", inlined)
        | Operation.Select when width > 1 -> vectors.Blend()
        | Operation.Select ->
            callFound "Select" (fun () ->
                typeof<Vectors>
                    .GetMethod("Select", BindingFlags.Static ||| BindingFlags.Public ||| BindingFlags.NonPublic))

    [<Runtime.CompilerServices.MethodImpl(Runtime.CompilerServices.MethodImplOptions.AggressiveInlining)>]
    static member Select(a: float, b: float, low: float, high: float) : float = if a <= b then low else high

    /// Reads each lane from its offset in doubles, which `address` makes an address of. A lane with none is 0.
    member vectors.Load(address: int64 -> unit, lanes: int64 option[]) : unit =
        let origins (step: int) =
            lanes |> Array.mapi (fun lane -> Option.map (fun offset -> offset - int64 (step * lane)))
        let distinct (step: int) = origins step |> Array.choose id |> Array.distinct
        let isFull = Array.forall Option.isSome lanes
        match distinct 1, distinct 0, distinct -1 with
        | [||], _, _ -> vectors.Constant 0.0
        | _, [| only |], _ ->
            address only
            il.Emit OpCodes.Ldind_R8
            vectors.Spread()
        | [| start |], _, _ when isFull ->
            address start
            il.Emit(OpCodes.Ldobj, vector)
        | _, _, [| last |] when isFull ->
            address (last - int64 width + 1L)
            il.Emit(OpCodes.Ldobj, vector)
            vectors.Reverse()
        | starts, _, _ when hasMaskedLoads && starts.Length <= 2 ->
            for start in starts do
                address start
                vectors.Mask(origins 1 |> Array.map ((=) (Some start)))
                if width = 8 then
                    vectors.Constant 0.0
                    callWith typeof<Avx512F> "MaskLoad" [| typeof<float>.MakePointerType(); vector; vector |]
                else
                    callWith typeof<Avx> "MaskLoad" [| typeof<float>.MakePointerType(); vector |]
            if starts.Length = 2 then
                operator OpCodes.Or "op_BitwiseOr" 2
        | _ -> vectors.Collect(lanes |> Array.map (Option.map (fun offset () -> address offset)))

    /// Reads each lane from an address of its own. A lane with none is 0.
    member _.Collect(addresses: (unit -> unit) option[]) : unit =
        for lane in addresses do
            match lane with
            | Some address ->
                address ()
                il.Emit OpCodes.Ldind_R8
            | None -> il.Emit(OpCodes.Ldc_R8, 0.0)
        callWith helpers "Create" (Array.create width typeof<float>)

    /// Into the first-level cache, or else the second.
    member _.Prefetch(address: unit -> unit, isNear: bool) : unit =
        if Sse.IsSupported then
            address ()
            callWith typeof<Sse> (if isNear then "Prefetch0" else "Prefetch1") [| typeof<Void>.MakePointerType() |]

    /// Writes a whole vector, past the caches if its address is aligned.
    member _.Stream(address: unit -> unit, value: LocalBuilder) : unit =
        let unaligned, after = il.DefineLabel(), il.DefineLabel()
        address ()
        il.Emit(OpCodes.Ldc_I4, 8 * width - 1)
        il.Emit OpCodes.Conv_I
        il.Emit OpCodes.And
        il.Emit(OpCodes.Brtrue, unaligned)
        il.Emit(OpCodes.Ldloc, value)
        address ()
        helper "StoreAlignedNonTemporal" 2
        il.Emit(OpCodes.Br, after)
        il.MarkLabel unaligned
        address ()
        il.Emit(OpCodes.Ldloc, value)
        il.Emit(OpCodes.Stobj, vector)
        il.MarkLabel after

    /// Writes the first lanes of a value, one to each offset.
    member vectors.Store(address: int64 -> unit, offsets: int64[], value: LocalBuilder) : unit =
        if
            width > 1
            && offsets |> Array.mapi (fun lane offset -> offset = offsets[0] + int64 lane) |> Array.forall id
        then
            address offsets[0]
            il.Emit(OpCodes.Ldloc, value)
            if offsets.Length = width then
                il.Emit(OpCodes.Stobj, vector)
            else
                il.Emit(OpCodes.Ldc_I4, offsets.Length)
                il.Emit(OpCodes.Call, Lanes.Method(width, "StoreFirst"))
        else
            for lane in 0 .. offsets.Length - 1 do
                address offsets[lane]
                il.Emit(OpCodes.Ldloc, value)
                vectors.Lane lane
                il.Emit OpCodes.Stind_R8
