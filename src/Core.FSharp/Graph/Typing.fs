namespace Termwise.Core

open System

/// What typing needs to know of an operand.
type IOperand =
    abstract Op: Op
    abstract Shape: Shape
    abstract Element: Element

/// The shape and element type of each operator's result, or the reason why it has none.
module Typing =
    let private refuse (message: string) : 'T = raise (IllFormedException message)

    let private valid (shape: Shape) : Shape =
        match Shape.fault shape with
        | Some fault -> refuse fault
        | None -> shape

    let private mismatch (op: Op) (a: Shape) (b: Shape) : 'T =
        refuse $"the operands of '{Op.name op}' differ in shape: {Shape.describe a} and {Shape.describe b}"

    let private commonShape (op: Op) (operands: IOperand[]) : Shape =
        let mutable shape = []
        for operand in operands do
            if shape.IsEmpty then
                shape <- operand.Shape
            elif not operand.Shape.IsEmpty && operand.Shape <> shape then
                mismatch op shape operand.Shape
        shape

    let private checkAxes (op: Op) (shape: Shape) (axes: int list) : unit =
        for axis in axes do
            if axis < 0 || axis >= shape.Length then
                refuse $"'{Op.name op}' is given axis {axis}, which {Shape.describe shape} does not have"
        if List.distinct axes <> axes then
            refuse $"'{Op.name op}' is given an axis twice"

    let private checkOnePerAxis (op: Op) (what: string) (shape: Shape) (numbers: int list) : unit =
        if numbers.Length <> shape.Length then
            refuse $"'{Op.name op}' of {Shape.describe shape} takes {shape.Length} {what}, not {numbers.Length}"

    let private cutShape (shape: Shape) (cuts: Cut list) : Shape =
        if cuts.Length <> shape.Length || not (List.forall2 Cut.fits shape cuts) then
            refuse $"the slice does not fit {Shape.describe shape}"
        Cut.shape cuts

    let private productShape (a: Shape) (b: Shape) : Shape =
        match a, b with
        | [ m; k ], [ l; n ] when k = l -> valid [ m; n ]
        | [ m; k ], [ l ] when k = l -> [ m ]
        | [ k ], [ l; n ] when k = l -> [ n ]
        | [ _; _ ], [ _; _ ]
        | [ _; _ ], [ _ ]
        | [ _ ], [ _; _ ] -> refuse $"the inner sizes of {Shape.describe a} @ {Shape.describe b} differ"
        | [ _ ], [ _ ] -> refuse "'@' needs a matrix on one side; for two vectors use 'dot'"
        | _ -> refuse $"'@' takes matrices and vectors, not {Shape.describe a} and {Shape.describe b}"

    let private broadcasts (from: Shape) (target: Shape) : bool =
        from.Length <= target.Length
        && List.forall2 (fun have want -> have = want || have = 1) from (List.skip (target.Length - from.Length) target)

    let private checkMarks (marks: float list) : unit =
        if List.exists Double.IsNaN marks || List.exists (fun (low, high) -> low >= high) (List.pairwise marks) then
            refuse "the marks of 'piecewise' must rise"

    let private checkArity (op: Op) (count: int) : unit =
        let wanted =
            match op with
            | Variable _
            | Parameter _
            | Constant _
            | Table _ -> 0
            | Add
            | Multiply -> max count 2
            | Power
            | Min
            | Max
            | MakeComplex
            | Dot
            | Inject _
            | MatMul -> 2
            | Piecewise marks -> marks.Length + 2
            | _ -> 1
        match op with
        | _ when count = wanted -> ()
        | Piecewise marks -> refuse $"'piecewise' needs one branch more than its {marks.Length} marks, not {count - 1}"
        | _ -> refuse $"'{Op.name op}' takes {wanted} operands, not {count}"

    let shape (op: Op) (operands: IOperand[]) : Shape =
        checkArity op operands.Length
        let first = if operands.Length = 0 then [] else operands[0].Shape
        match op with
        | Variable(_, _, shape)
        | Parameter(_, _, shape)
        | Constant(_, _, shape) -> valid shape
        | Table tensor -> valid tensor.Shape
        | Piecewise marks ->
            checkMarks marks
            commonShape op operands
        | Sum axes ->
            checkAxes op first axes
            Shape.axes first |> List.except axes |> List.map (fun axis -> first[axis])
        | Dot -> if first = operands[1].Shape then [] else mismatch op first operands[1].Shape
        | Norm2Sq
        | Norm
        | Norm1 -> []
        | Ft axes
        | Ift axes ->
            checkAxes op first axes
            first
        | Rotate amounts
        | Shift amounts ->
            checkOnePerAxis op "amounts" first amounts
            first
        | Slice cuts -> cutShape first cuts
        | Inject cuts ->
            let hole = cutShape operands[1].Shape cuts
            if not first.IsEmpty && first <> hole then
                refuse $"cannot inject {Shape.describe first} into a slice that is {Shape.describe hole}"
            operands[1].Shape
        | MatMul -> productShape first operands[1].Shape
        | Transpose order ->
            checkOnePerAxis op "axes" first order
            checkAxes op first order
            order |> List.map (fun axis -> first[axis])
        | Reshape target when Shape.count (valid target) = Shape.count first -> target
        | Reshape target ->
            refuse $"cannot reshape {Shape.describe first} to {Shape.describe target}: the counts differ"
        | Broadcast target when broadcasts first (valid target) -> target
        | Broadcast target -> refuse $"cannot broadcast {Shape.describe first} to {Shape.describe target}"
        | _ -> commonShape op operands

    let private isWholeConstant (op: Op) : bool =
        match op with
        | Constant(value, _, _) -> Double.IsInteger value.Real
        | Table tensor -> Array.forall Double.IsInteger tensor.Re
        | _ -> false

    let element (op: Op) (operands: IOperand[]) : Element =
        let widest = if operands |> Array.exists _.Element.IsComplex then Complex else Real
        match op with
        | Variable(_, element, _)
        | Parameter(_, element, _)
        | Constant(_, element, _) -> element
        | Table tensor -> tensor.Element
        | Apply Exp -> widest
        | Apply _
        | Min
        | Max
        | MakeComplex when widest.IsComplex -> refuse $"'{Op.name op}' takes real operands, and this one is complex"
        | Power when operands[1].Element.IsComplex -> refuse "an exponent must be real, and this one is complex"
        | Power when widest.IsComplex && not (isWholeConstant operands[1].Op) ->
            refuse "a complex base needs a constant whole exponent"
        | Piecewise _ when operands[0].Element.IsComplex ->
            refuse "the condition of 'piecewise' must be real, and this one is complex"
        | MakeComplex
        | Ft _
        | Ift _ -> Complex
        | Re
        | Im
        | Abs
        | Abs2
        | Norm2Sq
        | Norm
        | Norm1 -> Real
        | _ -> widest
