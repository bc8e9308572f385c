namespace Termwise.Rules

open System
open System.Collections.Generic
open Termwise.Core

/// The operators that a text may name. Each hides those of its name in the vocabulary that it was added to.
[<Sealed>]
type Vocabulary private (kinds: Dictionary<string, Op>) =
    static let kindOf (definition: Definition) = Call(definition, Attr.Absent)

    static let adding (added: seq<Op>) (known: Dictionary<string, Op>) =
        let all = Dictionary known
        for kind in added do
            all[Op.head kind] <- kind
        all

    /// Symbols and slices have syntax of their own.
    static let isCalled (kind: Op) = Letters.isName (Op.head kind) && kind <> Signature.slice

    /// The operators that the kernel knows.
    static member val Kernel: Vocabulary =
        Vocabulary(Dictionary() |> adding (Operators.all @ List.map kindOf Definitions.all))

    member _.With(functions: seq<Function>) : Vocabulary =
        Vocabulary(kinds |> adding (Seq.map kindOf (Seq.cast functions)))

    /// The operator of a name or a symbol that is known to be there.
    member _.Item
        with get (head: string): Op = kinds[head]

    /// The operator that is called by this name.
    member _.TryFind(name: string) : Op option =
        match kinds.TryGetValue name with
        | true, kind when isCalled kind -> Some kind
        | _ -> None

    /// The same, or else an `IllFormedException`.
    member self.Find(name: string) : Op =
        self.TryFind name
        |> Option.defaultWith (fun () ->
            raise (IllFormedException $"unknown function '{name}'{Suggestion.hint name self.Names}"))

    member _.Names: seq<string> = kinds.Values |> Seq.filter isCalled |> Seq.map Op.head
