/// Reads `for` in all its places.
module internal Termwise.Rules.LoopForms

open Termwise.Core

/// What `loop` makes of a body for each clause, from the innermost out.
let rec private nested
    (reader: Reader)
    (context: Context)
    (clauses: Clause list)
    (loop: string -> int -> int -> (Node -> 'T) -> 'T)
    (body: Context -> 'T)
    : 'T =
    match clauses with
    | [] -> body context
    | clause :: inner ->
        let first, stop = reader.WholeNumber(context, clause.First), reader.WholeNumber(context, clause.Stop)
        Syntax.placed clause.First.At (fun () ->
            loop clause.Index first stop (fun index ->
                nested reader (Context.withLocal context clause.Index index) inner loop body))

/// Some expressions for every turn of the loops. `fit` sees them for one turn, and gives what is batched.
let arrays
    (reader: Reader)
    (context: Context)
    (clauses: Clause list)
    (fit: Node[] -> Node[])
    (bodies: Syntax[])
    : Node[] =
    nested reader context clauses Loops.over (fun inner ->
        bodies |> Array.map (fun body -> reader.Term(inner, body)) |> fit)

/// `sum(e for …)` and other totals, which are over the loops alone.
let total (reader: Reader) (context: Context) (call: Syntax) (kind: Op) (body: Syntax) (clauses: Clause list) : Node =
    match kind with
    | Reduce({ Measure = Measure.Value }, _) ->
        nested reader context clauses Loops.sum (fun inner -> reader.Term(inner, body))
    | _ ->
        reader.Operation(
            call.At,
            kind,
            Attr.ofInts [ 0 .. clauses.Length - 1 ],
            arrays reader context clauses id [| body |]
        )

/// `stack` or `concat` of `[e for …]`.
let join (reader: Reader) (context: Context) (call: Syntax) (kind: Op) (arguments: Syntax[]) : Node =
    let parts, axis = reader.Term(context, arguments[0]), snd (Signature.split call (Op.head kind) kind arguments)
    let attribute = axis |> Option.fold (fun _ written -> reader.Numbers(context, written)) Attr.Absent
    Syntax.placed call.At (fun () -> Loops.join kind attribute parts)
