/// A schedule as a C function that runs its phases, items, stages and blocks in order on one thread.
module internal Termwise.Codegen.C.Schedules

open Termwise.Codegen

/// Compilers slow down on a function of more lines than this.
[<Literal>]
let private LongestFunction = 300

/// More scalar statements than this are a function of their own.
[<Literal>]
let private FewStatements = 8

/// Runs of neighbours that agree in a key.
let private runsBy (key: 'T -> bool) (items: 'T[]) : 'T list list =
    let prepend (item: 'T) (later: 'T list list) =
        match later with
        | run :: rest when key run.Head = key item -> (item :: run) :: rest
        | _ -> [ item ] :: later
    Array.foldBack prepend items []

let private clear (setting: Setting) (step: Step) (count: string) : string list =
    let target = step.Writes[0].Access
    let place = setting.Places[target.Buffer]
    if step.Extents.Length = 0 then
        [ $"{place.Region}[{place.Offset}] = 0.0;" ]
    else
        Text.call "fill" [
            Setting.pointer setting target (Setting.denseStart setting step)
            Setting.elements setting step count
            "0.0"
        ]

/// `vectors` are the type and the name of each of the caller's vectors.
[<Sealed>]
type Writer(definitions: Definitions, whole: Setting, plan: Plan, vectors: (string * string) list) =
    let splits = [
        for step in Schedule.steps plan.Evaluate do
            match step.Work with
            | Work.Pass(_, split) -> split
            | _ -> ()
    ]

    let defineScan: Scanning -> string =
        Scans.define definitions whole (fun setting body vectors ->
            Writer(definitions, setting, body, vectors).Statements)

    /// Makes some lines a function, and gives its call.
    let outline (kind: string) (lines: string list) : string list =
        let used = ("problem_workspace *", "w") :: vectors |> List.filter (snd >> Text.mentions lines)
        let write (name: string) =
            Text.routine $"static void {name}" [ for kind, name in used -> kind + name ] lines
        Text.call (definitions.Share(kind, write)) (List.map snd used)

    let scalars (nest: Nest) : string list =
        match Scalars.statements whole nest with
        | lines when lines.Length > FewStatements -> outline "scalars" lines
        | lines when lines.Length > nest.Writes.Length -> [ "{"; yield! Text.indent lines; "}" ]
        | lines -> lines

    let call (setting: Setting) (stage: Stage) (part: Part) : string list =
        Termwise.Core.Interruption.Check 256
        let step, stop = part.Step, Setting.stop setting stage.Rows part.Step
        let count = if setting.Block = 0 then string (Setting.rows setting step) else $"{stop} - first"
        match step.Work with
        | Work.Loop(body, results) ->
            let nest = Nest.ofLoop setting.Axis step body results
            if step.Extents.Length = 0 then scalars nest else Loop(setting, part, nest).Call(definitions, stop)
        | Work.Clear -> clear setting step count
        | Work.Product -> Products.call setting step false count
        | Work.BlockProduct depthFirst -> Products.call setting step depthFirst count
        | Work.Transform transform -> Transforms.whole definitions setting step transform count
        | Work.Pass(kind, split) -> Transforms.pass definitions setting step kind split count
        | Work.Reorder(itemLength, sources) -> Transforms.reorder setting (List.distinct splits) step itemLength sources
        | Work.Call procedure -> Procedures.call definitions defineScan setting step procedure

    let inBlock (setting: Setting) (stage: Stage) (part: Part) : string list =
        let lines, rows = call setting stage part, Setting.rows setting part.Step
        let border (from: string) (upTo: string) = Text.block $"for (ptrdiff_t row = {from}; row < {upTo}; row++)" lines
        if part.Before + part.After = 0 then
            if rows < stage.Rows then Text.block $"if (first < {rows})" lines else lines
        else
            [
                if part.Before > 0 then
                    yield! border $"first - {part.Before}" "first"
                if rows < stage.Rows then
                    yield! border $"later(first, earlier(end, {rows}))" $"end + {part.After}"
                elif part.After > 0 then
                    yield! border "end" $"end + {part.After}"
            ]

    /// A stage as pieces, between which a function may be cut.
    let pieces (isTaped: bool) (axis: int) (stage: Stage) : string list list =
        let setting = { whole with Axis = axis; Block = stage.Block }
        if stage.Totals.Length > 0 then
            invalidOp "C runs a stage as one task, which needs no totals."
        if stage.Rows > 0 then
            let lines = stage.Parts |> List.ofArray |> List.collect (inBlock setting stage)
            [
                Text.block $"for (ptrdiff_t first = 0; first < {stage.Rows}; first += {stage.Block})" [
                    $"const ptrdiff_t end = earlier(first + {stage.Block}, {stage.Rows});"
                    yield! lines
                ]
            ]
        else
            runsBy (fun (part: Part) -> isTaped && part.Step.Work.IsLoop && part.Step.Extents.Length = 0) stage.Parts
            |> List.collect (fun run ->
                match run |> List.choose (fun part -> if isTaped then Scalars.tryNest part.Step else None) with
                | [] -> List.map (call setting stage) run
                | nests -> [ Scalars.tape definitions setting nests ])

    member _.Statements(schedule: Schedule) : string list =
        let scalarCount (step: Step) =
            match step.Work with
            | Work.Loop(body, _) when step.Extents.Length = 0 -> body.Length + step.Writes.Length
            | _ -> 0
        let isTaped = Array.sumBy scalarCount (Schedule.steps schedule) > whole.Target.MostScalars
        let ofPhase (phase: Phase) =
            match phase.Stages |> List.ofArray |> List.collect (pieces isTaped (min phase.Items 1)) with
            | all when phase.Items = 0 -> all
            | all -> [ Text.block $"for (ptrdiff_t item = 0; item < {phase.Items}; item++)" (List.concat all) ]
        match schedule.Phases |> List.ofArray |> List.collect ofPhase with
        | all when List.sumBy List.length all <= LongestFunction -> List.concat all
        | all -> all |> List.chunkBySize (LongestFunction / 4) |> List.collect (List.concat >> outline "steps")
