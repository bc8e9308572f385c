namespace Termwise.Rules

open System
open System.Collections.Generic
open Termwise.Core

/// Expressions as text: a `let` line for each shared part, and then the roots.
[<NoComparison>]
type Printed = { Lets: string[]; Roots: string[] }

/// Prints graphs in the language. What it prints reads back as the same nodes.
module Printer =
    /// A part deeper than this gets a `let` line, which keeps both the writer and the parser off a deep stack.
    [<Literal>]
    let private Deepest = 24

    /// Gives each input a name that the language allows, and each shared or deep part a new one.
    let private naming (order: Node[]) (uses: NodeMap<int>) : Dictionary<Node, string> =
        let names, depths = Dictionary<Node, string>(), Dictionary<Node, int>()
        let isInput (node: Node) = node.Op.IsVariable || node.Op.IsParameter
        let taken = HashSet<string>(order |> Seq.filter isInput |> Seq.map (fun node -> Op.name node.Op))
        let counter = ref 0
        let rec fresh (stem: string) =
            counter.Value <- counter.Value + 1
            let name = stem + string counter.Value
            if taken.Contains name then fresh stem else name
        for node in order do
            let depth = node.Operands |> Array.fold (fun deepest operand -> max deepest (depths[operand] + 1)) 0
            if isInput node then
                let name = Op.name node.Op
                names[node] <- if Letters.isName name && name <> "inf" then name else fresh "input"
            elif not node.Op.IsConstant && uses[node] > 1 || depth >= Deepest then
                names[node] <- fresh "t"
            depths[node] <- if names.ContainsKey node then 0 else depth
        names

    /// The inputs with their names, and the text.
    let private print (drafts: Node[]) : (Node * string)[] * Printed =
        let roots = Build.run (Build.internAll drafts)
        let order = Graph.postOrder roots
        let names = naming order (Graph.uses roots)
        let nameOf (node: Node) = if names.ContainsKey node then Some names[node] else None
        let writer = Writer(nameOf, Int32.MaxValue, Int32.MaxValue)
        let inputs, parts =
            order
            |> Array.filter names.ContainsKey
            |> Array.partition (fun node -> node.Op.IsVariable || node.Op.IsParameter)
        let lets = parts |> Array.map (fun node -> "let " + names[node] + " = " + writer.Write node)
        let texts = roots |> Array.map (fun root -> nameOf root |> Option.defaultWith (fun () -> writer.Write root))
        inputs |> Array.map (fun node -> node, names[node]), { Lets = lets; Roots = texts }

    let roots (drafts: Node[]) : Printed = snd (print drafts)

    /// The `let` lines, if any, and then the expression.
    let expression (draft: Node) : string =
        let printed = roots [| draft |]
        String.Join("\n", Array.append printed.Lets printed.Roots)

    /// One line for a message, cut short with `…`. It takes no longer on a huge graph.
    let brief (draft: Node) (mostCharacters: int) : string =
        Writer((fun _ -> None), Deepest, mostCharacters).Write draft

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
