/// The steps that the runtime carries out: products, transforms and their passes, and procedures.
module internal Termwise.Codegen.Calls

open Termwise.Core
open Termwise.Codegen

let private set (access: Access) : Write = { Access = access; Mode = Mode.Set }

/// A product goes in blocks along the way in which its left factor lies in memory, so that the value and the gradient
/// take the same blocks of it. A vector times a matrix is the transposed matrix times the vector.
let private product (target: Target) (placement: Placement) (term: Term) : Step =
    let isTurned = term.Operands[0].Shape.Length = 1
    let left, right = if isTurned then term.Operands[1], term.Operands[0] else term.Operands[0], term.Operands[1]
    let rows, columns, depth = term.Shape.Head, Shape.count term.Shape.Tail, right.Shape.Head
    let step (work: Work) =
        let depthFirst = work = Work.BlockProduct true
        let row, inner = if depthFirst then 1, 0 else 0, 1
        let over (axes: int list) (operand: Term) =
            let access = placement.Access operand
            let position = operand.Shape |> List.mapi (fun axis -> Coordinate.along axes[axis]) |> Array.ofList
            { access with Index = Coordinate.compose position access.Index }
        {
            Extents = if depthFirst then [| depth; rows; columns |] else [| rows; depth; columns |]
            Reads = [| over (if isTurned then [ inner; row ] else [ row; inner ]) left; over [ inner; 2 ] right |]
            Writes = [| { Access = over [ row; 2 ] term; Mode = if depthFirst then Mode.Sum else Mode.Set } |]
            Work = work
        }
    let whole = step Work.Product
    let strides = (Nest.address whole.Extents whole.Reads[0]).Axes |> Array.map (fun runs -> runs[0].Step)
    let stays (length: int) = int64 length * int64 columns <= int64 target.FarCache
    let prefersDepth = if strides[1] > strides[0] then depth > rows / 16 else rows <= depth / 16
    if stays rows && (prefersDepth || not (stays depth)) then step (Work.BlockProduct true)
    elif stays depth then step (Work.BlockProduct false)
    else whole

/// For each axis, the positions that some of the boxes take in.
let private union (shape: Shape) (boxes: (int -> int seq) list) : bool[][] =
    Array.init shape.Length (fun axis ->
        let taken = Array.zeroCreate shape[axis]
        for box in boxes do
            for position in box axis do
                taken[position] <- true
        taken)

let private image (map: Coordinate[]) (axis: int) : int seq =
    map[axis].Runs
    |> Seq.collect (fun run -> Seq.init (run.End - run.First) (fun k -> run.Start + k * run.Step))

/// Boxes outside which a term is 0, if it is plainly a padded array.
let rec private support (depth: int) (term: Term) : (int -> int seq) list option =
    let x = term.Operands
    let isZero (term: Term) = term.Kind = Kind.Number 0.0
    match term.Kind with
    | _ when isZero term -> Some []
    | _ when depth = 0 -> None
    | Kind.Keep
    | Kind.Compute Operation.Negate -> support (depth - 1) x[0]
    | Kind.Choose guard when isZero x[1] ->
        let domain (axis: int) =
            match guard |> Array.tryFind (fun coordinate -> coordinate.Axis = axis) with
            | Some coordinate -> coordinate.Runs |> Seq.collect (fun run -> seq { run.First .. run.End - 1 })
            | None -> seq { 0 .. term.Shape[axis] - 1 }
        Some [ domain ]
    | Kind.Alias when x.Length > 1 && Array.exists isZero x[0].Operands && x[1..] |> Array.forall _.Kind.IsPut ->
        Some [
            for put in x do
                match put.Kind with
                | Kind.Put(map, _) -> image map
                | _ -> ()
        ]
    | Kind.Compute Operation.Multiply when x |> Array.exists _.Kind.IsNumber ->
        x |> Array.tryFind (fun factor -> not factor.IsScalar) |> Option.bind (support (depth - 1))
    | _ -> None

let private transform (placement: Placement) (users: Term -> Term list) (term: Term) (plain: Transform) : Step =
    let planes = users term
    let readers = List.collect users planes
    let views =
        readers
        |> List.choose (fun reader ->
            match reader.Kind with
            | Kind.View map -> Some(image map)
            | _ -> None)
    let supports = term.Operands |> Array.choose (support 4)
    let results = if planes |> List.forall (fun plane -> plane.Kind = Kind.Plane 0) then 1 else 2
    {
        Extents = Array.ofList term.Shape
        Reads = Array.map placement.Access term.Operands
        Writes = Array.init results (fun index -> set (Placement.Whole(placement.Result(term, index), term.Shape)))
        Work =
            Work.Transform {
                plain with
                    Nonzero =
                        if supports.Length = term.Operands.Length then union term.Shape (List.concat supports) else [||]
                    Kept = if views.Length = readers.Length then union term.Shape views else [||]
            }
    }

let private pass (placement: Placement) (term: Term) (kind: Pass) (split: Split) : Step =
    let work (term: Term) =
        let access = placement.Access term
        { access with Index = Array.take (access.Index.Length - 1) access.Index }
    let planes = if kind = Pass.ToRows && split.IsReal then 1 else 2
    let space, reads, writes =
        match kind with
        | Pass.FromRows
        | Pass.FromStrips -> term.Operands[0].Shape, Array.map placement.Access term.Operands, [| work term |]
        | Pass.ToStrips
        | Pass.ToRows ->
            term.Shape,
            [| work term.Operands[0] |],
            Array.init planes (fun index -> Placement.Whole(placement.Result(term, index), term.Shape))
    {
        Extents = Array.ofList space
        Reads = reads
        Writes = Array.map set writes
        Work = Work.Pass(kind, split)
    }

/// `users` gives those of a transform or a plane. An output is its own user.
let step (target: Target) (placement: Placement) (users: Term -> Term list) (term: Term) : Step =
    match term.Kind with
    | Kind.Transform(axes, inverse, scale) ->
        transform placement users term { Axes = axes; Inverse = inverse; Scale = scale; Nonzero = [||]; Kept = [||] }
    | Kind.Pass(kind, split) -> pass placement term kind split
    | Kind.Reorder(itemLength, sources) -> {
        Extents = Array.ofList term.Shape
        Reads = [| { placement.Access term.Operands[0] with Index = [||] } |]
        Writes = [| set (placement.Access term) |]
        Work = Work.Reorder(itemLength, sources)
      }
    | Kind.Call(procedure, results) -> {
        Extents = [||]
        Reads = Array.map placement.Access term.Operands
        Writes = [|
            for index, shape in List.indexed results -> set (Placement.Whole(placement.Result(term, index), shape))
        |]
        Work = Work.Call procedure
      }
    | _ -> product target placement term
