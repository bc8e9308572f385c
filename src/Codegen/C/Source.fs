namespace Termwise.Codegen.C

open System
open Termwise.Core
open Termwise.Codegen

/// A static function `Name(w, vectors…)` to be written, with a name for each input and then each output vector.
type Entry = { Name: string; Signature: Signature; Vectors: string[] }

/// C99 for some entries, which have the same parameters. It defines `struct problem_workspace`, `problem_create`,
/// `problem_destroy` and `problem_set`, whose declarations must come before it, and for each entry `NAME` and
/// `prepare_NAME`. `w->spare` is `spareLength` doubles for the code that follows.
[<Sealed>]
type Source(target: Target, parameters: Node[], entries: Entry[], spareLength: int64) =
    let definitions, places = Definitions(), Places parameters
    let plans = entries |> Array.map (fun entry -> Planner.plan target entry.Signature)

    let write (number: int) (entry: Entry) (plan: Plan) : unit =
        let own = places.Add(plan, entry.Signature, entry.Vectors)
        let vectors = [
            for position, name in Array.indexed entry.Vectors ->
                (if position < entry.Signature.Inputs.Length then "const double *" else "double *"), name
        ]
        let statements (runsOnce: bool) (schedule: Schedule) =
            let setting = { Target = target; Places = own; Axis = 0; Block = 0; RunsOnce = runsOnce }
            Schedules.Writer(definitions, setting, plan, vectors).Statements schedule
        let preparation = [
            for buffer, values in plan.Tables do
                yield! Tables.set definitions own[buffer] values
            yield! statements true plan.Prepare
            $"w->is_prepared[{number}] = 1;"
        ]
        let workspace = "problem_workspace *w"
        definitions.Add(
            "/* The work that holds no variable, which is done once for each set of parameters. */"
            :: Text.routine $"static void prepare_{entry.Name}" [ workspace ] preparation
        )
        let body = statements false plan.Evaluate
        Text.routine $"static void {entry.Name}" (workspace :: [ for kind, name in vectors -> kind + name ]) [
            for _, name in vectors do
                if not (Text.mentions body name) then
                    $"(void){name};"
            yield! Text.block $"if (!w->is_prepared[{number}])" [ $"prepare_{entry.Name}(w);" ]
            yield! body
        ]
        |> definitions.Add

    do Array.iteri2 write entries plans

    let fftwPlans = definitions.Plans.Items

    let regions =
        let most (length: Schedule -> int64) =
            plans
            |> Array.fold (fun most plan -> max most (max (length plan.Prepare) (length plan.Evaluate))) 0L
        [
            "parameters", places.ParameterLength, "the caller's data"
            "data", places.DataLength, "what is prepared from it"
            "work", most _.WorkLength, "arrays that last part of an evaluation, and share memory by lifetime"
            "tile", most _.TileLength, "arrays that last one block of rows, and stay in cache"
            "scans", definitions.ScanLength, "all that the body of a scan works in"
            "scratch", definitions.ScratchLength, "where a transform or a procedure runs"
            "spare", spareLength, "vectors for the sparse derivatives"
        ]
        |> List.filter (fun (name, length, _) -> length > 0L || name = "parameters")
        |> List.map (fun (name, length, purpose) -> name, (length + 7L) / 8L * 8L, purpose)

    let functions = [
        if definitions.TapeRegisters > 0 then
            String.concat "\n" (Scalars.tapeRunner definitions)
        yield! definitions.Texts
        for lines in
            [ Workspace.create regions fftwPlans; Workspace.destroy fftwPlans; Workspace.set parameters places ] do
            String.concat "\n" lines
    ]

    let support =
        functions
        |> List.filter (fun text -> not (text.StartsWith("static const", StringComparison.Ordinal)))
        |> Support.usedBy

    /// The plans are those of one thread, with FFTW's transforms.
    static member Target: Target = {
        Target.standard with
            Width = Nest.Widest
            HasFftw = true
            MostTasks = 1
            MostScalars = 5000
    }

    member _.Text: string =
        let includes = [ for header in [ "math"; "stddef"; "stdint"; "stdlib"; "string" ] -> $"#include <{header}.h>" ]
        String.concat "\n\n" [
            String.concat "\n" includes
            yield! support
            String.concat "\n" (Workspace.structure regions fftwPlans entries.Length)
            yield! functions
        ]

    member _.UsesFftw: bool = not fftwPlans.IsEmpty
    member _.UsesBlas: bool = support |> List.exists _.Contains("<cblas.h>")

    /// All that `problem_create` allocates.
    member _.Bytes: int64 = regions |> List.sumBy (fun (_, length, _) -> 8L * length)

    /// The memory that an evaluation uses beside its vectors, the parameters and what is prepared from them.
    member _.WorkspaceBytes: int64 =
        regions
        |> List.sumBy (fun (name, length, _) -> if name = "parameters" || name = "data" then 0L else 8L * length)
