/// Tells from its structure whether an expression is linear, over the reals, in one input.
module internal Termwise.Core.Linearity

open Termwise.Core.Draft

/// Whether the operator is linear in all its operands taken together.
let isLinear (op: Op) : bool =
    match op with
    | Arithmetic(Add _ | MakeComplex | Re | Im | Conj)
    | Move _
    | Transform _ -> true
    | Reduce(reduction, _) -> reduction.Measure.IsValue
    | Variable _
    | Parameter _
    | Constant _
    | Table _
    | Arithmetic(Multiply | Divide | Power | Piecewise _ | Min | Max | Abs | Abs2)
    | Apply _
    | Contract _
    | Indexed _
    | Routine _
    | Scan _
    | Call _ -> false

/// Why an interned expression is not linear in `x`, if it is not.
let fault (x: Node) (expression: Node) : string option =
    let order, active = Reverse.dependents [| x |] [| expression |]
    let name = Op.name x.Op
    let isLinearPart (node: Node) = isZero node || active.Contains node
    let unless (holds: bool) (reason: string) = if holds then None else Some reason
    let ofParts (op: Op) (parts: Node[]) =
        unless (Array.forall isLinearPart parts) $"'{Op.name op}' brings in a part that does not depend on '{name}'"
    let ofNode (node: Node) =
        match node.Op with
        | _ when node.Operands.Length = 0 -> None
        | op when isLinear op -> ofParts op node.Operands
        | Arithmetic(Piecewise _) when not (active.Contains node.Operands[0]) -> ofParts node.Op node.Operands[1..]
        | Indexed _ when not (Array.exists active.Contains node.Operands[1..]) -> None
        | Arithmetic Divide when not (active.Contains node.Operands[1]) -> None
        | Arithmetic Multiply
        | Contract _
        | Routine { Kernel = Kernel.StackedProduct } ->
            let factors = node.Operands |> Array.filter active.Contains
            unless (factors.Length = 1) $"more than one operand of '{Op.name node.Op}' depends on '{name}'"
        | op -> Some $"'{name}' passes through '{Op.name op}'"
    unless (isLinearPart expression) $"it does not depend on '{name}' and is not 0"
    |> Option.orElseWith (fun () -> Array.tryPick ofNode order)
