/// The runtime's code for each procedure.
module internal Termwise.Codegen.Procedures

open Termwise.Runtime
open Termwise.Codegen

/// `shapes` are those of the arrays that the procedure reads, and then of those that it writes.
let plan (_target: Target) (procedure: Procedure) (shapes: int[][]) : StagedPlan<Arrays> =
    match procedure with
    | Procedure.RunningSum axis -> RunningSum(Step.above axis shapes[0], shapes[0][axis], Step.below axis shapes[0])
