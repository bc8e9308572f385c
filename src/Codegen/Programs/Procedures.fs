/// The runtime's code for each procedure.
module internal Termwise.Codegen.Procedures

open Termwise.Runtime
open Termwise.Codegen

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
