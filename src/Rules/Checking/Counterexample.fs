namespace Termwise.Rules

open Termwise.Core

/// A case in which a rule is wrong, as text in the language.
[<NoComparison>]
type Counterexample = {
    Reason: string
    /// Each name with its value.
    Values: (string * string)[]
    Left: string
    Right: string
    /// A model whose objective would be 0 if the sides agreed.
    Model: string
}

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Counterexample =
    let private array (value: Tensor) : string =
        match Draft.constant value with
        | Draft.Uniform _ as filled when value.Count > 12 -> Printer.expression filled
        | _ -> Spelling.tensor value

    let private spelt (assigned: Assigned) : string =
        let subscript (cut: Cut) =
            match cut with
            | At index -> Index index
            | Stride(first, count, step) ->
                let stop = first + (count - 1) * step + sign step
                Range(Some first, (if stop < 0 then None else Some stop), (if step = 1 then None else Some step))
        match assigned with
        | Assigned.Operand(_, value) -> array value
        | Assigned.Attr(Attr.Numbers numbers) -> Spelling.list (List.map Spelling.number numbers)
        | Assigned.Attr(Attr.Cuts cuts) -> Spelling.subscripts (List.map subscript cuts)
        | Assigned.Attr _ -> ""

    /// A slope as a model can state it without the rule in question.
    let private centralDifference (position: int) (node: Node) : Node =
        let x = node.Operands
        let at (step: float) =
            Node.make node.Op (Array.updateAt position (Draft.add x[position] (Draft.number step)) x)
        Draft.multiply (Draft.number 500000.0) (Draft.subtract (at 1e-6) (at -1e-6))

    let private model (kind: RuleKind) (failure: Failure) : string =
        let left =
            match kind with
            | RuleKind.Derivative position -> centralDifference position (fst failure.Left)
            | _ -> fst failure.Left
        let norm (node: Node) = Node.call (Reduce(Reductions.norm, [])) Attr.Absent [| node |]
        let gap =
            match failure.Right with
            | Some(right, _) when right.IsScalar || left.IsScalar || right.Shape = left.Shape ->
                Draft.subtract left right
            | Some(right, _) -> Draft.subtract (norm left) (norm right)
            | None -> left
        // The model must run without the file that is at fault.
        let opened = Build.run (Calls.openOnly (_.Op >> FunctionReader.IsUsers) [| norm gap |])
        Printer.modelWith (fun input -> Some(spelt failure.Case[Op.name input.Op])) opened[0] false [||]

    let describe (claim: Claim) (isReversed: bool) (failure: Failure) : Counterexample =
        let value (tensor: Tensor) = (array tensor).Replace("(0 / 0)", "NaN")
        let label (name: string) =
            if claim.Pinned.ContainsKey name then
                RulePrinter.pattern (Pattern.Number claim.Pinned[name])
            else
                name
        {
            Reason = (if isReversed then "with its sides exchanged, " else "") + failure.Reason
            Values = [| for KeyValue(name, assigned) in failure.Case -> label name, spelt assigned |]
            Left = value (snd failure.Left)
            Right = failure.Right |> Option.map (snd >> value) |> Option.defaultValue "ill-formed"
            Model = model claim.Kind failure
        }
