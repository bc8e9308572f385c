namespace Termwise.Models

open System
open System.Collections.Generic
open Termwise.Core
open Termwise.Codegen

/// A model with its rules and its current data: what is evaluated, solved or exported.
/// One thread at a time may use it.
[<Sealed>]
type Instance(model: Model, data: Workspace, settings: Settings) =
    do
        data.Require model.Parameters
        data.CheckIndices()

    let starts = Starts(model, data)
    let derivatives = Derivatives(model, settings)
    // Bounds that cross are refused at once, but no memory is spent on a problem that has none.
    let mutable bounds = if model.Bounds.Length > 0 then Some(Limits.ofVariables model data) else None
    let mutable program: CompiledProgram option = None

    let currentBounds () =
        if bounds.IsNone then
            bounds <- Some(Limits.ofVariables model data)
        bounds.Value

    let rangeOf (variable: Node) : Ranges.Range =
        let part (limits: float[]) =
            Tensor.real variable.Shape (Array.sub limits (model.Layout.OffsetOf variable) variable.Count)
        { Least = part (currentBounds ()).Lower; Greatest = part (currentBounds ()).Upper }

    do data.Switchboard.Bounds <- Some rangeOf

    member _.Model: Model = model
    member _.Derivatives: Derivatives = derivatives
    member _.Data: Workspace = data
    /// The starts that follow the parameters, by the names of their variables.
    member _.StartFormulas: IReadOnlyDictionary<string, Node> = starts.Formulas
    /// The time that has gone into rewriting and compiling.
    member _.CompileTime: TimeSpan = derivatives.Elapsed + data.Elapsed

    /// From the variables to the objective as it was written, and its gradient.
    member _.Program: CompiledProgram =
        if program.IsNone then
            let gradient = derivatives.Gradient
            program <- Some(data.Compile([| model.Variables |], [| gradient.Roots; gradient.Derived |]))
        program.Value

    /// Begins a solve or an evaluation, as `Workspace.Refresh` does.
    member _.Refresh() : unit =
        data.Refresh()
        if data.Switchboard.CallsWithData then
            bounds <- None

    /// The objective at the start, and its gradient by variable.
    member instance.Evaluate() : struct (float * Dictionary<string, Tensor>) =
        // The gradient is held twice: packed, and apart.
        let program = data.Reserving(2L * int64 model.Layout.Length, fun () -> instance.Program)
        let objective, gradient = [| 0.0 |], Array.zeroCreate<float> model.Layout.Length
        instance.Refresh()
        program.Evaluate(data.Point, Span objective, Span gradient)
        struct (objective[0], model.Layout.Unpack(ReadOnlySpan gradient))

    /// The tightest bounds of every variable. It is an error if they leave one no finite value.
    member _.Bounds() : Limits = currentBounds ()

    /// The limits of the rows. It is an error if no finite value meets one.
    member _.RowLimits() : Limits = Limits.ofRows model data

    /// Replaces a parameter's data or a variable's start, as `Workspace.Set` does.
    member _.Set(leaf: Node, value: Tensor) : unit =
        data.Set(leaf, value)
        if leaf.Op.IsParameter then
            bounds <- None
        starts.Follow leaf

    /// Makes the start the nearest point inside the bounds, where a solve would begin.
    member _.MoveStartIntoBounds() : unit =
        let limits = currentBounds ()
        let inside = data.Point.ToArray() |> Array.mapi (fun k x -> Math.Clamp(x, limits.Lower[k], limits.Upper[k]))
        for leaf, value in Array.zip model.Variables (Packed.unpack model.Variables (ReadOnlySpan inside)) do
            data.Set(leaf, value)
