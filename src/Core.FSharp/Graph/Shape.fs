namespace Termwise.Core

/// The lengths of an array's axes, outermost first. A scalar has none.
type Shape = int list

type Element =
    | Real
    | Complex

/// An expression that has no meaning, such as a sum of different shapes. The message is for the user.
type IllFormedException(message: string) =
    inherit exn(message)

module Shape =
    [<Literal>]
    let MaxAxes = 8

    /// 2^30 doubles are 8 GiB, and an index into both planes of a complex array still fits an int.
    [<Literal>]
    let MaxElements = 1073741823

    let count (shape: Shape) : int = List.fold (*) 1 shape

    let axes (shape: Shape) : int list = [ 0 .. shape.Length - 1 ]

    /// The lengths of some axes.
    let along (axes: int list) (shape: Shape) : Shape = axes |> List.map (fun axis -> shape[axis])

    /// The lengths of the other axes.
    let without (dropped: int list) (shape: Shape) : Shape = along (List.except dropped (axes shape)) shape

    /// The row-major distance between neighbours on each axis.
    let strides (shape: Shape) : int list = List.scanBack (*) shape 1 |> List.tail

    let describe (shape: Shape) : string =
        if shape.IsEmpty then "a scalar" else "[" + String.concat ", " (List.map string shape) + "]"

    /// Why no array can have this shape, if that is so.
    let fault (shape: Shape) : string option =
        if shape.Length > MaxAxes then
            Some $"{describe shape} has {shape.Length} axes, and the limit is {MaxAxes}"
        elif List.exists (fun length -> length < 1) shape then
            Some $"{describe shape} is empty: every axis needs at least one element"
        elif List.fold (fun total length -> total * float length) 1.0 shape > float MaxElements then
            Some $"{describe shape} is too large: the limit is {MaxElements} elements an array"
        else
            None

    /// Every way to take one from each list, in row-major order.
    let choices (lists: 'T list list) : 'T list list =
        List.foldBack (fun own rests -> List.allPairs own rests |> List.map List.Cons) lists [ [] ]
