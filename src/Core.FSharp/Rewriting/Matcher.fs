namespace Termwise.Core

open System
open Termwise.Core.Draft

/// A match in progress. A check waits for the end because it may need names that are bound later.
[<NoComparison; NoEquality>]
type private Attempt = { Bindings: Bindings; Checks: (Bindings -> bool) list }

/// Finds the ways in which a pattern matches a node, by backtracking, with sums and products in any order
/// and any grouping that the rule has a licence for.
/// It gives up after a number of steps that is linear in the node's width.
[<Sealed>]
type Matcher(licence: Licence, isShared: Node -> bool, width: int) =
    /// A rule that may not regroup looks among this many operands for the partner of one.
    static let nearby = 16
    let mutable steps = 4000 + 200 * width

    let regroups (node: Node) = if node.Op.IsAdd then licence.Sums || node.Op.IsGather else licence.Products

    let afford (work: int) =
        steps <- steps - work
        steps > 0

    let areSame (a: Node) (b: Node) =
        if licence.Sums && licence.Products then
            Sight.areRegrouped isShared afford 4 a b
        else
            Node.alike a b

    static let bind (name: string) (binding: Binding) (attempt: Attempt) = {
        attempt with
            Bindings = (name, binding) :: attempt.Bindings
    }

    static let later (check: Bindings -> bool) (attempt: Attempt) = { attempt with Checks = check :: attempt.Checks }

    static let attribute (pattern: AttributePattern) (node: Node) (attempt: Attempt) =
        let agrees (bindings: Bindings) =
            Op.resolve node.Op (Bindings.attribute bindings pattern) node.Operands = node.Op
        match pattern with
        | AttributePattern.Given Attr.Absent when (Op.attribute node.Op).IsAbsent -> Some attempt
        | AttributePattern.Given Attr.Absent -> if agrees [] then Some attempt else None
        | AttributePattern.Name name ->
            match Bindings.tryFind name attempt.Bindings with
            | ValueSome(Binding.Attr bound) -> if bound = Op.attribute node.Op then Some attempt else None
            | _ -> Some(bind name (Binding.Attr(Op.attribute node.Op)) attempt)
        | AttributePattern.Entries entries ->
            match Op.attribute node.Op with
            | Attr.Numbers numbers when numbers.Length = entries.Length ->
                let bindEntry (attempt: Attempt) (entry: Pattern) (value: float) =
                    match entry with
                    | Pattern.Name name when (Bindings.tryFind name attempt.Bindings).IsNone ->
                        bind name (Binding.Operand(number value)) attempt
                    | _ -> attempt
                Some(List.fold2 bindEntry attempt entries numbers |> later agrees)
            | _ -> None
        | _ -> Some(later agrees attempt)

    let seenBy (patterns: Pattern list) (chain: Chain) =
        let wantsNumber = licence.Numbers && patterns.Head.IsNumber && not chain.Root.Op.IsAdd
        if wantsNumber then Sight.withOneNumber isShared chain else chain

    /// A sum, a product or a negative number, as a pattern's operands are to be found in it.
    let tryChain (patterns: Pattern list) (node: Node) =
        let wantsSign = patterns.Head = Pattern.Number -Numerics.Complex.One && not node.Op.IsAdd
        if not node.Op.IsConstant then
            let chain = seenBy patterns (Chain(node, isShared))
            Some(if wantsSign then Sight.withSign isShared chain else chain)
        elif wantsSign && Sight.isNegative node then
            Some(Sight.negation isShared (negate node))
        else
            None

    let finish (found: Bindings -> bool) (attempt: Attempt) =
        let passes =
            try
                attempt.Checks |> List.forall (fun check -> check attempt.Bindings)
            with :? IllFormedException ->
                false
        passes && found attempt.Bindings

    let rec one (pattern: Pattern) (node: Node) (attempt: Attempt) (next: Attempt -> bool) : bool =
        steps <- steps - 1
        match pattern with
        | Pattern.Name name ->
            match Bindings.tryFind name attempt.Bindings with
            | ValueSome(Binding.Operand bound) -> areSame bound node && next attempt
            | _ -> next (bind name (Binding.Operand node) attempt)
        | Pattern.Number wanted ->
            match node with
            | Uniform value -> value = wanted && next attempt
            | _ -> false
        | Pattern.Table _
        | Pattern.Count _
        | Pattern.Rank _ ->
            node.IsConstant
            && next (attempt |> later (fun bindings -> Node.alike (Bindings.instantiate bindings pattern) node))
        | Pattern.Operation(kind, _, _) when
            Op.head kind <> Chain.Head node && not (kind.IsMultiply && node.Op.IsConstant)
            ->
            false
        | Pattern.Operation(Arithmetic(Add _ | Multiply), _, patterns) ->
            tryChain patterns node
            |> Option.exists (fun chain -> all patterns chain attempt next || halves patterns chain attempt next)
        | Pattern.Operation(kind, written, patterns) ->
            let node = Divisor.ofReciprocal node
            patterns.Length = node.Operands.Length
            && Op.covers kind node.Op
            && match attribute written node attempt with
               | Some attempt -> inOrder patterns node.Operands 0 attempt next
               | None -> false

    /// A pattern of two operands that may not regroup still matches the two sides of a chain's last operation.
    and halves (patterns: Pattern list) (chain: Chain) (attempt: Attempt) (next: Attempt -> bool) : bool =
        let eitherWay (sides: Node[]) =
            inOrder patterns sides 0 attempt next || inOrder (List.rev patterns) sides 0 attempt next
        patterns.Length = 2
        && chain.Operands.Length > 2
        && not (regroups chain.Root)
        && eitherWay (Sight.halves chain)

    and inOrder
        (patterns: Pattern list)
        (operands: Node[])
        (position: int)
        (attempt: Attempt)
        (next: Attempt -> bool)
        : bool =
        match patterns with
        | [] -> next attempt
        | pattern :: rest ->
            one pattern operands[position] attempt (fun attempt -> inOrder rest operands (position + 1) attempt next)

    /// Below the root every operand must be matched, and the last bare name takes what the others leave.
    and all (patterns: Pattern list) (chain: Chain) (attempt: Attempt) (next: Attempt -> bool) : bool =
        let operands = chain.Operands
        let pool = Pool operands
        let rec assign (patterns: Pattern list) (attempt: Attempt) =
            let isOpen (pattern: Pattern) =
                match pattern with
                | Pattern.Name name -> (Bindings.tryFind name attempt.Bindings).IsNone
                | _ -> false
            match patterns with
            | [] -> pool.Taken.Count = operands.Length && next attempt
            | [ last ] when isOpen last ->
                steps <- steps - operands.Length / 8
                let rest (position: int) = if pool.IsTaken position then None else Some operands[position]
                pool.Taken.Count < operands.Length
                && (regroups chain.Root
                    || chain.CanSetApart([| 0 .. operands.Length - 1 |] |> Array.filter (pool.IsTaken >> not)))
                && one last (chain.With rest) attempt next
            | first :: rest when isOpen first && not (List.forall isOpen rest) -> assign (rest @ [ first ]) attempt
            | first :: rest -> any chain pool first 0 attempt (fun _ attempt -> assign rest attempt)
        operands.Length >= patterns.Length && assign patterns attempt

    /// Tries the free operands, those nearest to `start` first. A name bound to a sum also matches its terms one by one.
    and any
        (chain: Chain)
        (pool: Pool)
        (pattern: Pattern)
        (start: int)
        (attempt: Attempt)
        (next: int -> Attempt -> bool)
        : bool =
        let likely = pool.Likely(pattern, attempt.Bindings)
        let count, first =
            match likely with
            | Some positions -> positions.Count, (let found = positions.BinarySearch start in max found ~~~found)
            | None -> pool.Operands.Length, start
        let most = if regroups chain.Root || pool.Taken.Count = 0 then count else min count nearby
        let rec from (tried: int) =
            steps <- steps - 1
            if tried = most || steps < 0 then
                false
            else
                let index = (first + count + (if tried % 2 = 0 then tried / 2 else -(tried + 1) / 2)) % count
                let position =
                    match likely with
                    | Some positions -> positions[index]
                    | None -> index
                pool.Take(position, fun () -> one pattern pool.Operands[position] attempt (next position))
                || from (tried + 1)
        let rec eachOf (parts: Node list) =
            match parts with
            | [] -> next start attempt
            | part :: rest ->
                steps <- steps - pool.Operands.Length / 8
                pool.Operands
                |> Seq.indexed
                |> Seq.exists (fun (position, operand) ->
                    areSame part operand && pool.Take(position, fun () -> eachOf rest))
        from 0
        || match pattern with
           | Pattern.Name name ->
               match Bindings.tryFind name attempt.Bindings with
               | ValueSome(Binding.Operand bound) when
                   regroups chain.Root && steps > 0 && Chain.Head bound = Chain.Head chain.Root
                   ->
                   let parts = Chain(bound, isShared).Operands
                   parts.Length <= min 64 pool.Operands.Length && eachOf (List.ofArray parts)
               | _ -> false
           | _ -> false

    let rec some
        (chain: Chain)
        (pool: Pool)
        (patterns: Pattern list)
        (start: int)
        (attempt: Attempt)
        (next: Attempt -> bool)
        : bool =
        match patterns with
        | [] -> next attempt
        | first :: rest ->
            any chain pool first start attempt (fun position attempt -> some chain pool rest position attempt next)

    let fresh = { Bindings = []; Checks = [] }

    member _.AsSeenBy(patterns: Pattern list, chain: Chain) : Chain = seenBy patterns chain

    /// Offers each match of the whole node to `found`, until that takes one.
    member _.Whole(pattern: Pattern, node: Node, found: Bindings -> bool) : bool = one pattern node fresh (finish found)

    /// Offers each match among some operands of a chain to `found`, with their positions.
    /// The operands of a match that it takes stay taken, and the search goes on among the others.
    member _.Among(patterns: Pattern list, chain: Chain, found: int[] -> Bindings -> bool) : unit =
        let pool = Pool chain.Operands
        let attemptAt (position: int) =
            let earlier = pool.Taken.Count
            let gathered (attempt: Attempt) =
                let positions = pool.Taken.GetRange(earlier, pool.Taken.Count - earlier).ToArray()
                (regroups chain.Root || chain.CanGather positions) && finish (found positions) attempt
            let rest (attempt: Attempt) = some chain pool patterns.Tail position attempt gathered
            if steps > 0 then
                pool.Take(position, fun () -> one patterns.Head pool.Operands[position] fresh rest) |> ignore
        match pool.Likely(patterns.Head, []) with
        | Some positions -> Seq.iter attemptAt positions
        | None ->
            for position in 0 .. pool.Operands.Length - 1 do
                attemptAt position
