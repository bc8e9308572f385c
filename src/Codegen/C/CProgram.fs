namespace Termwise.Codegen.C

open System
open System.Runtime.InteropServices
open Microsoft.FSharp.NativeInterop
open Termwise.Codegen

type internal Create = delegate of unit -> nativeint
type internal Use = delegate of workspace: nativeint -> unit
type internal SetParameter = delegate of workspace: nativeint * parameter: int * re: nativeint * im: nativeint -> int
type internal RunVectors = delegate of workspace: nativeint * vectors: nativeint -> unit

/// The C that an export would hold, compiled by the system's compiler and loaded.
[<Sealed>]
type CProgram(signature: Signature, target: Target) =
    inherit CompiledProgram(signature)

    /// FFTW's planner may be used by one thread at a time.
    static let planning = obj ()

    /// FFTW and OpenBLAS keep memory and threads of their own, which would be lost each time they were unloaded.
    /// So the first library to bring in each choice of them stays loaded.
    static let mutable residents = Set [ false, false ]

    let vectors =
        Array.init (signature.Inputs.Length + signature.Outputs.Length) (fun vector -> $"vector{vector + 1}")
    let source =
        Source(target, signature.Parameters, [| { Name = "evaluate"; Signature = signature; Vectors = vectors } |], 0L)
    let workspaceBytes, bytes = source.WorkspaceBytes, source.Bytes

    let library =
        let arguments = vectors |> Array.mapi (fun vector _ -> $", vectors[{vector}]") |> String.concat ""
        String.concat "\n" [
            "typedef struct problem_workspace problem_workspace;"
            "void problem_destroy(problem_workspace *w);"
            source.Text
            "void problem_prepare(problem_workspace *w) { prepare_evaluate(w); }"
            $"void problem_run(problem_workspace *w, double *const *vectors) {{ evaluate(w{arguments}); }}\n"
        ]
        |> Toolchain.load source

    let isResident =
        lock planning (fun () ->
            let before = residents
            residents <- before.Add((source.UsesFftw, source.UsesBlas))
            residents.Count > before.Count)

    let address (name: string) = NativeLibrary.GetExport(library, "problem_" + name)
    let set = Marshal.GetDelegateForFunctionPointer<SetParameter>(address "set")
    let prepare = Marshal.GetDelegateForFunctionPointer<Use>(address "prepare")
    let run = Marshal.GetDelegateForFunctionPointer<RunVectors>(address "run")

    let create () =
        match lock planning (fun () -> Marshal.GetDelegateForFunctionPointer<Create>(address "create").Invoke()) with
        | 0n -> raise (InsufficientMemoryException())
        | created -> created

    let workspace = lazy create ()

    override _.WorkspaceBytes: int64 = workspaceBytes

    override _.Bytes: int64 = bytes

    override _.Keep(parameter: int, re: ReadOnlySpan<float>, im: ReadOnlySpan<float>) : unit =
        use real = fixed re
        use imaginary = fixed im
        let imaginary = if im.IsEmpty then 0n else NativePtr.toNativeInt imaginary
        set.Invoke(workspace.Value, parameter, NativePtr.toNativeInt real, imaginary) |> ignore

    override _.PrepareData() : unit = prepare.Invoke workspace.Value

    override _.Run(addresses: ReadOnlySpan<nativeint>) : unit =
        use first = fixed addresses
        run.Invoke(workspace.Value, NativePtr.toNativeInt first)

    override _.Release() : unit =
        if workspace.IsValueCreated then
            let destroy = Marshal.GetDelegateForFunctionPointer<Use>(address "destroy")
            lock planning (fun () -> destroy.Invoke workspace.Value)
        if not isResident then
            NativeLibrary.Free library
