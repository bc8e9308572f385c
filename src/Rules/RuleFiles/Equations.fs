/// What a `function` statement says, and what follows from that for its calls.
module internal Termwise.Rules.Equations

open System.Collections.Generic
open Termwise.Core

let private refuse (mention: Mention) (reason: string) : unit = raise (MistakeException(mention.Position, reason))

/// The argument that stands for a list, if one does.
let private listOf (statement: FunctionStatement) (mentions: List<Mention>) : string option =
    let last = (Array.last statement.Arguments).Word
    for mention in mentions do
        match mention.Role with
        | Role.Slice -> refuse mention "a function's slices are written with numbers, as in x[1:]"
        | Role.Numbers when mention.Word <> last || statement.Arguments.Length = 1 ->
            refuse mention "only a function's last argument can stand for a list, after at least one operand"
        | Role.Numbers
        | Role.Operand -> ()
    if mentions.Exists _.Role.IsNumbers then Some last else None

let read (reader: PatternReader) (statement: FunctionStatement) : Equation =
    let known = List(statement.Arguments |> Array.map _.Word)
    let checkName (mention: Mention) =
        match mention.Word with
        | name when known.Contains name -> ()
        | name when statement.Body.Locals |> Array.exists (fun (local, _) -> local.Word = name) ->
            refuse mention $"'{name}' is used before its value is given"
        | name -> refuse mention $"'{name}' is no argument of '{statement.Name}'{Suggestion.hint name known}"
    let ofKnownNames (read: Syntax -> 'T) (syntax: Syntax) =
        let first, result = reader.Mentions.Count, read syntax
        reader.Mentions |> Seq.skip first |> Seq.iter checkName
        result
    let guard = statement.Condition |> Option.map (fst >> ofKnownNames reader.Guard)
    let locals = [
        for name, syntax in statement.Body.Locals do
            name.Word, ofKnownNames reader.Pattern syntax
            known.Add name.Word
    ]
    let result = ofKnownNames reader.Pattern statement.Body.Result
    {
        List = listOf statement reader.Mentions
        Locals = locals
        Result = result
        Guard = defaultArg guard Guard.Always
        Condition = statement.Condition |> Option.fold (fun _ -> snd) ""
    }

/// Every part of the result and of the local names' values.
let parts (equation: Equation) : Pattern list =
    equation.Result :: List.map snd equation.Locals |> List.collect Pattern.parts

/// The sort of list that a call takes: that of the first operator which is given it.
let takes (equation: Equation) : Takes =
    let sortOf (part: Pattern) =
        match part with
        | Pattern.Operation(kind, AttributePattern.Name _, _) -> Some(Op.takes kind)
        | _ -> None
    match parts equation |> List.tryPick sortOf with
    | _ when equation.List.IsNone -> Takes.Nothing
    | Some Takes.Axes -> Takes.Axes
    | Some(Takes.Axis | Takes.Parts) -> Takes.Axis
    | _ -> Takes.Amounts

/// The result must also depend on every operand, or it would not have the shape that they have together.
let isPointwise (operands: string list) (equation: Equation) : bool =
    let sources (known: Map<string, Set<string>>) (pattern: Pattern) =
        Rewrite.mentions pattern |> List.map (fun name -> known[name]) |> Set.unionMany
    let withLocal (known: Map<string, Set<string>>) (name: string, local: Pattern) =
        known.Add(name, sources known local)
    let given = Map [ for name in operands -> name, Set.singleton name ]
    equation.List.IsNone
    && List.forall Pattern.isPointwise (equation.Result :: List.map snd equation.Locals)
    && sources (List.fold withLocal given equation.Locals) equation.Result = Set operands
