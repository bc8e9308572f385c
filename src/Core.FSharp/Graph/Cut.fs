namespace Termwise.Core

/// What a slice takes from one axis. A slice is a list of cuts, one for every axis.
type Cut =
    /// One position; the axis is dropped.
    | At of index: int
    /// The positions first, first + step, and so on, `count` of them.
    | Stride of first: int * count: int * step: int

/// One axis of a slice as it is written, by NumPy's conventions.
type Subscript =
    | Index of int
    | Range of start: int option * stop: int option * step: int option

module Cut =
    let whole (length: int) : Cut = Stride(0, length, 1)

    /// The slice that cuts one axis of a shape, and takes the others whole.
    let along (axis: int) (cut: Cut) (shape: Shape) : Cut list = shape |> List.map whole |> List.updateAt axis cut

    /// A single position has no step, so equal selections are equal cuts.
    let stride (first: int) (count: int) (step: int) : Cut = Stride(first, count, (if count = 1 then 1 else step))

    /// The shape of what the cuts select.
    let shape (cuts: Cut list) : Shape =
        cuts
        |> List.choose (function
            | At _ -> None
            | Stride(_, count, _) -> Some count)

    let fits (length: int) (cut: Cut) : bool =
        let inside (position: int64) = position >= 0L && position < int64 length
        match cut with
        | At index -> inside (int64 index)
        | Stride(first, count, step) ->
            count > 0
            && step <> 0
            && inside (int64 first)
            && inside (int64 first + int64 (count - 1) * int64 step)

    let private resolveAxis (length: int) (subscript: Subscript) : Cut =
        let position (role: string) (most: int) (written: int) =
            if written < -length || written > most then
                raise (IllFormedException $"{role} {written} is past the axis's {length} elements")
            if written < 0 then written + length else written
        match subscript with
        | Index index -> At(position "index" (length - 1) index)
        | Range(_, _, Some 0) -> raise (IllFormedException "a slice's step cannot be 0")
        | Range(start, stop, step) ->
            let step = defaultArg step 1
            let from, upTo = if step > 0 then 0, length else length - 1, -1
            let first = start |> Option.map (position "start" (length - 1)) |> Option.defaultValue from
            let stop = stop |> Option.map (position "end" length) |> Option.defaultValue upTo
            let distance = (stop - first) * sign step
            if distance <= 0 then
                raise (IllFormedException $"the slice takes none of the axis's {length} elements")
            stride first (int (int64 (distance - 1) / abs (int64 step)) + 1) step

    /// The cuts that written subscripts make in an array. Axes left out are taken whole.
    let resolve (shape: Shape) (subscripts: Subscript list) : Cut list =
        if subscripts.Length > shape.Length then
            raise (IllFormedException $"{Shape.describe shape} has too few axes for {subscripts.Length} subscripts")
        shape
        |> List.mapi (fun axis length ->
            match List.tryItem axis subscripts with
            | Some subscript -> resolveAxis length subscript
            | None -> whole length)

    /// The one slice that does what `first` and then `second` do.
    let rec compose (first: Cut list) (second: Cut list) : Cut list =
        match first, second with
        | Stride(start, _, step) :: outer, At index :: inner -> At(start + index * step) :: compose outer inner
        | Stride(start, _, step) :: outer, Stride(from, count, by) :: inner ->
            stride (start + from * step) count (step * by) :: compose outer inner
        | cut :: outer, inner -> cut :: compose outer inner
        | [], _ -> []
