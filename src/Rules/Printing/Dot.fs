/// Draws graphs in Graphviz's DOT language.
module Termwise.Rules.Dot

open System
open System.Collections.Generic
open System.Text
open Termwise.Core

/// Graphviz reads entities as well as backslashes in a label.
let private quoted (lines: string list) : string =
    let escape (c: char) =
        match c with
        | '"'
        | '\\' -> "\\" + string c
        | '&' -> "&amp;"
        | _ -> if Char.IsControl c then " " else string c
    "\"" + String.Join("\\n", lines |> List.map (String.collect escape)) + "\""

let private title (node: Node) : string =
    match node.Op with
    | Constant(value, element, _) -> Spelling.scalar element value
    | Table _ -> Printer.brief node 40
    | Move(_, Attr.Cuts cuts) -> Op.name node.Op + " " + Spelling.cuts (Array.last node.Operands).Shape cuts
    | op when node.Operands.Length = 0 -> Op.name op
    | op -> String.Join(" ", Op.name op :: Option.toList (Spelling.attribute node))

let private style (node: Node) : string =
    match node.Op with
    | Variable _ -> ", shape=box, style=filled, fillcolor=lightblue"
    | Parameter _ -> ", shape=box, style=filled, fillcolor=lightgrey"
    | _ when node.Operands.Length = 0 -> ", shape=plaintext"
    | _ -> if node.IsFixed then ", style=dashed" else ""

/// One box a node, with arrows from operands to results and from each root to its label.
let graph (labels: string[]) (drafts: Node[]) : string =
    let roots = Build.run (Build.internAll drafts)
    let text, numbers = StringBuilder "digraph termwise {\n", Dictionary<Node, string>()
    let line (statement: string) = text.Append("  ").Append(statement).Append(";\n") |> ignore
    for node in Graph.postOrder roots do
        numbers[node] <- "n" + string numbers.Count
        let lines = if node.IsScalar && node.IsReal then [ title node ] else [ title node; Spelling.typeOf node ]
        line (numbers[node] + " [label=" + quoted lines + style node + "]")
        let isOrdered = node.Operands.Length > 1 && not (node.Op.IsAdd || node.Op.IsMultiply)
        for position, operand in Array.indexed node.Operands do
            line (numbers[operand] + " -> " + numbers[node] + (if isOrdered then $" [label={position + 1}]" else ""))
    for position, root in Array.indexed roots do
        line $"r{position} [label={quoted [ labels[position] ]}, shape=box, style=bold]"
        line $"{numbers[root]} -> r{position}"
    text.Append("}\n").ToString()
