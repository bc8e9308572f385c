namespace Termwise.Core

open System.Collections.Generic

/// A place in the step of a recurrence, known by its node in one step and in the step before.
[<Sealed; AllowNullLiteral>]
type internal Slot(index: int, node: Node, earlier: Node) =
    member _.Index: int = index
    member _.Node: Node = node
    member _.Earlier: Node = earlier
    /// Empty for an input or a part of the state.
    member val Operands: Slot[] = [||] with get, set
    /// For a part of the state, the slot whose value it was in the step before.
    member val Source: Slot = null with get, set

/// One step of a recurrence that was written out.
[<NoComparison; NoEquality>]
type internal Stencil = {
    /// Each before its operands.
    Work: Slot[]
    State: Slot[]
    /// What does not come from the state, once for each use.
    Inputs: Slot[]
}

/// Finds what a long chain repeats.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Stencil =
    [<Literal>]
    let private MostSlots = 4000

    [<Literal>]
    let private LargestState = 1024

    /// A loop passes its adjoint through every step and input. Where a choice had dropped one, that could be 0 · NaN.
    let rec private canRepeat (node: Node) : bool =
        match node.Op with
        | Arithmetic(Min | Max | Piecewise _)
        | Scan _ -> false
        | Call _ -> Array.forall canRepeat (Calls.between node.Operands node.Body)
        | op -> not op.IsExternal

    let private haveOneType (a: Node) (b: Node) : bool = a.Element = b.Element && a.Shape = b.Shape

    let private haveOneOperator (a: Node) (b: Node) : bool = a.Operands.Length = b.Operands.Length && a.Op = b.Op

    /// The step that ends in `last`, where `before` ends the step before it. Both are walked down together, deepest
    /// first, as far as nodes that have already been met as those of the step before: they are the state.
    let tryOfTwo (last: Node) (before: Node) : Stencil option =
        let work, state, inputs = List<Slot>(), List<Slot>(), List<Slot>()
        let known, laterOf, pending =
            Dictionary<Node * Node, Slot>(), Dictionary<Node, Slot>(), PriorityQueue<Slot, int>()
        let slotOf (node: Node) (earlier: Node) =
            let isChained = node.Depth > earlier.Depth && node.IsFixed = last.IsFixed
            // Formulas stay whole, for the stabilisers to see.
            let isFormula =
                node <> earlier
                && node.Depth = earlier.Depth
                && Op.isPointwise node.Op
                && haveOneOperator node earlier
            let fresh = Slot(known.Count + inputs.Count, node, earlier)
            if not (isChained || isFormula) then
                inputs.Add fresh
                fresh
            else
                if known.TryAdd((node, earlier), fresh) then
                    pending.Enqueue(fresh, -node.Depth)
                    if isChained then
                        laterOf.TryAdd(earlier, fresh) |> ignore
                known[(node, earlier)]
        let top = slotOf last before
        let mutable fits = true
        while fits && pending.Count > 0 do
            let slot = pending.Dequeue()
            if laterOf.ContainsKey slot.Node then
                slot.Source <- laterOf[slot.Node]
                state.Add slot
                fits <- haveOneType slot.Node slot.Source.Node
            elif
                known.Count + inputs.Count < MostSlots
                && haveOneOperator slot.Node slot.Earlier
                && canRepeat slot.Node
            then
                slot.Operands <- Array.map2 slotOf slot.Node.Operands slot.Earlier.Operands
                work.Add slot
            else
                fits <- false
        let isOneArray =
            state |> Seq.sumBy (fun slot -> int64 slot.Node.Count) <= LargestState
            && state.TrueForAll(fun slot -> slot.Node.Element = last.Element)
        if fits && isOneArray && state.Exists(fun slot -> slot.Source = top) then
            Some { Work = work.ToArray(); State = state.ToArray(); Inputs = inputs.ToArray() }
        else
            None

    /// The node in each slot of the step that gives these values of the state, if that is a step like the others.
    let private tryMatch (stencil: Stencil) (results: Node[]) : Node[] option =
        let found = Array.zeroCreate<Node>(stencil.Work.Length + stencil.State.Length + stencil.Inputs.Length)
        let binds (slot: Slot) (node: Node) =
            if isNull (box found[slot.Index]) then
                found[slot.Index] <- node
            found[slot.Index] = node && haveOneType node slot.Node
        let follows (slot: Slot) =
            let node = found[slot.Index]
            haveOneOperator node slot.Node && Array.forall2 binds slot.Operands node.Operands
        Interruption.Check()
        if
            Array.forall2 (fun (slot: Slot) -> binds slot.Source) stencil.State results
            && Array.forall follows stencil.Work
        then
            Some found
        else
            None

    /// All steps up to the stencil's own, in order, each as the node in every slot.
    let steps (stencil: Stencil) : Node[][] =
        let before (step: Node[]) = step, stencil.State |> Array.map (fun slot -> step[slot.Index])
        stencil.State
        |> Array.map _.Source.Node
        |> Array.unfold (tryMatch stencil >> Option.map before)
        |> Array.rev
