namespace Termwise.Core

open System.Collections.Generic

/// What a pass does at each node: the normalising steps, then the rules.
[<NoComparison; NoEquality>]
type Stage = { Normalise: Node -> Node; Rules: RuleIndex; Journal: Journal }

/// A node on its way to normal form: first its operands, then whatever it turns into.
[<Sealed>]
type private Frame(node: Node, operands: Node[]) =
    member _.Node: Node = node
    member _.Operands: Node[] = operands
    member val Visited: int = 0 with get, set
    member val Successor: Node voption = ValueNone with get, set
    member val Rule: Rule option = None with get, set

/// Rewrites from the leaves up until nothing applies, on a stack of its own, and remembers its results.
///
/// A sum inside a sum is flattened only where nothing else uses it. Flattening shared ones would repeat their work,
/// and take quadratic time on a running total. `isSettled` tells nodes that are known to be in normal form.
[<Sealed>]
type Rewriter(stage: Stage, isShared: Node -> bool, isSettled: Node -> bool) =
    /// Wider results are flattened by the next pass, from the top, where that takes linear time.
    static let widestResplice = 16
    let results = NodeMap<Node>()
    let inherited = NodeMap<bool>()
    let active = NodeMap<bool>()
    let frames = Stack<Frame>()
    let mutable fuel = 0L
    let mutable loop: (Rule list * string) option = None

    let resultOf (node: Node) = NodeMap.orSelf results node

    let shares (node: Node) = isShared node || inherited[node]

    let flatOperands (node: Node) =
        let splices (operand: Node) =
            Rewriter.Splices(node, operand, shares)
            && (operand.Operands.Length <= widestResplice || not (NodeMap.has results operand))
        if not (Array.exists splices node.Operands) then
            node.Operands
        else
            let flat, pending = List<Node>(), Stack<Node>(node.Operands)
            while pending.Count > 0 do
                let operand = pending.Pop()
                if splices operand then Array.iter pending.Push operand.Operands else flat.Add operand
            flat.Reverse()
            flat.ToArray()

    let rulesOf (frames: seq<Frame>) = frames |> Seq.choose _.Rule |> Seq.rev |> List.ofSeq

    let visit (node: Node) =
        if active[node] then
            let above = frames |> Seq.takeWhile (fun frame -> not (obj.ReferenceEquals(frame.Node, node))) |> Seq.length
            loop <- Some(rulesOf (Seq.take (above + 1) frames), "goes round in a cycle")
        elif not (NodeMap.has results node || isSettled node) then
            let frame = Frame(node, flatOperands node)
            active[node] <- true
            frames.Push frame
            fuel <- fuel - 1L - int64 frame.Operands.Length
            if fuel < 0L then
                // What grows without end is all over the stack; what merely led there is on it once or twice.
                let counted = rulesOf frames |> List.countBy _.Name
                let often =
                    counted
                    |> List.filter (fun (_, times) -> 8 * times >= (counted |> List.map snd |> List.max))
                    |> List.map fst
                let rules = rulesOf frames |> List.filter (fun rule -> List.contains rule.Name often)
                if not rules.IsEmpty then
                    loop <- Some(rules, "grows without end")

    let finish (result: Node) =
        let frame = frames.Pop()
        active[frame.Node] <- false
        results[frame.Node] <- result

    /// The draft that a node turns into now that its operands are done.
    let step (frame: Frame) : Node voption =
        let rebuilt = Node.withOperands (Array.map resultOf frame.Operands) frame.Node
        let normal = stage.Normalise rebuilt
        if not (obj.ReferenceEquals(normal, frame.Node)) then
            ValueSome normal
        else
            match Firing.first stage.Journal stage.Rules normal with
            | Some(rule, draft) ->
                frame.Rule <- Some rule
                ValueSome draft
            | None -> ValueNone

    /// Works until the stack is empty or its top turns into a draft.
    let rec advance () : Node voption =
        if frames.Count = 0 || loop.IsSome then
            ValueNone
        else
            let frame = frames.Peek()
            if frame.Visited < frame.Operands.Length then
                frame.Visited <- frame.Visited + 1
                visit frame.Operands[frame.Visited - 1]
                advance ()
            else
                match (if frame.Successor.IsSome then ValueNone else step frame) with
                | ValueSome draft -> ValueSome draft
                | ValueNone ->
                    finish (frame.Successor |> ValueOption.map resultOf |> ValueOption.defaultValue frame.Node)
                    advance ()

    let follow (successor: Node) =
        let frame = frames.Peek()
        if obj.ReferenceEquals(successor, frame.Node) && frame.Rule.IsNone then
            finish successor
        else
            frame.Successor <- ValueSome successor
            if shares frame.Node then
                inherited[successor] <- true
            visit successor

    /// Whether an operand's own operands belong in the node. A number times one factor costs nothing to take apart.
    static member Splices(node: Node, operand: Node, isShared: Node -> bool) : bool =
        match node.Op, operand.Op with
        | Arithmetic Add, Arithmetic Add -> not (isShared operand)
        | Arithmetic Multiply, Arithmetic Multiply ->
            operand.Operands.Length = 2 && operand.Operands[0].Op.IsConstant || not (isShared operand)
        | _ -> false

    /// The normal forms of interned nodes. If rules loop or use up the fuel, they are set aside and it starts again.
    member rewriter.Run(roots: Node[], allowance: int64) : Build<Node[]> =
        build {
            let undo = stage.Journal.Checkpoint()
            fuel <- allowance
            for root in roots do
                if loop.IsNone then
                    visit root
                let draft = ref (advance ())
                while draft.Value.IsSome do
                    let! successor = Build.intern draft.Value.Value
                    follow successor
                    draft.Value <- advance ()
            match loop with
            | None -> return Array.map resultOf roots
            | Some(rules, fault) ->
                undo ()
                stage.Journal.Stop(rules, fault)
                loop <- None
                results.Clear()
                active.Clear()
                frames.Clear()
                return! rewriter.Run(roots, allowance)
        }

module Rewriting =
    /// Passes after the first only flatten what has stopped being shared, and what that lays open.
    [<Literal>]
    let private MostPasses = 16

    /// The work that one pass may do on a graph of this many nodes and edges.
    let fuel (size: int) : int64 = 20_000L + 60L * int64 size

    /// Rewrites interned roots until nothing in the stage applies.
    let toFixpoint (stage: Stage) (roots: Node[]) : Build<Node[]> =
        let rec pass (done': int) (roots: Node[]) =
            let uses, nodes = Graph.census roots
            let isShared (node: Node) = uses[node] > 1
            let canFlatten (node: Node) =
                node.Operands |> Array.exists (fun operand -> Rewriter.Splices(node, operand, isShared))
            build {
                if done' = MostPasses || done' > 0 && not (Seq.exists canFlatten nodes) then
                    return roots
                else
                    let! rewritten =
                        Rewriter(stage, isShared, fun _ -> false)
                            .Run(roots, fuel (nodes |> Seq.sumBy (fun node -> 1 + uses[node])))
                    return! pass (done' + 1) rewritten
            }
        pass 0 roots

    let private asWritten (stages: RuleIndex list) (journal: Journal) (drafts: Node[]) : Build<Node[]> =
        build {
            let! interned = Build.internAll drafts
            let roots = ref interned
            for rules in stages |> List.filter (fun rules -> not rules.IsEmpty) do
                let! rewritten =
                    toFixpoint { Normalise = Normal.asWritten; Rules = rules; Journal = journal } roots.Value
                roots.Value <- rewritten
            return roots.Value
        }

    let stabilise (book: RuleBook) (journal: Journal) (drafts: Node[]) : Build<Node[]> =
        asWritten book.Stabilising journal drafts

    /// Stabilisers and users' rules on the graph as it was written, and then every directed rule.
    let simplify (book: RuleBook) (journal: Journal) (drafts: Node[]) : Build<Node[]> =
        build {
            let! roots = asWritten (book.Stabilising @ [ book.Own ]) journal drafts
            return! toFixpoint { Normalise = Normal.full; Rules = book.Always; Journal = journal } roots
        }
