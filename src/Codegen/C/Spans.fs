namespace Termwise.Codegen.C

open Termwise.Codegen

/// The positions `From` up to `To` of an axis, through which the C variable `Counter` runs.
type internal Span = { Counter: string; From: int; To: int }

/// What runs come to within a span: a plain sum where one of them covers it, and else a chain of conditions.
module internal Span =
    let private within (span: Span) (runs: Run[]) : Run list =
        runs |> Array.filter (fun run -> run.First < span.To && span.From < run.End) |> List.ofArray

    let private limits (span: Span) (run: Run) : string list = [
        if run.First > span.From then
            $"{span.Counter} >= {run.First}"
        if run.End < span.To then
            $"{span.Counter} < {run.End}"
    ]

    /// Whether every position has a value, or none has.
    let settled (span: Span) (runs: Run[]) : bool option =
        match within span runs |> List.sumBy (fun run -> min run.End span.To - max run.First span.From) with
        | 0 -> Some false
        | covered when covered = span.To - span.From -> Some true
        | _ -> None

    /// Holds at the positions that have a value.
    let condition (span: Span) (runs: Run[]) : string =
        match within span runs |> List.map (limits span >> String.concat " && ") with
        | [ only ] -> only
        | several -> "((" + String.concat ") || (" several + "))"

    /// The runs' value. In a hole it is 0, which is in every array, so that a read there is harmless.
    let index (span: Span) (runs: Run[]) : (string * int64) list =
        let terms (run: Run) = [ span.Counter, int64 run.Step; "", int64 run.Start - int64 run.Step * int64 run.First ]
        let rec chain (span: Span) (runs: Run list) =
            match runs with
            | [] -> "0"
            | run :: _ when (limits span run).IsEmpty -> Text.affine (terms run)
            | run :: later ->
                let rest = if run.First > span.From then span else { span with From = run.End }
                String.concat " && " (limits span run) + $" ? {Text.affine (terms run)} : {chain rest later}"
        match within span runs with
        | [] -> []
        | [ run ] when span.To = span.From + 1 -> [ "", int64 (Coordinate.valueAt span.From run) ]
        | [ run ] when (limits span run).IsEmpty -> terms run
        | several -> [ $"({chain span several})", 1L ]
