/// How a step behaves when it is cut into blocks of rows. A row is a position on `axis`, which is 1 inside a batch.
module internal Termwise.Codegen.Rows

open Termwise.Core
open Termwise.Codegen

/// The distance from each row of a step to the row of the array that it touches, round the array's end if need be,
/// where that distance is the same for all rows.
let rec shift (axis: int) (access: Access) : int option =
    if
        axis < access.Index.Length
        && access.Index[axis].Axis = axis
        && (axis = 0 || shift 0 access = Some 0)
    then
        let runs = access.Index[axis].Runs
        let distance (run: Run) = run.Start - run.First
        let main = runs |> Array.maxBy (fun run -> run.End - run.First) |> distance
        let agrees (run: Run) =
            (run.Step = 1 || run.End = run.First + 1)
            && (distance run = main || main <> 0 && (distance run - main) % access.Shape[axis] = 0)
        if Array.forall agrees runs then Some main else None
    else
        None

let isLocal (axis: int) (access: Access) : bool = shift axis access = Some 0

/// Whether all rows add to the same elements.
let isTotal (axis: int) (write: Write) : bool =
    write.Mode <> Mode.Set
    && write.Access.Index |> Array.forall (fun coordinate -> coordinate.Axis <> axis)

/// Whether any row may add to any element. Such writes to one array may come in any order, and share its copies.
let isScattered (axis: int) (write: Write) : bool = write.Mode.IsScatter && isTotal axis write

let isBatchedPass (step: Step) : bool =
    match step.Work with
    | Work.Pass((Pass.FromRows | Pass.ToRows), split) -> step.Extents.Length > split.Item.Length
    | Work.Pass _ -> step.Extents.Length > 2
    | _ -> false

let canSplit (axis: int) (step: Step) : bool =
    let isSafe (write: Write) =
        let alike () =
            step.Writes |> Array.filter (fun other -> other.Access.Buffer = write.Access.Buffer)
        isLocal axis write.Access || (alike ()).Length = 1 || Array.forall (isScattered axis) (alike ())
    axis < step.Extents.Length
    && match step.Work with
       | Work.Loop _ -> Array.forall isSafe step.Writes
       | Work.BlockProduct _
       | Work.Pass _ -> true
       | Work.Transform transform -> axis < transform.Axes.Head
       | _ -> false

let private elements (step: Step) : float = step.Extents |> Array.fold (fun total extent -> total * float extent) 1.0

/// Roughly the cycles that a step takes.
let cost (step: Step) : float =
    let price (instruction: Instruction) =
        match instruction with
        | Instruction.Compute(operation, _) -> Operation.cost operation
        | Instruction.Load _ -> 3
        | Instruction.Gather _ -> 15
        | _ -> 0
    let priceOfWrite (write: Write) = if write.Mode.IsScatter then 25 else 4
    match step.Work with
    | Work.Loop(body, _) -> elements step * float (Array.sumBy price body + Array.sumBy priceOfWrite step.Writes) / 20.0
    | Work.Product
    | Work.BlockProduct _ -> elements step * (1.0 / 16.0 + 0.25 / float step.Extents[2])
    | Work.Pass(_, split) -> elements step * (if split.IsReal then 1.5 else 3.0)
    | _ -> elements step * 5.0

/// A block of the step's rows must be a multiple of this, which divides the widest vector.
let grain (axis: int) (step: Step) : int =
    match step.Work with
    | Work.Loop _ -> Nest.grain axis step.Extents
    | Work.Pass((Pass.ToStrips | Pass.FromStrips), _) -> 1
    | Work.Pass(_, split) ->
        let lines = max 1 (Shape.count split.Item / split.Item.Head / List.last split.Item)
        Nest.Widest / min Nest.Widest (lines &&& -lines)
    | Work.Transform transform when transform.Axes <> [ axis + 1 ] || axis + 2 < step.Extents.Length -> 1
    | _ -> Nest.Widest

/// Roughly the doubles that the steps touch for one row.
let footprint (axis: int) (steps: Step[]) : int =
    let touched =
        steps
        |> Array.collect Step.accesses
        |> Array.filter (fun access -> access.Index |> Array.exists (fun coordinate -> coordinate.Axis = axis))
        |> Array.distinctBy _.Buffer
    let row = steps |> Array.map (fun step -> Step.below axis step.Extents) |> Array.max
    int (min 1e9 (float row * float (max 1 touched.Length)))

/// How many rows to take at a time, given the widest border. Blocks with borders are long, so that those count little.
let block (target: Target) (axis: int) (border: int) (steps: Step[]) : int =
    let fitting (cache: int) = cache / footprint axis steps
    // Multiples of 24 rows suit the runtime's register tiles.
    let ofProduct (step: Step) =
        let rows = target.FarCache / 2 / max step.Extents[1] step.Extents[2]
        if rows < 24 then max 8 rows else min 240 (rows / 24 * 24)
    let products = steps |> Array.filter _.Work.IsBlockProduct |> Array.map ofProduct
    let wanted =
        if products.Length > 0 then Array.min products
        elif steps.Length = 1 then fitting (4 * target.NearCache)
        elif border > 0 then max (fitting target.NearCache) (min (fitting target.FarCache) (32 * border))
        else fitting target.NearCache
    let unit = steps |> Array.map (grain axis) |> Array.max
    (max wanted (max 1 (4 * border)) + unit - 1) / unit * unit
