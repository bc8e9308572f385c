/// The operators that `rules.d` defines. They belong to the language, whatever rules are in use.
module Termwise.Rules.Prelude

open System.IO
open Termwise.Core

[<Literal>]
let internal File = "rules.d/00-prelude.rule"

/// A file of `rules.d`, which the build embeds in this assembly.
let internal embedded (name: string) : Source =
    use reader = new StreamReader(typeof<Source>.Assembly.GetManifestResourceStream name)
    Source(name, reader.ReadToEnd())

let private defined: Lazy<Function[]> =
    lazy
        (let mistakes = Mistakes()
         let statements = Statements mistakes
         statements.Read(embedded File)
         let functions = FunctionReader(mistakes, true, Vocabulary.Kernel, statements.Functions).Functions()
         mistakes.RaiseIfAny()
         functions)

let private language: Lazy<Vocabulary> = lazy Vocabulary.Kernel.With defined.Value

/// Nobody writes to this array.
let functions () : Function[] = defined.Value

/// Every operator of the language.
let vocabulary () : Vocabulary = language.Value
