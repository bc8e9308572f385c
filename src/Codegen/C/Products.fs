/// Matrix products: by CBLAS, or by a plain loop where they are small or their strides are beyond it.
module internal Termwise.Codegen.C.Products

open Termwise.Codegen

/// Up to this many multiplications, a call of the library costs what it saves.
[<Literal>]
let Small = 2048L

/// Whether a matrix is stored transposed, and the distance between its stored rows.
let private tryLayout (rows: int, columns: int) (down: int, across: int) : (bool * string) option =
    if (across = 1 || columns = 1) && (down >= columns || rows = 1) then
        Some(false, string (max down columns))
    elif (down = 1 || rows = 1) && (across >= rows || columns = 1) then
        Some(true, string (max across rows))
    else
        None

let private flag (isTransposed: bool) : string = if isTransposed then "CblasTrans" else "CblasNoTrans"

/// `count` is the number of positions of the first axis that a call takes.
let call (setting: Setting) (step: Step) (depthFirst: bool) (count: string) : string list =
    let row, inner = if depthFirst then 1, 0 else 0, 1
    let accesses = Step.accesses step
    let addresses = Array.map (Nest.address step.Extents) accesses
    let strides (operand: int) (down: int, across: int) =
        addresses[operand].Axes[down].[0].Step, addresses[operand].Axes[across].[0].Step
    let pointer (operand: int) =
        let address = addresses[operand]
        let start = address.Offset + (address.Axes |> Array.sumBy (fun runs -> int64 runs[0].Start))
        Setting.pointer setting accesses[operand] [ "", start; "first", int64 address.Axes[0].[0].Step ]
    let size (axis: int) = if axis = 0 then count else string step.Extents[axis]
    let layout (operand: int) (down: int, across: int) =
        tryLayout (step.Extents[down], step.Extents[across]) (strides operand (down, across))
    let adds = step.Writes[0].Mode <> Mode.Set
    let beta = if adds then "1.0" else "0.0"
    let isSmall = step.Extents |> Array.fold (fun total extent -> total * float extent) 1.0 <= float Small
    match layout 0 (row, inner), layout 1 (inner, 2) with
    | Some(isTurned, leading), _ when not isSmall && step.Extents[2] = 1 ->
        let stored = if isTurned then [ size inner; size row ] else [ size row; size inner ]
        let along = strides 1 (inner, 2) |> fst |> max 1 |> string
        Text.call "cblas_dgemv" [
            yield! [ "CblasRowMajor"; flag isTurned ] @ stored
            yield! [ "1.0"; pointer 0; leading; pointer 1; along; beta; pointer 2; "1" ]
        ]
    | Some(isLeftTurned, left), Some(isRightTurned, right) when not isSmall ->
        Text.call "cblas_dgemm" [
            yield! [ "CblasRowMajor"; flag isLeftTurned; flag isRightTurned; size row; size 2; size inner ]
            yield! [ "1.0"; pointer 0; left; pointer 1; right; beta; pointer 2; size 2 ]
        ]
    | _ ->
        let strided (operand: int) (axes: int * int) =
            let down, across = strides operand axes
            [ pointer operand; string down; string across ]
        Text.call "multiply" [
            yield! [ size row; size inner; size 2 ] @ strided 0 (row, inner) @ strided 1 (inner, 2)
            yield! [ pointer 2; (if adds then "1" else "0") ]
        ]
