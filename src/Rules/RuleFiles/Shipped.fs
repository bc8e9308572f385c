/// The rules of `rules.d`, which the build embeds in this assembly.
module Termwise.Rules.Shipped

open System
open Termwise.Core

/// The files that hold rules, in name order.
let sources () : Source[] =
    let isRules (name: string) = name.EndsWith(".rule", StringComparison.Ordinal) && name <> Prelude.File
    let names = typeof<Source>.Assembly.GetManifestResourceNames() |> Array.filter isRules
    Array.Sort(names, StringComparer.Ordinal)
    Array.map Prelude.embedded names

let private read: Lazy<RuleBook> = lazy RuleFile.readAs true (sources ())

let book () : RuleBook = read.Value

let rules () : Rule[] = Array.ofList (book ()).Rules

/// The names of released rules that are shipped no longer. A program may still ask to do without them.
let retired: string[] = [| "negated-sum"; "reversed-difference" |]
