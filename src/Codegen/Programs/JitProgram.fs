namespace Termwise.Codegen

open System
open System.Diagnostics
open Microsoft.FSharp.NativeInterop
open Termwise.Runtime
open Termwise.Codegen

// The linter cannot see that the runtime's internal classes are disposable.
// fsharplint:disable RedundantNewKeyword

/// A plan, run by emitted SIMD code and the runtime.
[<Sealed>]
type internal JitProgram(signature: Signature, plan: Plan, threads: int, target: Target) =
    inherit CompiledProgram(signature)

    let workers = new Workers(threads)
    let crew = Crew(workers, threads, signature.Inputs.Length + signature.Outputs.Length)
    let pacer = Pacer()

    let streams = Traffic.streams target signature plan
    let machine = Machine.make (ScanRoutine.make target crew) target crew plan streams
    let prepare = machine 0 plan.Prepare
    let evaluate = machine target.MostScalars plan.Evaluate

    let start (buffer: int) : voidptr =
        NativePtr.ofNativeInt<float>(crew.Locate(plan.Buffers[buffer], crew.Seats[0], 0, 0))
        |> NativePtr.toVoidPtr

    let data =
        lazy
            (let memory = new NativeBuffer(plan.DataLength)
             crew.Data <- memory.Address
             for buffer, values in plan.Tables do
                 ReadOnlySpan(values).CopyTo(Span<float>(start buffer, values.Length))
             memory)

    let workspace = lazy new NativeBuffer(evaluate.Length)

    override _.WorkspaceBytes: int64 = 8L * evaluate.Length

    override _.Bytes: int64 = 8L * (plan.DataLength + prepare.Length + evaluate.Length)

    override _.Keep(parameter: int, re: ReadOnlySpan<float>, im: ReadOnlySpan<float>) : unit =
        data.Force() |> ignore
        let planes = plan.Parameters[parameter]
        re.CopyTo(Span<float>(start planes[0], re.Length))
        if planes.Length = 2 then
            let imaginary = Span<float>(start planes[1], re.Length)
            if im.IsEmpty then imaginary.Clear() else im.CopyTo imaginary

    override _.PrepareData() : unit =
        data.Force() |> ignore
        use memory = new NativeBuffer(prepare.Length)
        crew.Edition <- crew.Edition + 1
        prepare.MoveInto memory.Address
        prepare.Run true
        evaluate.MoveInto workspace.Value.Address

    override _.Run(vectors: ReadOnlySpan<nativeint>) : unit =
        vectors.CopyTo(Span crew.Vectors)
        if evaluate.IsShared then
            let start = Stopwatch.GetTimestamp()
            evaluate.Run pacer.WantsThreads
            pacer.Record(Stopwatch.GetTimestamp() - start)
        else
            evaluate.Run false

    override _.Release() : unit =
        workers.Dispose()
        for memory in [ data; workspace ] do
            if memory.IsValueCreated then
                memory.Value.Dispose()
