/// A user's own code as an operator. Its nodes have values only once a compiled problem has bound them, since that
/// knows the bounds and what has been called before.
module Termwise.Core.Externals

/// Nothing is known of the code, so it counts as this many multiplications for each number that it gives.
[<Literal>]
let private CostOfAnElement = 1000.0

let private refuse (code: External) (fault: string) : 'T =
    raise (IllFormedException $"the external function '{code.Name}' {fault}")

let lacksCurvature (code: External) : 'T = refuse code "has no second derivative"

/// A part of the code, which cannot be differentiated.
let private routine (code: External) (part: ExternalPart) (suffix: string) (shape: Shape) : Routine<Node> = {
    Name = code.Name + suffix
    Operands = code.Inputs.Length + (if part.IsPullBack then 1 else 0)
    Shape = fun _ -> shape
    TakesComplex = false
    IsReal = true
    IsElementwise = false
    Value = fun _ _ -> refuse code "has a value only where it is evaluated or solved"
    Cost = fun node -> CostOfAnElement * float node.Count
    Kernel = Kernel.External(code, part)
    Tangent = fun _ _ _ -> lacksCurvature code
    Adjoint = fun _ _ _ -> lacksCurvature code
}

/// A draft of the code on its inputs. It is the same operator as no other, whatever their names.
let call (code: External) (inputs: Node[]) : Node =
    if inputs.Length = 0 then
        refuse code "needs at least one input"
    Shape.fault code.Shape |> Option.iter (fun fault -> refuse code $"cannot give its result: {fault}")
    let ofEachInput (word: string) (part: int -> ExternalPart) (shape: Shape -> Shape) = [|
        for position, input in List.indexed code.Inputs do
            let suffix = if inputs.Length = 1 then $"_{word}" else $"_{word}_{position}"
            Routine(routine code (part position) suffix (shape input))
    |]
    let jacobians =
        ofEachInput "jacobian" ExternalPart.Jacobian (fun input -> [ Shape.count code.Shape; Shape.count input ])
    let pullBacks = ofEachInput "vjp" ExternalPart.PullBack id
    let flat (node: Node) = Movements.reshaped [ node.Count ] node
    let tangent (node: Node) (position: int) (change: Node) =
        Contractions.times (Node.make jacobians[position] node.Operands) (flat change)
        |> Movements.reshaped node.Shape
    let adjoint (node: Node) (position: int) (g: Node) =
        if code.PullBack.IsSome then
            Node.make pullBacks[position] (Array.append node.Operands [| g |])
        else
            Contractions.times (flat g) (Node.make jacobians[position] node.Operands)
            |> Movements.reshaped code.Inputs[position]
    Node.make
        (Routine {
            routine code ExternalPart.Value "" code.Shape with
                Tangent = tangent
                Adjoint = adjoint
        })
        inputs

/// The code that a node calls, and the part of it.
let tryPart (node: Node) : (External * ExternalPart) option =
    match node.Op with
    | Routine { Kernel = Kernel.External(code, part) } -> Some(code, part)
    | _ -> None
