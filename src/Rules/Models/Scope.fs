namespace Termwise.Rules

open System.Collections.Generic
open Termwise.Core

/// A `def`. Its body sees the names and the functions that were declared before `Declared`.
[<NoComparison; ReferenceEquality>]
type internal Def = { Arguments: string[]; Body: Body; Declared: int }

/// The names, or the functions, that a model has declared so far.
[<Sealed>]
type internal Scope<'T>(source: Source) =
    let entries = Dictionary<string, int * (unit -> 'T) option>()

    member _.Names: seq<string> = entries.Keys

    /// Declares a name whose meaning is worked out at each use. If `read` meets a mistake, later uses of the name
    /// add no mistakes of their own.
    member _.DeclareLate(name: string, offset: int, read: unit -> (unit -> 'T)) : unit =
        match entries.TryGetValue name with
        | true, (first, _) ->
            raise (MistakeException(offset, $"'{name}' is already declared, on line {source.LineAt first}"))
        | _ ->
            let mutable made = None
            try
                made <- Some(read ())
            finally
                entries[name] <- (offset, made)

    /// The same for a meaning that is worked out now.
    member scope.Declare(name: string, offset: int, meaning: unit -> 'T) : unit =
        let read () =
            let made = meaning ()
            fun () -> made
        scope.DeclareLate(name, offset, read)

    /// Whether a name was declared before an offset.
    member _.Has(name: string, before: int) : bool =
        match entries.TryGetValue name with
        | true, (offset, None) when offset < before -> raise ConsequenceException
        | true, (offset, _) -> offset < before
        | _ -> false

    /// What a name means, if it was declared before an offset.
    member scope.TryFind(name: string, before: int) : 'T option =
        if scope.Has(name, before) then
            snd entries[name] |> Option.map (fun meaning -> meaning ())
        else
            None

/// The results of the calls of `def`s, so that a call made twice is expanded once.
[<Sealed>]
type internal Expansions() =
    /// Equal drafts need not be one object. Those that take long to compare count as different.
    static let alike (a: Node) (b: Node) =
        let pending = Stack<Node * Node>([| a, b |])
        let mutable steps = 256
        while pending.Count > 0 && steps > 0 do
            let a, b = pending.Pop()
            if not (obj.ReferenceEquals(a, b)) then
                if a.Hash = b.Hash && a.Op = b.Op && a.Operands.Length = b.Operands.Length then
                    steps <- steps - 1 - a.Operands.Length
                    Array.iter2 (fun x y -> pending.Push(x, y)) a.Operands b.Operands
                else
                    steps <- 0
        steps > 0

    let results = Dictionary<uint64, Def * Node[] * Node>()

    member _.Result(definition: Def, arguments: Node[], expand: unit -> Node) : Node =
        let key =
            arguments
            |> Array.fold (fun hash argument -> ContentHash.mix hash argument.Hash) (uint64 definition.Declared)
        match results.TryGetValue key with
        | true, (called, given, result) when called = definition && Array.forall2 alike given arguments -> result
        | _ ->
            let result = expand ()
            results[key] <- (definition, arguments, result)
            result
