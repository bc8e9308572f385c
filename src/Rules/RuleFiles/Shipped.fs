/// The rules of `rules.d`, which the build embeds in this assembly.
module Termwise.Rules.Shipped

open System
open System.IO
open Termwise.Core

/// The files, in name order.
let sources () : Source[] =
    let assembly = typeof<Source>.Assembly
    let read (name: string) =
        use reader = new StreamReader(assembly.GetManifestResourceStream name)
        Source(name, reader.ReadToEnd())
    let names = assembly.GetManifestResourceNames() |> Array.filter _.EndsWith(".rule", StringComparison.Ordinal)
    Array.Sort(names, StringComparer.Ordinal)
    Array.map read names

let private parsed: Lazy<Rule[]> = lazy RuleFile.parseAs true (sources ())

let private sorted: Lazy<RuleBook> = lazy RuleFile.book parsed.Value

/// Nobody writes to this array.
let rules () : Rule[] = parsed.Value

/// The names of released rules that are shipped no longer. A program may still ask to do without them.
let retired: string[] = [| "negated-sum"; "reversed-difference" |]

let book () : RuleBook = sorted.Value
