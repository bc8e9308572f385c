/// The type `problem_workspace`, and the functions that make one, free it and give it parameters.
module internal Termwise.Codegen.C.Workspace

open Termwise.Core

/// A region's name, its length in doubles, and what it is for.
type Stretch = string * int64 * string

let structure (regions: Stretch list) (fftwPlans: string list list) (entries: int) : string list = [
    "struct problem_workspace {"
    "    void *memory;"
    for name, _, purpose in regions do
        $"    double *{name}; /* {purpose} */"
    if not fftwPlans.IsEmpty then
        $"    fftw_plan plans[{fftwPlans.Length}];"
    $"    char is_prepared[{entries}];"
    "};"
]

/// Each of `fftwPlans` is the name of a planner, and then its arguments.
let create (regions: Stretch list) (fftwPlans: string list list) : string list =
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

let destroy (fftwPlans: string list list) : string list =
    Text.routine "void problem_destroy" [ "problem_workspace *w" ] [
        yield! Text.block "if (!w)" [ "return;" ]
        if not fftwPlans.IsEmpty then
            yield!
                Text.block "if (w->plans[i])" [ "fftw_destroy_plan(w->plans[i]);" ]
                |> Text.block $"for (int i = 0; i < {fftwPlans.Length}; i++)"
        "free(w->memory);"
        "free(w);"
    ]

let set (parameters: Node[]) (places: Places) : string list =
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
                yield!
                    Text.block "if (places[parameter].im >= 0)" [
                        "w->parameters[places[parameter].im + i] = im ? im[i] : 0.0;"
                    ]
            ]
        "memset(w->is_prepared, 0, sizeof w->is_prepared);"
        "return 0;"
    ]
