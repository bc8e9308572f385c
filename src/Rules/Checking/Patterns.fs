/// Walks over patterns and guards.
module internal Termwise.Rules.Patterns

open Termwise.Core

/// The names on whose values a pattern depends, not only on their shapes.
let names (pattern: Pattern) : string list = List.distinct (Rewrite.mentions pattern)

/// The pattern that a graph of scalars is, with a name for each variable.
let ofNode (root: Node) : Pattern =
    let known = NodeMap<Pattern>()
    for node in Graph.postOrder [| root |] do
        known[node] <-
            match node.Op with
            | Variable(name, _, _) -> Pattern.Name name
            | Constant(value, _, _) -> Pattern.Number value
            | Table tensor -> Pattern.Table tensor
            | op ->
                Pattern.Operation(op, AttributePattern.Given(Op.attribute op), [ for x in node.Operands -> known[x] ])
    known[root]

/// Puts other patterns in place of names: `operand` for those of operands and `list` for those of attributes.
let rec substitute (operand: string -> Pattern) (list: string -> AttributePattern) (pattern: Pattern) : Pattern =
    let inPattern = substitute operand list
    let rec inAttribute (attribute: AttributePattern) =
        match attribute with
        | AttributePattern.Given _ -> attribute
        | AttributePattern.Name name -> list name
        | AttributePattern.Entries entries -> AttributePattern.Entries(List.map inPattern entries)
        | AttributePattern.Plus(a, b) -> AttributePattern.Plus(inAttribute a, inAttribute b)
        | AttributePattern.Scaled(factor, a) -> AttributePattern.Scaled(factor, inAttribute a)
        | AttributePattern.ShapeOf inner -> AttributePattern.ShapeOf(inPattern inner)
    match pattern with
    | Pattern.Name name -> operand name
    | Pattern.Count inner -> Pattern.Count(inPattern inner)
    | Pattern.Rank inner -> Pattern.Rank(inPattern inner)
    | Pattern.Operation(kind, attribute, operands) ->
        Pattern.Operation(kind, inAttribute attribute, List.map inPattern operands)
    | _ -> pattern

/// Whether a pattern that shares its parts is still small when it is walked as a tree.
let isSmall (pattern: Pattern) : bool =
    let rec left (room: int) (part: Pattern) =
        match part with
        | _ when room <= 0 -> 0
        | Pattern.Count inner
        | Pattern.Rank inner -> left (room - 1) inner
        | _ -> List.fold left (room - 1) (Rewrite.operands part)
    left 2000 pattern > 0

/// The body of a call of a `function`, with the call's operands in it, unless that is large.
let tryOpen (call: Pattern) : (Equation * Pattern) option =
    match call with
    | Pattern.Operation(Call(:? Function as defined, _), attribute, operands) ->
        let within (known: Map<string, Pattern>) =
            substitute (fun name -> known.TryFind name |> Option.defaultValue (Pattern.Name name)) (fun _ -> attribute)
        let withLocal (known: Map<string, Pattern>) (name: string, local: Pattern) = known.Add(name, within known local)
        let equation, given = defined.Equation, Map(List.zip defined.Heading.Operands operands)
        // A list that is computed with has no pattern to stand for it.
        let computesWithList =
            equation.List
            |> Option.exists (fun name -> List.contains (Pattern.Name name) (Equations.parts equation))
        Some(equation, within (List.fold withLocal given equation.Locals) equation.Result)
        |> Option.filter (fun (_, body) -> not computesWithList && isSmall body)
    | _ -> None

/// The tests in a guard, whatever joins them.
let rec tests (guard: Guard) : Guard list =
    match guard with
    | Guard.Always -> []
    | Guard.And(a, b)
    | Guard.Or(a, b) -> tests a @ tests b
    | Guard.Not inner -> tests inner
    | _ -> [ guard ]

/// The guards that must all hold.
let rec conjuncts (guard: Guard) : Guard list =
    match guard with
    | Guard.Always -> []
    | Guard.And(a, b) -> conjuncts a @ conjuncts b
    | _ -> [ guard ]

let allOf (guards: Guard list) : Guard =
    match List.collect conjuncts guards with
    | [] -> Guard.Always
    | all -> all |> List.reduce (fun a b -> Guard.And(a, b))

let rec mapGuard (change: Pattern -> Pattern) (guard: Guard) : Guard =
    match guard with
    | Guard.Always -> guard
    | Guard.Is(property, operand) -> Guard.Is(property, change operand)
    | Guard.SameShape(a, b) -> Guard.SameShape(change a, change b)
    | Guard.Compare(comparison, a, b) -> Guard.Compare(comparison, change a, change b)
    | Guard.And(a, b) -> Guard.And(mapGuard change a, mapGuard change b)
    | Guard.Or(a, b) -> Guard.Or(mapGuard change a, mapGuard change b)
    | Guard.Not inner -> Guard.Not(mapGuard change inner)
