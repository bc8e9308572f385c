/// The runtime's code for each procedure.
module internal Termwise.Codegen.Procedures

open System
open Microsoft.FSharp.NativeInterop
open Termwise.Core
open Termwise.Runtime
open Termwise.Codegen

/// One task, which the calling thread runs, so that an exception goes straight to the caller.
let private interpreted (node: Node) : StagedPlan<Arrays> = {
    new StagedPlan<Arrays>() with
        member _.Tasks _ = 1

        member _.Run(_, _, _, arrays, _, _) =
            let read (position: int) (operand: Node) =
                Tensor.real operand.Shape (Span<float>(NativePtr.toVoidPtr arrays[position], operand.Count).ToArray())
            let value = Interpreter.apply node (Array.mapi read node.Operands)
            ReadOnlySpan(value.Re).CopyTo(Span<float>(NativePtr.toVoidPtr arrays[node.Operands.Length], node.Count))
}

/// `shapes` are those of the arrays that the procedure reads, and then of those that it writes.
let plan (target: Target) (procedure: Procedure) (shapes: int[][]) : StagedPlan<Arrays> =
    match procedure with
    | Procedure.RunningSum axis -> RunningSum(Step.above axis shapes[0], shapes[0][axis], Step.below axis shapes[0])
    | Procedure.StackedProduct ->
        let axis = shapes[0].Length - 2
        let rows, depth, columns = shapes[0][axis], shapes[1][axis], shapes[1][axis + 1]
        StackedProduct(Step.above axis shapes[0], rows, depth, columns, target.Width)
    | Procedure.Interpolation -> Interpolation(Step.below -1 shapes[0], shapes[1][0])
    | Procedure.Lu -> LuPlan(shapes[0][0], target.Width)
    | Procedure.LuSolve isTransposed -> LuSolvePlan(shapes[1][0], Step.below 0 shapes[1], isTransposed, target.Width)
    | Procedure.Cholesky -> CholeskyPlan(shapes[0][0], target.Width)
    | Procedure.TriangularSolve isTransposed ->
        TriangularSolvePlan(shapes[1][0], Step.below 0 shapes[1], isTransposed, target.Width)
    | Procedure.External node -> interpreted node
    | Procedure.Scan _ -> invalidArg (nameof procedure) "A scan runs a machine of its own, and no plan of the runtime."
