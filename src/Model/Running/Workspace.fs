namespace Termwise.Models

open System
open System.Collections.Generic
open System.Diagnostics
open Termwise.Core
open Termwise.Codegen

/// The current values of some symbols, and the programs that read them, which `backend` makes.
/// It adds up the memory that they need, and refuses what would not fit before that is allocated.
[<Sealed>]
type Workspace(symbols: Symbols, backend: Func<Signature, CompiledProgram>, threads: int) =
    let gate = Gate()
    /// A scalar stays one until its array is needed, so that a model can be refused first.
    let given = Dictionary<string, Tensor>()
    let programs = List<CompiledProgram>()
    let mutable reserved = 0L
    let mutable elapsed = TimeSpan.Zero
    let mutable isDisposed = false

    let starts () =
        symbols.Variables |> Array.filter (fun leaf -> given.ContainsKey(Symbol.name leaf))

    let point =
        Retriable.make (fun () ->
            let point: float[] = Array.zeroCreate symbols.Layout.Length
            for leaf in starts () do
                symbols.Layout.Write(leaf, given[Symbol.name leaf], point)
            point)

    let requireRoom (more: int64) =
        let arrays = starts () |> Array.filter (fun leaf -> given[Symbol.name leaf].Count > 1)
        let data = Room.ofArrays (Array.concat [| symbols.Variables; symbols.Parameters; arrays |])
        Room.require (data + Seq.sumBy (fun (program: CompiledProgram) -> program.Bytes) programs + reserved + more)

    let valueOf (name: string) =
        let leaf = symbols.Named name
        let value = given.GetValueOrDefault(name, Tensor.real [] [| 0.0 |])
        if value.Shape = leaf.Shape && value.Element = leaf.Element then
            value
        else
            let only = value[0]
            Tensor(
                leaf.Shape,
                Array.create leaf.Count only.Real,
                Array.create (Packing.Size leaf - leaf.Count) only.Imaginary
            )

    let hand (program: CompiledProgram) (name: string) =
        let value = valueOf name
        program.SetParameter(name, ReadOnlySpan value.Re, ReadOnlySpan value.Im)

    let switchboard = Switchboard(valueOf, threads)

    let bind (nodes: Node[]) = if symbols.Externals.Length = 0 then nodes else switchboard.Bind nodes

    let evaluate (nodes: Node[]) =
        requireRoom (Room.ofArrays (Graph.postOrder nodes |> Array.filter (fun node -> not node.Op.IsParameter)))
        Interpreter.evaluate valueOf (bind nodes)

    let indices = IndexGuard(symbols.Indices, evaluate)

    do requireRoom 0L

    member _.Symbols: Symbols = symbols
    member internal _.Switchboard: Switchboard = switchboard

    /// Whoever calls from outside takes a turn here first.
    member _.Gate: Gate = gate
    /// The variables in one flat vector; 0 where none was given.
    member _.Point: ReadOnlySpan<float> = ReadOnlySpan point.Value
    /// The time that the backend has taken.
    member _.Elapsed: TimeSpan = elapsed

    /// Gives one of the symbols a value of its own element type, and of its own shape or else a scalar.
    member workspace.Set(leaf: Node, value: Tensor) : unit =
        ObjectDisposedException.ThrowIf(isDisposed, workspace)
        let name = Symbol.name leaf
        if leaf.Op.IsParameter then
            indices.Admit(leaf, value)
        given[name] <- value
        if not leaf.Op.IsVariable then
            switchboard.Forget()
            for program in programs do
                hand program name
        elif point.IsValueCreated then
            symbols.Layout.Write(leaf, value, point.Value)

    /// Gives each symbol the first of its values here, and passes over the values of other leaves.
    member workspace.Fill(values: seq<Node * Tensor>) : unit =
        for leaf, value in values do
            if symbols.Holds leaf && not (given.ContainsKey(Symbol.name leaf)) then
                workspace.Set(leaf, value)

    member _.IsGiven(leaf: Node) : bool = given.ContainsKey(Symbol.name leaf)

    member _.Require(leaves: Node[]) : unit =
        for leaf in leaves do
            if not (given.ContainsKey(Symbol.name leaf)) then
                Complaint.refuse $"{Symbol.describe leaf} has no value"

    /// In the symbol's shape. Zeros if none was given.
    member _.ValueOf(name: string) : Tensor = valueOf name

    /// Runs work that takes so many doubles of its own. They count against any program that it compiles.
    member _.Reserving(doubles: int64, work: Func<'T>) : 'T =
        let bytes = Room.ofDoubles doubles
        requireRoom bytes
        reserved <- reserved + bytes
        try
            work.Invoke()
        finally
            reserved <- reserved - bytes

    /// The values of expressions that hold no variable, by the interpreter.
    member _.Evaluate(nodes: Node[]) : Tensor[] = evaluate nodes

    /// Refuses an index that is not whole or is out of range. Each is checked once for each set of data.
    member _.CheckIndices() : unit = indices.Check()

    /// The same expressions, whose external functions have values and share their calls with all others bound here.
    member _.Bind(nodes: Node[]) : Node[] = bind nodes

    /// Drops all that came from a user's code, whose state may have changed. Each solve or evaluation begins so.
    member _.Refresh() : unit =
        switchboard.Forget()
        indices.Check()
        if switchboard.CallsWithData then
            for program in programs do
                program.Unprepare()

    /// A program that follows the parameters from now on, and ends with this workspace.
    member workspace.Compile(inputs: Node[][], outputs: Node[][]) : CompiledProgram =
        ObjectDisposedException.ThrowIf(isDisposed, workspace)
        let started = Stopwatch.GetTimestamp()
        let program = backend.Invoke(Signature(inputs, symbols.Parameters, Array.map workspace.Bind outputs))
        try
            requireRoom program.Bytes
        with _ ->
            program.Dispose()
            reraise ()
        programs.Add program
        for name in Array.map Symbol.name symbols.Parameters do
            if given.ContainsKey name then
                hand program name
        elapsed <- elapsed + Stopwatch.GetElapsedTime started
        program

    member _.Dispose() : unit =
        if not isDisposed then
            use _turn = gate.EnterAlone()
            isDisposed <- true
            for program in programs do
                program.Dispose()

    interface IDisposable with
        member workspace.Dispose() = workspace.Dispose()
