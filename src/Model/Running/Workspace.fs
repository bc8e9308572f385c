namespace Termwise.Models

open System
open System.Collections.Generic
open System.Diagnostics
open Termwise.Core
open Termwise.Codegen

/// The current values of some symbols, and the programs that read them, which `backend` makes.
[<Sealed>]
type Workspace(symbols: Symbols, backend: Func<Signature, CompiledProgram>) =
    let point: float[] = Array.zeroCreate symbols.Layout.Length
    let given = Dictionary<string, Tensor>()
    let programs = List<CompiledProgram>()
    let mutable elapsed = TimeSpan.Zero
    let mutable isDisposed = false

    let hand (program: CompiledProgram) (name: string) (value: Tensor) =
        program.SetParameter(name, ReadOnlySpan value.Re, ReadOnlySpan value.Im)

    /// The variables in one flat vector; 0 where none was given.
    member _.Point: ReadOnlySpan<float> = ReadOnlySpan point
    /// The time that the backend has taken.
    member _.Elapsed: TimeSpan = elapsed

    /// Gives one of the symbols a value of its own shape and element type.
    member workspace.Set(leaf: Node, value: Tensor) : unit =
        ObjectDisposedException.ThrowIf(isDisposed, workspace)
        let name = Symbol.name leaf
        given[name] <- value
        if leaf.Op.IsVariable then
            symbols.Layout.Write(leaf, value, point)
        else
            for program in programs do
                hand program name value

    /// Gives each symbol the first of its values here, and passes over the values of other leaves.
    member workspace.Fill(values: seq<Node * Tensor>) : unit =
        for leaf, value in values do
            if symbols.Holds leaf && not (given.ContainsKey(Symbol.name leaf)) then
                workspace.Set(leaf, value)

    member _.Require(leaves: Node[]) : unit =
        for leaf in leaves do
            if not (given.ContainsKey(Symbol.name leaf)) then
                Complaint.refuse $"{Symbol.describe leaf} has no value"

    /// Zeros if none was given.
    member _.ValueOf(name: string) : Tensor =
        match given.TryGetValue name with
        | true, value -> value
        | false, _ ->
            let leaf = symbols.Named name
            Tensor.init leaf.Element leaf.Shape (fun _ -> Numerics.Complex.Zero)

    /// The values of expressions that hold no variable, by the interpreter.
    member workspace.Evaluate(nodes: Node[]) : Tensor[] = Interpreter.evaluate workspace.ValueOf nodes

    /// A program that follows the parameters from now on, and ends with this workspace.
    member workspace.Compile(inputs: Node[][], outputs: Node[][]) : CompiledProgram =
        ObjectDisposedException.ThrowIf(isDisposed, workspace)
        let started = Stopwatch.GetTimestamp()
        let program = backend.Invoke(Signature(inputs, symbols.Parameters, outputs))
        programs.Add program
        for name in Array.map Symbol.name symbols.Parameters do
            if given.ContainsKey name then
                hand program name given[name]
        elapsed <- elapsed + Stopwatch.GetElapsedTime started
        program

    member _.Dispose() : unit =
        isDisposed <- true
        for program in programs do
            program.Dispose()

    interface IDisposable with
        member workspace.Dispose() = workspace.Dispose()
