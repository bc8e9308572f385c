namespace Termwise.Core

open System.Collections.Generic

/// What a pass does at each node: the normalising steps, which are told what is shared, then the rules.
[<NoComparison; NoEquality>]
type Stage = { Normalise: (Node -> bool) -> Node -> Node; Rules: RuleIndex }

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
/// A sum inside a sum is flattened only where that changes no bit and nothing else uses it. Flattening shared ones
/// would repeat their work, and take quadratic time on a running total.
/// `isSettled` tells nodes that are known to be in normal form.
[<Sealed>]
type Rewriter(stage: Stage, isShared: Node -> bool, isSettled: Node -> bool) =
    /// Wider results are flattened by the next pass, from the top, where that takes linear time.
    static let widestResplice = 16
    let results = NodeMap<Node>()
    let inherited = NodeMap<bool>()
    let active = NodeMap<bool>()
    let frames = Stack<Frame>()
    let mutable fuel = 0L
    let mutable journal = Journal.start false
    let mutable loop: (Rule list * Runaway) option = None

    let resultOf (node: Node) = NodeMap.orSelf results node

    let shares (node: Node) = isShared node || inherited[node]

    let flatOperands (node: Node) =
        let isOpaque (operand: Node) =
            shares operand || operand.Operands.Length > widestResplice && NodeMap.has results operand
        if (Rewriter.Spliced(node, isOpaque)).IsNone then
            node.Operands
        elif node.Op.IsGather then
            let flat, pending = List<Node>(), Stack<Node>(node.Operands)
            while pending.Count > 0 do
                let operand = pending.Pop()
                if operand.Op.IsGather && not (isOpaque operand) then
                    Array.iter pending.Push operand.Operands
                else
                    flat.Add operand
            flat.Reverse()
            flat.ToArray()
        else
            let later = Stack<Node[]>()
            let rec first (group: Node) =
                match Rewriter.Spliced(group, isOpaque) with
                | ValueSome position ->
                    later.Push(Array.removeAt position group.Operands)
                    first group.Operands[position]
                | ValueNone -> group.Operands
            later.Push(first node)
            Array.concat later

    let rulesOf (frames: seq<Frame>) = frames |> Seq.choose _.Rule |> Seq.rev |> List.ofSeq

    let visit (node: Node) =
        if active[node] then
            let above = frames |> Seq.takeWhile (fun frame -> not (obj.ReferenceEquals(frame.Node, node))) |> Seq.length
            loop <- Some(rulesOf (Seq.take (above + 1) frames), Runaway.Cycle)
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
                    loop <- Some(rules, Runaway.Growth)

    let finish (result: Node) =
        let frame = frames.Pop()
        active[frame.Node] <- false
        results[frame.Node] <- result

    /// The draft that a node turns into now that its operands are done.
    let step (frame: Frame) : Node voption =
        let rebuilt = Node.withOperands (Array.map resultOf frame.Operands) frame.Node
        let normal = stage.Normalise shares rebuilt
        if not (obj.ReferenceEquals(normal, frame.Node)) then
            ValueSome normal
        else
            let firing = Firing(normal, shares, journal)
            let fired = firing.First stage.Rules
            journal <- firing.Journal
            match fired with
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

    /// The position of an operand whose own operands belong in the node: any in a gathering, and else one of the two
    /// that are combined first. A number stays in front of the product that it scales.
    static member Spliced(node: Node, isShared: Node -> bool) : int voption =
        let x = node.Operands
        let rec from (position: int) (last: int) =
            if position > last then
                ValueNone
            elif x[position].Op.IsArithmetic && x[position].Op = node.Op && not (isShared x[position]) then
                ValueSome position
            else
                from (position + 1) last
        match node.Op with
        | Arithmetic(Add Order.Free) -> from 0 (x.Length - 1)
        | Arithmetic(Add Order.Written) -> from 0 1
        | Arithmetic Multiply when not (x[0].Op.IsConstant || x[1].Op.IsConstant) -> from 0 1
        | _ -> ValueNone

    /// The normal forms of interned nodes. If rules loop or use up the fuel, they are set aside and it starts again.
    member rewriter.Run(roots: Node[], allowance: int64) : Build<Node[]> =
        build {
            let! before = Build.journal
            journal <- before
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
            | None ->
                do! Build.note (fun _ -> journal)
                return Array.map resultOf roots
            | Some(rules, fault) ->
                do! Build.note (fun _ -> journal |> Journal.withFirings before |> Journal.stop rules fault)
                loop <- None
                results.Clear()
                active.Clear()
                frames.Clear()
                return! rewriter.Run(roots, allowance)
        }

module Rewriting =
    /// Passes after the first are for the groups that have stopped being shared, and what that lays open.
    [<Literal>]
    let private MostPasses = 16

    /// The work that one pass may do on a graph of this many nodes and edges.
    let fuel (size: int) : int64 = 20_000L + 60L * int64 size

    /// Rewrites interned roots until nothing in the stage applies.
    let toFixpoint (stage: Stage) (roots: Node[]) : Build<Node[]> =
        let rec pass (done': int) (wasShared: Node -> bool) (roots: Node[]) =
            let hasOpened (isShared: Node -> bool) (node: Node) =
                let isFreed (operand: Node) =
                    Chain.Head operand = Chain.Head node && wasShared operand && not (isShared operand)
                Rewriter.Spliced(node, isShared).IsSome
                || (node.Op.IsAdd || Chain.IsProduct node) && Array.exists isFreed node.Operands
            build {
                let! census = Build.census roots
                if done' = MostPasses || done' > 0 && not (Array.exists (hasOpened census.IsShared) census.Nodes) then
                    return roots
                else
                    let! rewritten = Rewriter(stage, census.IsShared, fun _ -> false).Run(roots, fuel census.Size)
                    return! pass (done' + 1) census.IsShared rewritten
            }
        pass 0 (fun _ -> false) roots

    let private inStages (stages: RuleIndex list) (drafts: Node[]) : Build<Node[]> =
        build {
            let! interned = Build.internAll drafts
            let roots = ref interned
            for rules in stages |> List.filter (fun rules -> not rules.IsEmpty) do
                let! rewritten = toFixpoint { Normalise = Normal.asWritten; Rules = rules } roots.Value
                roots.Value <- rewritten
            return roots.Value
        }

    let stabilise (book: RuleBook) : Node[] -> Build<Node[]> = Recurrences.throughout (inStages book.Stabilising)

    /// Stabilisers and users' rules on the graph as it was written.
    let asWritten (book: RuleBook) : Node[] -> Build<Node[]> = inStages (book.Stabilising @ [ book.Own ])

    /// Those, and then every directed rule.
    let simplify (book: RuleBook) : Node[] -> Build<Node[]> =
        Recurrences.throughout (fun drafts ->
            build.Bind(asWritten book drafts, toFixpoint { Normalise = Normal.full; Rules = book.Always }))

    /// Opens calls in simplified roots, and lets the rules see each level of their bodies.
    let openCalls (book: RuleBook) (opens: Node -> bool) (roots: Node[]) : Build<Node[]> =
        Calls.openWith (fun level -> simplify (book.Below level)) opens roots
