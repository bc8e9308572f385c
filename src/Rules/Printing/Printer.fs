namespace Termwise.Rules

open System
open System.Collections.Generic
open Termwise.Core

/// Expressions as text: a `def` line for each loop's body, a `let` line for each shared part, and then the roots.
[<NoComparison>]
type Printed = { Lets: string[]; Roots: string[] }

/// Prints graphs in the language. What it prints reads back as the same nodes.
module Printer =
    /// A part deeper than this gets a `let` line, which keeps both the writer and the parser off a deep stack.
    [<Literal>]
    let private Deepest = 24

    /// Gives each input a name that the language allows, and each shared or deep part a new one.
    let private naming (roots: Node[]) : Dictionary<Node, string> =
        let census = Census roots
        let names, depths = Dictionary<Node, string>(), Dictionary<Node, int>()
        let isInput (node: Node) = node.Op.IsVariable || node.Op.IsParameter
        let taken = HashSet<string>(census.Nodes |> Seq.filter isInput |> Seq.map (fun node -> Op.name node.Op))
        let counter = ref 0
        let rec fresh (stem: string) =
            counter.Value <- counter.Value + 1
            let name = stem + string counter.Value
            if taken.Contains name then fresh stem else name
        for node in census.Nodes do
            let depth = node.Operands |> Array.fold (fun deepest operand -> max deepest (depths[operand] + 1)) 0
            if isInput node then
                let name = Op.name node.Op
                // The parts of a sparse matrix have a dot in their names.
                let plain = name.Replace('.', '_')
                let isFree = Letters.isName plain && plain <> "inf" && (plain = name || taken.Add plain)
                names[node] <- if isFree then plain else fresh "input"
            elif not node.Op.IsConstant && census.IsShared node || depth >= Deepest then
                names[node] <- fresh "t"
            depths[node] <- if names.ContainsKey node then 0 else depth
        names

    /// The text of each interned root, and `name = text` for each part that has a name.
    let private written
        (stepOf: Recurrence -> string)
        (names: Dictionary<Node, string>)
        (roots: Node[])
        : string[] * string[] =
        let nameOf (node: Node) = if names.ContainsKey node then Some names[node] else None
        let writer = Writer(nameOf, stepOf, Int32.MaxValue, Int32.MaxValue)
        let isPart (node: Node) = names.ContainsKey node && not (node.Op.IsVariable || node.Op.IsParameter)
        let parts =
            Graph.postOrder roots
            |> Array.filter isPart
            |> Array.map (fun node -> names[node] + " = " + writer.Write node)
        roots |> Array.map (fun root -> nameOf root |> Option.defaultWith (fun () -> writer.Write root)), parts

    /// The `def` of a loop's body. Its arguments are the state, the index and the loop's other operands.
    let private definition (stepOf: Recurrence -> string) (loop: Recurrence) : string =
        let body = Build.run (Build.internAll [| loop.Next |])
        let names, row = naming body, (if loop.IsBackward then $"[{loop.Steps - 1} - k]" else "[k]")
        for leaf in Graph.inputs body do
            let position = Placeholder.position leaf
            names[leaf] <- if position = 0 then "s" else $"a{position}" + (if loop.IsRow[position] then row else "")
        let results, parts = written stepOf names body
        let arguments =
            String.Join(", ", "s" :: "k" :: [ for position in 1 .. loop.Leaves.Length - 1 -> $"a{position}" ])
        $"def {stepOf loop}({arguments}) = {results[0]}"
        + (if parts.Length = 0 then "" else "\n    where " + String.Join(", ", parts))

    /// The inputs with their names, and the text.
    let private print (drafts: Node[]) : (Node * string)[] * Printed =
        let roots = Build.run (Build.internAll drafts)
        let steps = Dictionary<Recurrence, string>()
        for node in Recurrence.withBodies roots do
            match node.Op with
            | Scan loop -> steps.TryAdd(loop, $"step{steps.Count + 1}") |> ignore
            | _ -> ()
        let names, stepOf = naming roots, fun (loop: Recurrence) -> steps[loop]
        let texts, parts = written stepOf names roots
        let lines = Array.append [| for loop in steps.Keys -> definition stepOf loop |] (Array.map ((+) "let ") parts)
        Graph.inputs roots |> Array.map (fun node -> node, names[node]), { Lets = lines; Roots = texts }

    let roots (drafts: Node[]) : Printed = snd (print drafts)

    /// The `let` lines, if any, and then the expression.
    let expression (draft: Node) : string =
        let printed = roots [| draft |]
        String.Join("\n", Array.append printed.Lets printed.Roots)

    /// One line for a message, cut short with `…`. It takes no longer on a huge graph.
    let brief (draft: Node) (mostCharacters: int) : string =
        Writer((fun _ -> None), (fun _ -> "…"), Deepest, mostCharacters).Write draft

    /// A whole model. `valueOf` gives the text of an input's value, if it is to have one.
    let modelWith
        (valueOf: Node -> string option)
        (objective: Node)
        (maximize: bool)
        (constraints: Relationship[])
        : string =
        let inputs, printed =
            print [|
                objective
                for each in constraints do
                    yield! [| each.Left; each.Right |]
            |]
        let declaration (input: Node, name: string) =
            let value = valueOf input |> Option.map ((+) " = ") |> Option.defaultValue ""
            (if input.Op.IsVariable then "variable " else "parameter ")
            + name
            + ": "
            + Spelling.typeOf input
            + value
        let labels = HashSet<string>()
        let line (index: int) (each: Relationship) =
            let label =
                if not (isNull each.Name) && Letters.isName each.Name && labels.Add each.Name then
                    each.Name + ": "
                else
                    ""
            let relation = [| "<="; ">="; "==" |][int each.Relation]
            $"subject to {label}{printed.Roots[2 * index + 1]} {relation} {printed.Roots[2 * index + 2]}"
        let goal = (if maximize then "maximize " else "minimize ") + printed.Roots[0]
        String.Join(
            "\n",
            Array.concat [ Array.map declaration inputs; printed.Lets; [| goal |]; Array.mapi line constraints ]
        )

    /// A whole model, with no values.
    let model (objective: Node) (maximize: bool) (constraints: Relationship[]) : string =
        modelWith (fun _ -> None) objective maximize constraints
