/// Looks an integrand up among the `integral` rules.
module internal Termwise.Core.Table

open Termwise.Core.Draft

/// A value that is not a constant is taken to be in general position: it equals nothing in particular.
let rec private holdsInGeneral (bindings: Bindings) (guard: Guard) : bool =
    let differ (a: Node) (b: Node) =
        let gap = subtract a b
        let values = lazy Interpreter.constant gap
        not gap.IsConstant
        || Seq.init gap.Count (fun k -> values.Value[k].Magnitude) |> Seq.forall (fun size -> size > 0.0)
    match guard with
    | Guard.Is(Property.Nonzero, a) -> differ (Bindings.instantiate bindings a) Formula.zero
    | Guard.Compare(Comparison.Unequal, a, b) ->
        differ (Bindings.instantiate bindings a) (Bindings.instantiate bindings b)
    | Guard.And(a, b) -> holdsInGeneral bindings a && holdsInGeneral bindings b
    | _ -> Bindings.holds bindings guard

/// The coefficients, lowest first, of a polynomial in `x` of degree 2 at most.
let rec quadratic (depends: Node -> bool) (x: Node) (node: Node) : Node list option =
    let at (k: int) (p: Node list) = List.tryItem k p |> Option.defaultValue Formula.zero
    let plus (p: Node list) (q: Node list) = List.init (max p.Length q.Length) (fun k -> add (at k p) (at k q))
    let times (p: Node list) (q: Node list) =
        List.init (p.Length + q.Length - 1) (fun k -> sum [| for j in 0..k -> multiply (at j p) (at (k - j) q) |])
    let ofAll (join: Node list -> Node list -> Node list) (parts: Node[]) =
        let bounded (p: Node list option) (q: Node list option) =
            Option.map2 join p q |> Option.filter (fun r -> r.Length <= 3)
        parts |> Array.map (quadratic depends x) |> Array.reduce bounded
    match node.Op, node.Operands with
    | _ when not (depends node) -> Some [ node ]
    | _ when obj.ReferenceEquals(node, x) -> Some [ Formula.zero; Formula.one ]
    | Arithmetic(Add _), parts -> ofAll plus parts
    | Arithmetic Multiply, parts -> ofAll times parts
    | Arithmetic Power, [| under; Number 2.0 |] -> ofAll times [| under; under |]
    | _ -> None

/// Writes each linear or quadratic argument out in full, so that `a * x + b` in a rule also finds a bare `x`.
let rec private inFull (tidy: Node -> Node) (depends: Node -> bool) (x: Node) (node: Node) : Node =
    match quadratic depends x node |> Option.map (List.map tidy) with
    | Some [ b; a ] -> add (multiply a x) b
    | Some [ c; b; a ] -> sum [| multiply a (power 2.0 x); multiply b x; c |]
    | Some _ -> node
    | None -> Node.make node.Op (node.Operands |> Array.map (inFull tidy depends x))

let tryFind (book: RuleBook) (tidy: Node -> Node) (depends: Node -> bool) (x: Node) (integrand: Node) : Node option =
    let bindsRightly (name: string, binding: Binding) =
        match binding with
        | Binding.Operand node -> if name = "x" then obj.ReferenceEquals(node, x) else not (depends node)
        | Binding.Attr _ -> true
    let apply (subject: Node) (rewrite: Rewrite) =
        let result = ref None
        let take (bindings: Bindings) =
            try
                if List.forall bindsRightly bindings && holdsInGeneral bindings rewrite.Rule.Guard then
                    result.Value <- Some(Bindings.instantiate (("x", Binding.Operand x) :: bindings) rewrite.To)
                result.Value.IsSome
            with :? IllFormedException ->
                false
        Matcher(rewrite.Licence, (fun _ -> true), subject.Operands.Length).Whole(rewrite.From, subject, take)
        |> ignore
        result.Value
    [ integrand; inFull tidy depends x integrand ]
    |> List.tryPick (fun subject ->
        book.Integrals.Candidates(subject, subject.Operands) |> List.tryPick (apply subject))
