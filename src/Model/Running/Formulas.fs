namespace Termwise.Models

open System
open Termwise.Core
open Termwise.Codegen

/// Expressions with no problem around them, compiled to be evaluated together.
[<Sealed>]
type Formulas(roots: Node[], settings: Settings, backend: Func<Signature, CompiledProgram>, threads: int) =
    let symbols = Symbols roots
    let data = new Workspace(symbols, backend, threads)

    let optimised =
        let simplifier = Simplifier settings
        simplifier.Finish(simplifier.SimplifyPacked roots)

    let program = data.Compile([| symbols.Variables |], [| optimised.Roots |])

    member _.Symbols: Symbols = symbols
    member _.Data: Workspace = data
    member val Warnings: string[] = optimised.Journal.Warnings

    /// From the variables, packed, to the values, packed.
    member _.Evaluate(variables: ReadOnlySpan<float>, results: Span<float>) : unit =
        data.Require symbols.Parameters
        data.Refresh()
        program.Evaluate(variables, results)

    /// The values at the variables that were given.
    member formulas.Evaluate() : Tensor[] =
        data.Require symbols.Variables
        let length = Packed.length roots
        // The results are held twice: packed, and apart.
        let results: float[] = data.Reserving(2L * int64 length, fun () -> Array.zeroCreate length)
        formulas.Evaluate(data.Point, Span results)
        Packed.unpack roots (ReadOnlySpan results)
