namespace Termwise.Rules

open System.Collections.Generic
open Termwise.Core

/// Gives `function` statements their meaning, each when it is first needed, so that their order does not matter.
/// They hide the operators of `outer`.
[<Sealed>]
type internal FunctionReader(mistakes: Mistakes, isShipped: bool, outer: Vocabulary, statements: seq<FunctionStatement>)
    =
    /// A call makes its whole body, with the bodies of the calls in that, so both depth and size are limited.
    static let mostNesting = 50
    static let mostParts = 20_000
    /// Users' functions are opened before any of the prelude's, so shipped rules can name what is in their bodies.
    static let usersLevel = 100

    let written = Dictionary<string, FunctionStatement>()
    let made = Dictionary<string, Function option>()
    let sizes = Dictionary<Definition, int>()
    let reading = Stack<string>()

    do
        for statement in statements do
            if not (written.TryAdd(statement.Name, statement)) then
                let first = Place(written[statement.Name].Source, written[statement.Name].At)
                mistakes.Add(
                    statement.Source,
                    statement.At,
                    $"there is already a function '{statement.Name}', at {first}"
                )

    /// In the prelude, `complex function` gives a real operator of the kernel its complex form, from there on.
    /// Elsewhere it replaces such a form.
    let extends (statement: FunctionStatement) =
        let hasForm (kind: Op) = kind.IsCall && not (Op.narrow kind).IsCall
        statement.IsComplex
        && (isShipped || statement.Name = "^" || outer.TryFind statement.Name |> Option.exists hasForm)

    static let patternsOf (equation: Equation) = equation.Result :: List.map snd equation.Locals

    /// Refuses a name that nothing defines or that has two roles, and gives the argument that stands for a list.
    static let listOf (statement: FunctionStatement) (mentions: List<Mention>) =
        let refuse (mention: Mention) (reason: string) = raise (MistakeException(mention.Position, reason))
        let last = (Array.last statement.Arguments).Word
        for mention in mentions do
            match mention.Role with
            | Role.Slice -> refuse mention "a function's slices are written with numbers, as in x[1:]"
            | Role.Numbers when mention.Word <> last || statement.Arguments.Length = 1 ->
                refuse mention "only a function's last argument can stand for a list, after at least one operand"
            | _ -> ()
        if mentions.Exists _.Role.IsNumbers then Some last else None

    /// The sort of list that a name stands for: that of the first operator which is given it.
    static let takesOf (equation: Equation) (name: string) =
        let sortOf (part: Pattern) =
            match part with
            | Pattern.Operation(kind, AttributePattern.Name given, _) when given = name -> Some(Op.takes kind)
            | _ -> None
        match patternsOf equation |> List.collect Pattern.parts |> List.tryPick sortOf with
        | Some Takes.Axes -> Takes.Axes
        | Some(Takes.Axis | Takes.Parts) -> Takes.Axis
        | _ -> Takes.Amounts

    static let isPointwise (equation: Equation) (operands: string list) =
        let sources (known: Map<string, Set<string>>) (pattern: Pattern) =
            Rewrite.mentions pattern |> List.map (fun name -> known[name]) |> Set.unionMany
        let start = Map [ for name in operands -> name, Set.singleton name ]
        equation.List.IsNone
        && List.forall Pattern.isPointwise (patternsOf equation)
        && (let known =
                equation.Locals
                |> List.fold (fun known (name, local) -> Map.add name (sources known local) known) start
            sources known equation.Result = Set operands)

    let sizeOf (equation: Equation) =
        let ofPart (part: Pattern) =
            match part with
            | Pattern.Operation(Call(definition, _), _, _) -> sizes.GetValueOrDefault(definition, 1)
            | _ -> 1
        patternsOf equation @ Guard.patterns equation.Guard
        |> List.collect Pattern.parts
        |> List.sumBy ofPart

    member private self.Equation(statement: FunctionStatement, restrict: Op -> Op) : Equation =
        let reader, known = PatternReader(self, restrict), List(statement.Arguments |> Array.map _.Word)
        let checked' (read: unit -> 'T) =
            let first, result = reader.Mentions.Count, read ()
            for mention in Seq.skip first reader.Mentions do
                if not (known.Contains mention.Word) then
                    let hint = Suggestion.hint mention.Word known
                    raise (
                        MistakeException(
                            mention.Position,
                            $"'{mention.Word}' is no argument of '{statement.Name}'{hint}"
                        )
                    )
            result
        let guard = checked' (fun () -> statement.Condition |> Option.map (fst >> reader.Guard))
        let locals = [
            for name, syntax in statement.Body.Locals do
                name.Word, checked' (fun () -> reader.Pattern syntax)
                known.Add name.Word
        ]
        let result = checked' (fun () -> reader.Pattern statement.Body.Result)
        {
            List = listOf statement reader.Mentions
            Locals = locals
            Result = result
            Guard = defaultArg guard Guard.Always
            Condition = statement.Condition |> Option.fold (fun _ -> snd) ""
        }

    member private _.Define(statement: FunctionStatement, equation: Equation, narrow: Op option) : Function =
        let refuse (reason: string) = raise (MistakeException(statement.At, reason))
        let operands = [ for name in statement.Arguments -> name.Word ] |> List.except (Option.toList equation.List)
        let below = patternsOf equation |> List.map Pattern.level |> List.max
        let heading = {
            Name = statement.Name
            Operands = operands
            Takes = equation.List |> Option.fold (fun _ -> takesOf equation) Takes.Nothing
            Level = 1 + (if isShipped then below else max below usersLevel)
            IsPointwise = isPointwise equation operands
            Extends = narrow
        }
        if heading.Level > usersLevel + mostNesting then
            refuse $"functions are nested too deeply: the limit is {mostNesting} levels"
        let defined = Function(heading, equation)
        sizes[defined] <- sizeOf equation
        if sizes[defined] > mostParts then
            refuse $"'{statement.Name}' expands to more than the limit of {mostParts} parts"
        defined

    /// A function whose body holds operators that were once real only is two: one with those, which is what a pattern
    /// means without `complex`, and one that extends it.
    member private self.Read(statement: FunctionStatement) : Function =
        if statement.Arguments.Length = 0 then
            raise (MistakeException(statement.At, "a function needs at least one argument"))
        let wide = self.Equation(statement, id)
        if extends statement then
            self.Define(statement, wide, Some(Op.narrow outer[statement.Name]))
        else
            match self.Equation(statement, Op.narrow) with
            | narrow when narrow = wide -> self.Define(statement, wide, None)
            | narrow -> self.Define(statement, wide, Some(Call(self.Define(statement, narrow, None), Attr.Absent)))

    member private self.TryMake(statement: FunctionStatement) : Function option =
        if not (made.ContainsKey statement.Name) then
            let result = ref None
            reading.Push statement.Name
            mistakes.Attempt(statement.Source, fun () -> result.Value <- Some(self.Read statement))
            made[reading.Pop()] <- result.Value
        made[statement.Name]

    member private self.Own(at: int, name: string) : Op option =
        let refuse (reason: string) = raise (MistakeException(at, reason))
        match written.TryGetValue name with
        | false, _ -> None
        | _, statement when extends statement && not (made.ContainsKey name) -> None
        | _ when reading.Count > 0 && reading.Peek() = name ->
            refuse $"'{name}' calls itself, and a function cannot be recursive"
        | _ when reading.Contains name ->
            refuse $"'{name}' calls itself through '{reading.Peek()}', and a function cannot be recursive"
        | _ when reading.Count > mostNesting ->
            refuse $"functions are nested too deeply: the limit is {mostNesting} levels"
        | _, statement ->
            match self.TryMake statement with
            | Some found -> Some(Call(found, Attr.Absent))
            | None -> raise ConsequenceException

    /// Whether an operator is a user's function.
    static member IsUsers(op: Op) : bool = Op.level op > usersLevel

    /// Those that have no mistake.
    member self.Functions() : Function[] = written.Values |> Seq.choose self.TryMake |> Array.ofSeq

    interface IOperators with
        member self.TryFind(at, name) = self.Own(at, name) |> Option.orElseWith (fun () -> outer.TryFind name)
        member self.Symbol(at, symbol) = self.Own(at, symbol) |> Option.defaultWith (fun () -> outer[symbol])
        member _.Names = Seq.append written.Keys outer.Names
