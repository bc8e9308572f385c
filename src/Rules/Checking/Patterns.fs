/// Walks over patterns and guards.
module internal Termwise.Rules.Patterns

open Termwise.Core

let rec private within (attribute: AttributePattern) : Pattern list =
    match attribute with
    | AttributePattern.Entries entries -> entries
    | AttributePattern.ShapeOf operand -> [ operand ]
    | AttributePattern.Plus(a, b) -> within a @ within b
    | AttributePattern.Scaled(_, a) -> within a
    | _ -> []

/// A pattern and all that is in it.
let rec parts (pattern: Pattern) : Pattern list =
    match pattern with
    | Pattern.Count operand
    | Pattern.Rank operand -> pattern :: parts operand
    | Pattern.Operation(_, attribute, operands) -> pattern :: List.collect parts (operands @ within attribute)
    | _ -> [ pattern ]

/// The names on whose values a pattern depends, not only on their shapes.
let names (pattern: Pattern) : string list = List.distinct (Rewrite.mentions pattern)

let rec isPointwise (pattern: Pattern) : bool =
    match pattern with
    | Pattern.Name _
    | Pattern.Number _ -> true
    | Pattern.Operation(kind, _, operands) -> Op.isPointwise kind && List.forall isPointwise operands
    | _ -> false

/// The pattern that a graph of scalars is, with a name for each variable.
let rec ofNode (node: Node) : Pattern =
    match node.Op with
    | Variable(name, _, _) -> Pattern.Name name
    | Constant(value, _, _) -> Pattern.Number value
    | Table tensor -> Pattern.Table tensor
    | op ->
        Pattern.Operation(op, AttributePattern.Given(Op.attribute op), List.ofArray (Array.map ofNode node.Operands))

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
