namespace Termwise.Models

open System
open Termwise.Core
open Termwise.Codegen

/// The limits of each element of a flat vector, infinite where there is none.
[<NoComparison; ReferenceEquality>]
type Limits = { Lower: float[]; Upper: float[] }

/// The limits that a model has with its current data.
module internal Limits =
    let private unlimited (size: int) : Limits =
        let limits: Limits = { Lower = Array.zeroCreate size; Upper = Array.zeroCreate size }
        Span(limits.Lower).Fill Double.NegativeInfinity
        Span(limits.Upper).Fill Double.PositiveInfinity
        limits

    /// The limit at a position in a packed array of `count` elements. A scalar stands for all, and a real has 0 for
    /// its imaginary part.
    let private limitAt (values: Tensor) (count: int) (position: int) : float =
        let plane, index = if position < count then values.Re, position else values.Im, position - count
        if plane.Length = 0 then 0.0 else plane[if plane.Length = 1 then 0 else index]

    /// Applies a condition to the array `like`, which begins at `offset`. `refuse` gives the error for a position in
    /// the array that is left with no finite value.
    let private tighten
        (limits: Limits)
        (offset: int)
        (like: Node)
        (condition: Condition)
        (values: Tensor)
        (refuse: int -> string)
        : unit =
        let lower, upper, count = limits.Lower, limits.Upper, like.Count
        let isBelow, isAbove = condition.LimitsBelow, condition.LimitsAbove
        for position in 0 .. Packing.Size like - 1 do
            let at, limit = offset + position, limitAt values count position
            if isBelow then
                lower[at] <- Math.Max(lower[at], limit)
            if isAbove then
                upper[at] <- Math.Min(upper[at], limit)
            if not (lower[at] <= upper[at] && lower[at] < infinity && upper[at] > -infinity) then
                raise (Complaint.at condition.Place (refuse position))

    let private elementOf (variable: Node) (index: int) : string =
        let subscripts =
            List.map2 (fun stride length -> index / stride % length) (Shape.strides variable.Shape) variable.Shape
        Symbol.name variable + (if variable.IsScalar then "" else Shape.describe subscripts)

    let private crossing (element: string) (low: float) (high: float) : string =
        if Double.IsNaN low || Double.IsNaN high then
            $"a bound of {element} is NaN"
        elif low > high then
            FormattableString.Invariant $"the lower bound of {element}, {low}, is above its upper bound, {high}"
        else
            $"the bounds of {element} leave it no finite value"

    /// The tightest bounds of every variable.
    let ofVariables (model: Model) (data: Workspace) : Limits =
        let limits = data.Reserving(2L * int64 model.Layout.Length, fun () -> unlimited model.Layout.Length)
        for bound, values in Array.zip model.Bounds (data.Evaluate(model.Bounds |> Array.map _.Right)) do
            let variable, offset = bound.Left, model.Layout.OffsetOf bound.Left
            tighten limits offset variable bound values (fun position ->
                let element = elementOf variable (position % variable.Count)
                crossing element limits.Lower[offset + position] limits.Upper[offset + position])
        limits

    let ofRows (model: Model) (data: Workspace) : Limits =
        let packing, values = Packing model.Rows, data.Evaluate model.RowLimits
        let limits = unlimited packing.Length
        for k in 0 .. model.Constraints.Length - 1 do
            let condition, row = model.Constraints[k], model.Rows[k]
            tighten limits (packing.Offset k) row condition values[k] (fun position ->
                let limit = limitAt values[k] row.Count position
                FormattableString.Invariant $"no finite value meets '{condition.Name.Value}', whose limit is {limit}")
        limits
