namespace Termwise.Codegen

open System
open System.Diagnostics
open Microsoft.FSharp.NativeInterop
open Termwise.Runtime
open Termwise.Codegen

/// A plan, run by emitted SIMD code and the runtime.
[<Sealed>]
type internal JitProgram(signature: Signature, plan: Plan, threads: int, target: Target) =
    inherit CompiledProgram(signature)

    let crew = new Crew(threads, signature.Inputs.Length + signature.Outputs.Length)
    let pacer = Pacer()

    let scalars =
        let count (step: Step) =
            match step.Work with
            | Work.Loop(body, _) when step.Extents.Length = 0 -> body.Length
            | _ -> 0
        Schedule.steps plan.Evaluate |> Array.sumBy count

    let streams = Traffic.streams target signature plan

    let machine (isTaped: bool) (schedule: Schedule) =
        Machine(
            {
                Plan = plan
                Crew = crew
                Target = target
                Streams = streams
                IsTaped = isTaped
                Axis = 0
                Block = 0
            },
            schedule
        )

    let prepare = machine true plan.Prepare
    let evaluate = machine (scalars > target.MostScalars) plan.Evaluate
    let data = new NativeBuffer(plan.DataLength)
    let workspace = new NativeBuffer(evaluate.Length)

    let start (buffer: int) : voidptr =
        NativePtr.ofNativeInt<float>(crew.Locate(plan.Buffers[buffer], crew.Seats[0], 0, 0))
        |> NativePtr.toVoidPtr

    do
        crew.Data <- data.Address
        for buffer, values in plan.Tables do
            ReadOnlySpan(values).CopyTo(Span<float>(start buffer, values.Length))

    override _.WorkspaceBytes: int64 = 8L * evaluate.Length

    override _.Keep(parameter: int, re: ReadOnlySpan<float>, im: ReadOnlySpan<float>) : unit =
        let planes = plan.Parameters[parameter]
        re.CopyTo(Span<float>(start planes[0], re.Length))
        if planes.Length = 2 then
            let imaginary = Span<float>(start planes[1], re.Length)
            if im.IsEmpty then imaginary.Clear() else im.CopyTo imaginary

    override _.PrepareData() : unit =
        use memory = new NativeBuffer(prepare.Length)
        crew.Edition <- crew.Edition + 1
        prepare.MoveInto memory.Address
        prepare.Run true
        evaluate.MoveInto workspace.Address

    override _.Run(vectors: ReadOnlySpan<nativeint>) : unit =
        vectors.CopyTo(Span crew.Vectors)
        if evaluate.IsShared then
            let start = Stopwatch.GetTimestamp()
            evaluate.Run pacer.WantsThreads
            pacer.Record(Stopwatch.GetTimestamp() - start)
        else
            evaluate.Run false

    override _.Release() : unit =
        (crew :> IDisposable).Dispose()
        data.Dispose()
        workspace.Dispose()
