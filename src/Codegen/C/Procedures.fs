/// The call of each procedure, whose function is in `Support.c` or `Factorisations.c`.
module internal Termwise.Codegen.C.Procedures

open Termwise.Core
open Termwise.Codegen

/// A function that takes some sizes, a pointer to each array that is read and then to each that is written, and
/// `w->scratch` if it needs any doubles there.
type private Function = { Name: string; Sizes: int list; ScratchLength: int64 }

let private factoring (name: string) (matrix: int[]) : Function = {
    Name = name
    Sizes = [ matrix[0] ]
    ScratchLength = 2L * int64 matrix[0]
}

let private solving (name: string) (isTransposed: bool) (sides: int[]) : Function = {
    Name = name
    Sizes = [ sides[0]; Step.below 0 sides; (if isTransposed then 1 else 0) ]
    ScratchLength = 0L
}

let private functionOf (define: Scanning -> string) (procedure: Procedure) (shapes: int[][]) : Function =
    match procedure with
    | Procedure.RunningSum axis -> {
        Name = "running_sum"
        Sizes = [ Step.above axis shapes[0]; shapes[0][axis]; Step.below axis shapes[0] ]
        ScratchLength = 0L
      }
    | Procedure.StackedProduct ->
        let axis = shapes[0].Length - 2
        let rows, depth, columns = shapes[0][axis], shapes[1][axis], shapes[1][axis + 1]
        let isSmall = int64 (rows * depth) * int64 columns <= Products.Small
        {
            Name = if isSmall then "multiply_small_stacks" else "multiply_stacks"
            Sizes = [ Step.above axis shapes[0]; rows; depth; columns ]
            ScratchLength = 0L
        }
    | Procedure.Interpolation -> {
        Name = "interpolate"
        Sizes = [ Step.below -1 shapes[0]; shapes[1][0] ]
        ScratchLength = 0L
      }
    | Procedure.Lu -> factoring "lu_factor" shapes[0]
    | Procedure.LuSolve isTransposed -> solving "lu_solve" isTransposed shapes[1]
    | Procedure.Cholesky -> factoring "cholesky_factor" shapes[0]
    | Procedure.TriangularSolve isTransposed -> solving "triangular_solve" isTransposed shapes[1]
    | Procedure.External node ->
        let code = fst (Externals.tryPart node).Value
        raise (IllFormedException $"the external function '{code.Name}' is .NET code, which has no form in C")
    | Procedure.Scan scan -> { Name = define scan; Sizes = []; ScratchLength = 0L }

/// `define` writes the function of a scan, which takes the workspace first, and gives its name.
let call
    (definitions: Definitions)
    (define: Scanning -> string)
    (setting: Setting)
    (step: Step)
    (procedure: Procedure)
    : string list =
    let accesses = Step.accesses step
    let called = functionOf define procedure (Array.map _.Shape accesses)
    definitions.ScratchLength <- max definitions.ScratchLength called.ScratchLength
    Text.call called.Name [
        if procedure.IsScan then
            "w"
        yield! List.map string called.Sizes
        for access in accesses do
            Setting.pointer setting access []
        if called.ScratchLength > 0L then
            "w->scratch"
    ]
