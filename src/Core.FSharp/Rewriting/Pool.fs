namespace Termwise.Core

open System.Collections.Generic

/// The operands of a sum or product while a pattern's operands are assigned to them.
/// A wide pool indexes them, so that finding a term's partner does not mean trying every other term.
[<Sealed>]
type Pool(operands: Node[]) =
    static let narrow = 16
    static let indexedLevels = 5
    let taken = Array.zeroCreate<bool> operands.Length
    let history = List<int>()

    static let indexBy (keys: Node -> ('Key -> unit) -> unit) (operands: Node[]) =
        let index = Dictionary<'Key, List<int>>()
        operands
        |> Array.iteri (fun position operand ->
            keys operand (fun key ->
                match index.TryGetValue key with
                | true, positions ->
                    if positions[positions.Count - 1] <> position then
                        positions.Add position
                | _ -> index[key] <- List [ position ]))
        index

    static let rec descendants (levels: int) (node: Node) (visit: Node -> unit) =
        if not node.Op.IsConstant then
            visit node
            if levels > 0 then
                for operand in node.Operands do
                    descendants (if node.Operands.Length > narrow then 0 else levels - 1) operand visit

    let byHead = lazy indexBy (fun operand add -> add (Chain.Head operand)) operands
    let byDescendant = lazy indexBy (descendants indexedLevels) operands

    /// A part that is the same node however the whole was grouped.
    static let rec ungrouped (levels: int) (node: Node) =
        if levels > 0 && (node.Op.IsAdd || node.Op.IsMultiply || node.Op.IsDivide || Divisor.isDivisor node) then
            ungrouped (levels - 1) (node.Operands |> Array.findBack (fun operand -> not operand.IsConstant))
        else
            node

    /// A node that every match of the pattern holds.
    static let rec anchor (levels: int) (bindings: Bindings) (pattern: Pattern) : Node option =
        match pattern with
        | Pattern.Name name ->
            match Bindings.tryFind name bindings with
            | ValueSome(Binding.Operand node) when not node.IsConstant -> Some(ungrouped 2 node)
            | _ -> None
        | _ when levels > 1 -> Rewrite.operands pattern |> List.tryPick (anchor (levels - 1) bindings)
        | _ -> None

    static let lookUp (index: Dictionary<'Key, List<int>>) (key: 'Key) =
        match index.TryGetValue key with
        | true, positions -> positions
        | _ -> List()

    member _.Operands: Node[] = operands

    /// The positions that are taken, in the order in which they were.
    member _.Taken: List<int> = history

    member _.IsTaken(position: int) : bool = taken[position]

    /// Takes a free position and goes on. The position stays taken only if `next` succeeds.
    member _.Take(position: int, next: unit -> bool) : bool =
        if not taken[position] then
            taken[position] <- true
            history.Add position
            if not (next ()) then
                taken[position] <- false
                history.RemoveAt(history.Count - 1)
            taken[position]
        else
            false

    /// The rising positions of the operands that might match, or None for all of them.
    member _.Likely(pattern: Pattern, bindings: Bindings) : List<int> option =
        if operands.Length <= narrow then
            None
        else
            match anchor indexedLevels bindings pattern with
            | Some node -> Some(lookUp byDescendant.Value node)
            | None when Rewrite.isNegatedName pattern -> None
            | None -> Rewrite.head pattern |> Option.map (lookUp byHead.Value)
