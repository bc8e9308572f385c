namespace Termwise.Core

open System
open Termwise.Core.Draft

/// A match in progress. A check waits for the end because it may need names that are bound later.
[<NoComparison; NoEquality>]
type private Attempt = { Bindings: Bindings; Checks: (Bindings -> bool) list }

/// Finds the ways in which a pattern matches a node, by backtracking, with sums and products in any order.
/// It gives up after a number of steps that is linear in the node's width.
[<Sealed>]
type Matcher(width: int) =
    let mutable steps = 4000 + 200 * width

    /// Groups of operands and their numbers are drafts, so reference equality is not enough.
    static let rec alike (a: Node) (b: Node) =
        Node.sameContent a b
        || a.Hash = b.Hash
           && a.Op = b.Op
           && a.Operands.Length = b.Operands.Length
           && Array.forall2 alike a.Operands b.Operands

    static let bind (name: string) (binding: Binding) (attempt: Attempt) = {
        attempt with
            Bindings = (name, binding) :: attempt.Bindings
    }

    static let later (check: Bindings -> bool) (attempt: Attempt) = { attempt with Checks = check :: attempt.Checks }

    static let attribute (pattern: AttributePattern) (node: Node) (attempt: Attempt) =
        let agrees (bindings: Bindings) =
            Op.resolve node.Op (Bindings.attribute bindings pattern) (Array.last node.Operands).Shape = node.Op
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

    /// The text `a - 2 * c` and `a - 3` are both of the form `a - b`, though their signs went into the numbers.
    static let factors (patterns: Pattern list) (node: Node) =
        let all = if node.Op.IsMultiply then node.Operands else [| node |]
        match patterns, all[0] with
        | Pattern.Number sign :: _, Number value when
            sign = -Numerics.Complex.One && value < 0.0 && (value <> -1.0 || all.Length = 1)
            ->
            Array.append [| number -1.0; filled Real all[0].Shape (Numerics.Complex(-value, 0.0)) |] all[1..]
        | _ -> all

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
            | ValueSome(Binding.Operand bound) -> alike bound node && next attempt
            | _ -> next (bind name (Binding.Operand node) attempt)
        | Pattern.Number wanted ->
            match node with
            | Uniform value -> value = wanted && next attempt
            | _ -> false
        | Pattern.Table _
        | Pattern.Count _
        | Pattern.Rank _ ->
            node.IsConstant
            && next (attempt |> later (fun bindings -> alike (Bindings.instantiate bindings pattern) node))
        | Pattern.Operation(Arithmetic Multiply, _, patterns) when node.Op.IsMultiply || node.Op.IsConstant ->
            all Op.multiply patterns (factors patterns node) attempt next
        | Pattern.Operation(kind, _, _) when Op.head kind <> Op.head node.Op -> false
        | Pattern.Operation(Arithmetic Add, _, patterns) -> all Op.add patterns node.Operands attempt next
        | Pattern.Operation(_, written, patterns) ->
            patterns.Length = node.Operands.Length
            && match attribute written node attempt with
               | Some attempt -> inOrder patterns node.Operands 0 attempt next
               | None -> false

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
    and all (op: Op) (patterns: Pattern list) (operands: Node[]) (attempt: Attempt) (next: Attempt -> bool) : bool =
        let pool = Pool operands
        let rec assign (patterns: Pattern list) (attempt: Attempt) =
            let isOpen (pattern: Pattern) =
                match pattern with
                | Pattern.Name name -> (Bindings.tryFind name attempt.Bindings).IsNone
                | _ -> false
            match patterns with
            | [] -> pool.Free.Length = 0 && next attempt
            | [ last ] when isOpen last ->
                steps <- steps - operands.Length / 8
                match pool.Free with
                | [||] -> false
                | [| only |] -> one last only attempt next
                | several -> one last (Node.make op several) attempt next
            | first :: rest when isOpen first && not (List.forall isOpen rest) -> assign (rest @ [ first ]) attempt
            | first :: rest -> any op pool first 0 attempt (fun _ attempt -> assign rest attempt)
        operands.Length >= patterns.Length && assign patterns attempt

    /// Tries the free operands from `start` round. A name bound to a sum also matches its terms one by one.
    and any
        (op: Op)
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
        let rec from (tried: int) =
            steps <- steps - 1
            if tried = count || steps < 0 then
                false
            else
                let index = (first + tried) % count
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
                    alike part operand && pool.Take(position, fun () -> eachOf rest))
        from 0
        || match pattern with
           | Pattern.Name name ->
               match Bindings.tryFind name attempt.Bindings with
               | ValueSome(Binding.Operand bound) when
                   bound.Op = op && steps > 0 && bound.Operands.Length <= min 64 pool.Operands.Length
                   ->
                   eachOf (List.ofArray bound.Operands)
               | _ -> false
           | _ -> false

    let rec some
        (op: Op)
        (pool: Pool)
        (patterns: Pattern list)
        (start: int)
        (attempt: Attempt)
        (next: Attempt -> bool)
        : bool =
        match patterns with
        | [] -> next attempt
        | first :: rest ->
            any op pool first start attempt (fun position attempt -> some op pool rest position attempt next)

    let fresh = { Bindings = []; Checks = [] }

    static member Alike(a: Node, b: Node) : bool = alike a b

    /// Offers each match of the whole node to `found`, until that takes one.
    member _.Whole(pattern: Pattern, node: Node, found: Bindings -> bool) : bool = one pattern node fresh (finish found)

    /// Offers each match among some operands of a sum or product to `found`.
    /// The operands of a match that it takes stay taken, and the search goes on among the others.
    member _.Among(op: Op, patterns: Pattern list, pool: Pool, found: Bindings -> bool) : unit =
        let attemptAt (position: int) =
            let rest (attempt: Attempt) = some op pool patterns.Tail position attempt (finish found)
            if steps > 0 then
                pool.Take(position, fun () -> one patterns.Head pool.Operands[position] fresh rest) |> ignore
        match pool.Likely(patterns.Head, []) with
        | Some positions -> Seq.iter attemptAt positions
        | None ->
            for position in 0 .. pool.Operands.Length - 1 do
                attemptAt position
