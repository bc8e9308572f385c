/// The local derivatives that forward and reverse mode share.
module Termwise.Core.Slope

open Termwise.Core.Draft
open Termwise.Core.Formula

/// The first `derivative` rule that covers a node, and the slope that it gives.
let tryRule (book: RuleBook) (node: Node) : (Rule * Node) option =
    book.Slopes.Candidates node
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
        let lowered = exponent .+ number -1.0
        let lowered = if exponent.Op.IsTable then constant (Interpreter.constant lowered) else lowered
        let slope = exponent .* binary Power under lowered
        if Bindings.has Property.Nonzero exponent then slope else unlessZero (unary Abs exponent) slope

/// The factor by which a power, a function or a real modulus changes with one operand.
let factor (book: RuleBook) (node: Node) (position: int) : Node =
    let x = node.Operands[0]
    match node.Op, tryRule book node with
    | _, Some(_, slope) -> slope
    | Power, _ when position = 0 -> ofPowerBase x node.Operands[1]
    | Power, _ ->
        let slope = node .* unary (Apply Log) x
        if Bindings.has Property.Nonzero x then slope else unlessZero (unary Abs x) slope
    | op, _ -> raise (IllFormedException $"no 'derivative' rule gives the slope of '{Op.name op}'")

/// The gradient of a modulus or a norm with respect to its operand, element by element. It is 0 at a kink.
let direction (book: RuleBook) (node: Node) : Node =
    let x = node.Operands[0]
    let unit (size: Node) = unlessZero size (divide x size)
    match node.Op, tryRule book node with
    | _, Some(_, slope) -> slope
    | (Abs2 | Norm2Sq), _ -> number 2.0 .* x
    | Norm, _ -> unlessZero node (power -1.0 node) .* x
    | _ when x.IsReal -> unary (Apply Sign) x
    | _ -> unit (unary Abs x)

/// `min`, `max` and `piecewise` as a choice: the condition, the marks and the branches. A tie goes to the first.
let choice (node: Node) : Node * float list * Node[] =
    let x = node.Operands
    match node.Op with
    | Piecewise marks -> x[0], marks, x[1..]
    | Min -> subtract x[0] x[1], [ 0.0 ], x
    | _ -> subtract x[1] x[0], [ 0.0 ], x
