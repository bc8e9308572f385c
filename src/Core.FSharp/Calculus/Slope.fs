/// The local derivatives that forward and reverse mode share.
module Termwise.Core.Slope

open Termwise.Core.Draft
open Termwise.Core.Formula

/// The first `derivative` rule that covers one operand of a node, and the slope that it gives.
let tryRule (book: RuleBook) (node: Node) (position: int) : (Rule * Node) option =
    let tryOne (rule: Rule) =
        match rule.Left with
        | Pattern.Operation(kind, _, names) when
            rule.Kind = RuleKind.Derivative position
            && Op.covers kind node.Op
            && (node.Op.IsApply
                || rule.IsComplex && node.Op.IsCall
                || Array.forall (fun (x: Node) -> x.IsReal) node.Operands)
            ->
            let bindings =
                List.zip (List.collect Rewrite.mentions names) [ for x in node.Operands -> Binding.Operand x ]
            try
                if Bindings.holds bindings rule.Guard then
                    Some(rule, Bindings.instantiate bindings rule.Right)
                else
                    None
            with :? IllFormedException ->
                None
        | _ -> None
    book.Slopes.Candidates(node, node.Operands) |> List.tryPick (_.Rule >> tryOne)

/// The slopes of a call come from its body unless a rule gives one, so it is best opened before it is differentiated.
let comesFromBody (book: RuleBook) (call: Node) : bool =
    seq { 0 .. call.Operands.Length - 1 }
    |> Seq.forall (fun position -> (tryRule book call position).IsNone)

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

/// The factor by which a power, a function or a call that has a rule changes with one operand.
let factor (book: RuleBook) (node: Node) (position: int) : Node =
    let x = node.Operands[0]
    match node.Op, tryRule book node position with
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
    match tryRule book node 0 with
    | Some(_, slope) -> slope
    | None -> if node.Op = Arithmetic Abs2 then number 2.0 .* node.Operands[0] else unit node.Operands[0]

/// Positive at the elements that are the greatest, and 0 at the others.
let ties (axes: int list) (greatest: Node) : Node =
    let x = greatest.Operands[0]
    piecewise (subtract (unreduced axes x.Shape greatest) x) [ 0.0 ] [| one; zero |]

/// The gradient of a reduction with respect to its operand, element by element. It is 0 at a kink.
let ofReduction (reduction: Reduction) (axes: int list) (node: Node) : Node =
    let x = node.Operands[0]
    match reduction.Measure with
    | Measure.Value -> one
    | Measure.Greatest -> ties axes node .* unreduced axes x.Shape (reciprocal (sumOver axes (ties axes node)))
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
