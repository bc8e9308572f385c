/// The local derivatives that forward and reverse mode share.
module Termwise.Core.Slope

open Termwise.Core.Draft
open Termwise.Core.Formula

/// The first `derivative` rule that covers a node, and the slope that it gives.
let tryRule (book: RuleBook) (node: Node) : (Rule * Node) option =
    book.Slopes.Candidates(node, node.Operands)
    |> List.tryPick (fun rewrite ->
        match Rewrite.operands rewrite.From with
        | [ Pattern.Name name ] when node.Op.IsApply || node.Operands[0].IsReal ->
            let bindings = [ name, Binding.Operand node.Operands[0] ]
            try
                if Bindings.holds bindings rewrite.Rule.Guard then
                    Some(rewrite.Rule, Bindings.instantiate bindings rewrite.To)
                else
                    None
            with :? IllFormedException ->
                None
        | _ -> None)

let private ofPowerBase (under: Node) (exponent: Node) : Node =
    match exponent with
    | Number 0.0 -> zero
    | Number 1.0 -> one
    | Number 2.0 -> number 2.0 .* under
    | Number p -> number p .* power (p - 1.0) under
    | _ ->
        let lowered = add exponent (number -1.0)
        let lowered = if exponent.Op.IsTable then constant (Interpreter.constant lowered) else lowered
        let slope = exponent .* binary Op.power under lowered
        if Bindings.has Property.Nonzero exponent then slope else unlessZero (modulus exponent) slope

/// The factor by which a power, a function or a real modulus changes with one operand.
let factor (book: RuleBook) (node: Node) (position: int) : Node =
    let x = node.Operands[0]
    match node.Op, tryRule book node with
    // A number over something is that number times a reciprocal, which other slopes can share.
    | _, Some(_, slope) when slope.Op.IsDivide && slope.Operands[0].Op.IsConstant ->
        slope.Operands[0] .* reciprocal slope.Operands[1]
    | _, Some(_, slope) -> slope
    | Arithmetic Power, _ when position = 0 -> ofPowerBase x node.Operands[1]
    | Arithmetic Power, _ ->
        let slope = node .* apply Functions.log x
        if Bindings.has Property.Nonzero x then slope else unlessZero (modulus x) slope
    | op, _ -> raise (IllFormedException $"no 'derivative' rule gives the slope of '{Op.name op}'")

let private unit (x: Node) : Node =
    if x.IsReal then apply Functions.sign x else unlessZero (modulus x) (divide x (modulus x))

/// The gradient of `abs` or `abs2` with respect to its operand. It is 0 at a kink.
let direction (book: RuleBook) (node: Node) : Node =
    match tryRule book node with
    | Some(_, slope) -> slope
    | None -> if node.Op = Arithmetic Abs2 then number 2.0 .* node.Operands[0] else unit node.Operands[0]

/// A value for each element of a reduction's result, repeated for each element that went into it.
let unreduced (axes: int list) (from: Shape) (g: Node) : Node =
    let kept = from |> List.mapi (fun axis length -> if List.contains axis axes then 1 else length)
    if g.IsScalar then g
    elif axes = [ 0 .. axes.Length - 1 ] then broadcast from g
    else broadcast from (Movements.reshaped kept g)

/// The gradient of a reduction with respect to its operand, element by element. It is 0 at a kink.
let ofReduction (reduction: Reduction) (axes: int list) (node: Node) : Node =
    let x = node.Operands[0]
    match reduction.Measure with
    | Measure.Value -> one
    | Measure.Modulus -> unit x
    | Measure.SquaredModulus -> number 2.0 .* x
    | Measure.Length ->
        let length = unreduced axes x.Shape node
        unlessZero length (divide x length)

/// `min`, `max` and `piecewise` as a choice: the condition, the marks and the branches. A tie goes to the first.
let choice (node: Node) : Node * float list * Node[] =
    let x = node.Operands
    match node.Op with
    | Arithmetic(Piecewise marks) -> x[0], marks, x[1..]
    | Arithmetic Min -> subtract x[0] x[1], [ 0.0 ], x
    | Arithmetic Max -> subtract x[1] x[0], [ 0.0 ], x
    | op -> invalidArg (nameof node) $"'{Op.name op}' is no choice"
