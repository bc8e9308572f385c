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
    /// A table with up to this many stretches of equal numbers is filled stretch by stretch.
    [<Literal>]
    let FewStretches = 4

    let definitions, places = Definitions(), Places parameters
    let plans = entries |> Array.map (fun entry -> Planner.plan target entry.Signature)

    /// The shortest period with which an array repeats, by the failure function of Knuth, Morris and Pratt.
    let period (values: float[]) : int =
        let isSame (a: int) (b: int) = BitConverter.DoubleToInt64Bits values[a] = BitConverter.DoubleToInt64Bits values[b]
        let borders: int[] = Array.zeroCreate values.Length
        for index in 1 .. values.Length - 1 do
            let mutable border = borders[index - 1]
            while border > 0 && not (isSame index border) do
                border <- borders[border - 1]
            borders[index] <- if isSame index border then border + 1 else 0
        values.Length - Array.last borders

    let setTable (place: Place) (values: float[]) : string list =
        let at (index: int) = Text.moved place.Region [ "", place.Offset + int64 index ]
        let numbers = Array.take (period values) values |> Array.map Text.number
        let starts = List.init numbers.Length id |> List.filter (fun k -> k = 0 || numbers[k] <> numbers[k - 1])
        [
            if starts.Length <= FewStretches && starts.Length < numbers.Length then
                for first, stop in List.pairwise (starts @ [ numbers.Length ]) do
                    yield! Text.call "fill" [ at first; string (stop - first); numbers[first] ]
            else
                let name = definitions.Share("table", fun name -> [ Text.table $"static const double {name}[]" numbers ])
                yield! Text.call "memcpy" [ at 0; name; $"sizeof {name}" ]
            if numbers.Length < values.Length then
                yield! Text.call "repeat" [ at 0; string numbers.Length; string values.Length ]
        ]

    let write (number: int) (entry: Entry) (plan: Plan) : unit =
        let own = places.Add(plan, entry.Signature, entry.Vectors)
        let splits =
            Schedule.steps plan.Evaluate
            |> Array.choose (fun step ->
                match step.Work with
                | Work.Pass(_, split) -> Some split
                | _ -> None)
        let vectors = [
            for position, name in Array.indexed entry.Vectors ->
                (if position < entry.Signature.Inputs.Length then "const double *" else "double *"), name
        ]
        let statements (runsOnce: bool) (schedule: Schedule) =
            let setting = { Target = target; Places = own; Axis = 0; Block = 0; RunsOnce = runsOnce }
            Schedules.Writer(definitions, setting, List.ofArray (Array.distinct splits), vectors).Statements schedule
        let preparation = [
            for buffer, values in plan.Tables do
                yield! setTable own[buffer] values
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
            plans |> Array.fold (fun most plan -> max most (max (length plan.Prepare) (length plan.Evaluate))) 0L
        [
            "parameters", places.ParameterLength, "the caller's data"
            "data", places.DataLength, "what is prepared from it"
            "work", most _.WorkLength, "arrays that last part of an evaluation, and share memory by lifetime"
            "tile", most _.TileLength, "arrays that last one block of rows, and stay in cache"
            "scratch", definitions.ScratchLength, "where a transform runs"
            "spare", spareLength, "vectors for the sparse derivatives"
        ]
        |> List.filter (fun (name, length, _) -> length > 0L || name = "parameters")
        |> List.map (fun (name, length, purpose) -> name, (length + 7L) / 8L * 8L, purpose)

    let structure = [
        "struct problem_workspace {"
        "    void *memory;"
        for name, _, purpose in regions do
            $"    double *{name}; /* {purpose} */"
        if not fftwPlans.IsEmpty then
            $"    fftw_plan plans[{fftwPlans.Length}];"
        $"    char is_prepared[{entries.Length}];"
        "};"
    ]

    let create =
        let giveUpIf (condition: string) = Text.block $"if ({condition})" [ "problem_destroy(w);"; "return NULL;" ]
        let total = regions |> List.sumBy (fun (_, length, _) -> length)
        Text.routine "problem_workspace *problem_create" [ "void" ] [
            "problem_workspace *w = calloc(1, sizeof *w);"
            yield! giveUpIf $"!w || !(w->memory = calloc({total + 8L}, sizeof(double)))"
            "/* Each region begins on a cache line. */"
            "w->parameters = (double *)w->memory + (0 - (uintptr_t)w->memory) % 64 / sizeof(double);"
            for (before, length, _), (name, _, _) in List.pairwise regions do
                $"w->{name} = w->{before} + {length};"
            for number, call in List.indexed fftwPlans do
                yield! Text.call $"w->plans[{number}] = {call.Head}" call.Tail
            if not fftwPlans.IsEmpty then
                yield! Text.block $"for (int i = 0; i < {fftwPlans.Length}; i++)" (giveUpIf "!w->plans[i]")
            "return w;"
        ]

    let destroy =
        Text.routine "void problem_destroy" [ "problem_workspace *w" ] [
            yield! Text.block "if (!w)" [ "return;" ]
            if not fftwPlans.IsEmpty then
                yield!
                    Text.block "if (w->plans[i])" [ "fftw_destroy_plan(w->plans[i]);" ]
                    |> Text.block $"for (int i = 0; i < {fftwPlans.Length}; i++)"
            "free(w->memory);"
            "free(w);"
        ]

    let set =
        let layout (node: Node) (starts: int64[]) =
            $"""{{{node.Count}, {starts[0]}, {if node.IsReal then "-1" else string starts[1]}}}"""
        let layouts = Array.append (Array.map2 layout parameters places.ParameterStarts) [| "{0, 0, -1}" |]
        Text.routine "int problem_set" [ "problem_workspace *w"; "int parameter"; "const double *re"; "const double *im" ] [
            yield! (Text.table "static const struct { ptrdiff_t count, re, im; } places[]" layouts).Split '\n'
            yield!
                Text.block $"if (parameter < 0 || parameter >= {parameters.Length} || (im && places[parameter].im < 0))" [
                    "return -1;"
                ]
            yield!
                Text.block "for (ptrdiff_t i = 0; i < places[parameter].count; i++)" [
                    "w->parameters[places[parameter].re + i] = re[i];"
                    yield! Text.block "if (places[parameter].im >= 0)" [ "w->parameters[places[parameter].im + i] = im ? im[i] : 0.0;" ]
                ]
            "memset(w->is_prepared, 0, sizeof w->is_prepared);"
            "return 0;"
        ]

    let functions = [
        if definitions.TapeRegisters > 0 then
            String.concat "\n" (Scalars.tapeRunner definitions)
        yield! definitions.Texts
        for lines in [ create; destroy; set ] do
            String.concat "\n" lines
    ]

    let support = Support.usedBy functions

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
        String.concat "\n\n" [ String.concat "\n" includes; yield! support; String.concat "\n" structure; yield! functions ]

    member _.UsesFftw: bool = not fftwPlans.IsEmpty
    member _.UsesBlas: bool = support |> List.exists _.Contains("<cblas.h>")

    /// The memory that an evaluation uses beside its vectors, the parameters and what is prepared from them.
    member _.WorkspaceBytes: int64 =
        regions |> List.sumBy (fun (name, length, _) -> if name = "parameters" || name = "data" then 0L else 8L * length)
