namespace Termwise.Codegen

open System
open Microsoft.FSharp.NativeInterop
open Termwise.Core

/// Expressions ready to be evaluated many times. One thread at a time may use a program.
/// This class checks what callers give; a backend supplies the rest.
[<AbstractClass>]
type CompiledProgram(signature: Signature) =
    let given: bool[] = Array.zeroCreate signature.Parameters.Length
    let mutable prepared = false
    let mutable disposed = false

    let addressOf (groups: Packing[]) (group: int) (start: nativeptr<float>) (length: int) =
        let wanted = if group < groups.Length then groups[group].Length else 0
        if groups.Length > 2 || length <> wanted then
            raise (ArgumentException $"Vector {group + 1} of {groups.Length} needs {wanted} numbers, not {length}.")
        NativePtr.toNativeInt start

    member _.Signature: Signature = signature

    /// The memory that an evaluation uses beside its inputs, outputs, parameters and what is prepared from them.
    abstract WorkspaceBytes: int64

    /// All the memory that it needs. It takes none of that until it is given a parameter or is prepared.
    abstract Bytes: int64

    /// Keeps a copy of a parameter's planes. `im` is empty where all imaginary parts are 0.
    abstract Keep: parameter: int * re: ReadOnlySpan<float> * im: ReadOnlySpan<float> -> unit

    /// Does the work that holds no input. It is called after parameters change, once all have values.
    abstract PrepareData: unit -> unit

    /// Evaluates, given the address of each input vector and then of each output vector.
    abstract Run: vectors: ReadOnlySpan<nativeint> -> unit

    abstract Release: unit -> unit

    /// Copies a parameter's data. `im` may be empty.
    member program.SetParameter(name: string, re: ReadOnlySpan<float>, im: ReadOnlySpan<float>) : unit =
        ObjectDisposedException.ThrowIf(disposed, program)
        let position = signature.IndexOfParameter name
        if position < 0 then
            raise (ArgumentException $"There is no parameter '{name}'.")
        let node = signature.Parameters[position]
        if re.Length <> node.Count || not im.IsEmpty && (node.IsReal || im.Length <> node.Count) then
            raise (ArgumentException $"The data does not fit '{name}', which is {Shape.describe node.Shape}.")
        program.Keep(position, re, im)
        given[position] <- true
        prepared <- false

    /// Has the next evaluation do again the work that holds no input.
    member _.Unprepare() : unit = prepared <- false

    /// Does now what the next evaluation would do first: the work that holds no input.
    member program.Prepare() : unit =
        ObjectDisposedException.ThrowIf(disposed, program)
        if not prepared then
            match Array.IndexOf(given, false) with
            | -1 -> program.PrepareData()
            | missing -> invalidOp $"The parameter '{Op.name signature.Parameters[missing].Op}' has no value."
            prepared <- true

    /// Evaluates from the address of each input vector and then of each output vector, which must not overlap.
    member program.EvaluateAt(vectors: ReadOnlySpan<nativeint>) : unit =
        if vectors.Length <> signature.Inputs.Length + signature.Outputs.Length then
            raise (ArgumentException "There must be one address for each input and each output vector.")
        program.Prepare()
        program.Run vectors
        GC.KeepAlive program

    /// Evaluates a program of up to two input and two output vectors. Those that it does not have are empty.
    member program.Evaluate
        (x: ReadOnlySpan<float>, seed: ReadOnlySpan<float>, first: Span<float>, second: Span<float>)
        : unit =
        let overlaps = MemoryExtensions.Overlaps(first, x) || MemoryExtensions.Overlaps(first, seed)
        if overlaps || MemoryExtensions.Overlaps(second, x) || MemoryExtensions.Overlaps(second, seed) then
            raise (ArgumentException "An output overlaps an input.")
        use xStart = fixed x
        use seedStart = fixed seed
        use firstStart = fixed first
        use secondStart = fixed second
        let vectors = NativePtr.stackalloc<nativeint> 4
        let inputs = signature.Inputs.Length
        NativePtr.set vectors 0 (addressOf signature.Inputs 0 xStart x.Length)
        NativePtr.set vectors 1 (addressOf signature.Inputs 1 seedStart seed.Length)
        NativePtr.set vectors inputs (addressOf signature.Outputs 0 firstStart first.Length)
        NativePtr.set vectors (inputs + 1) (addressOf signature.Outputs 1 secondStart second.Length)
        program.EvaluateAt(ReadOnlySpan<nativeint>(NativePtr.toVoidPtr vectors, inputs + signature.Outputs.Length))

    member program.Evaluate(x: ReadOnlySpan<float>, first: Span<float>, second: Span<float>) : unit =
        program.Evaluate(x, ReadOnlySpan.Empty, first, second)

    member program.Evaluate(x: ReadOnlySpan<float>, output: Span<float>) : unit =
        program.Evaluate(x, ReadOnlySpan.Empty, output, Span.Empty)

    member program.Dispose() : unit =
        if not disposed then
            disposed <- true
            program.Release()

    interface IDisposable with
        member program.Dispose() = program.Dispose()
