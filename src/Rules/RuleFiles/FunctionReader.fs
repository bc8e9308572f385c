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

    let sizeOf (equation: Equation) =
        let ofPart (part: Pattern) =
            match part with
            | Pattern.Operation(Call(definition, _), _, _) -> sizes.GetValueOrDefault(definition, 1)
            | _ -> 1
        Equations.parts equation @ List.collect Pattern.parts (Guard.patterns equation.Guard)
        |> List.sumBy ofPart

    member private _.Define(statement: FunctionStatement, equation: Equation, narrow: Op option) : Function =
        let refuse (reason: string) = raise (MistakeException(statement.At, reason))
        let operands = [ for name in statement.Arguments -> name.Word ] |> List.except (Option.toList equation.List)
        let below = equation.Result :: List.map snd equation.Locals |> List.map Pattern.level |> List.max
        let heading = {
            Name = statement.Name
            Operands = operands
            Takes = Equations.takes equation
            Level = 1 + (if isShipped then below else max below usersLevel)
            IsPointwise = Equations.isPointwise operands equation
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
        let wide = Equations.read (PatternReader(self, id, true)) statement
        if extends statement then
            self.Define(statement, wide, Some(Op.narrow outer[statement.Name]))
        else
            match Equations.read (PatternReader(self, Op.narrow, true)) statement with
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
