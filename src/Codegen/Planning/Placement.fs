namespace Termwise.Codegen

open Termwise.Core
open Termwise.Codegen

/// The buffer of each term that is in memory, given out when it is first asked for.
[<Sealed>]
type internal Placement(count: int, buffers: Buffers) =
    let assigned = Array.create count -1

    /// The term that is given the memory which this one is in.
    static member Owner(term: Term) : Term =
        let mutable owner = term
        while owner.Kind.IsAlias || owner.Kind.IsPut || owner.Kind.IsScatter do
            owner <- owner.Operands[if owner.Kind.IsAlias then 0 else 1]
        owner

    /// One of the results of a transform, a pass or a procedure.
    member _.Result(maker: Term, index: int) : int =
        if assigned[maker.Id] < 0 then
            assigned[maker.Id] <- buffers.Count
            let shapes =
                match maker.Kind with
                | Kind.Call(_, results) -> results
                | _ -> [ maker.Shape; maker.Shape ]
            for shape in shapes do
                buffers.Add(Shape.count shape, Home.Anywhere) |> ignore
        assigned[maker.Id] + index

    member placement.Buffer(term: Term) : int =
        let owner = Placement.Owner term
        match owner.Kind with
        | Kind.Source buffer -> buffer
        | Kind.Plane index
        | Kind.Result index -> placement.Result(owner.Operands[0], index)
        | _ ->
            if assigned[owner.Id] < 0 then
                assigned[owner.Id] <- buffers.Add(Shape.count owner.Shape, Home.Anywhere)
            assigned[owner.Id]

    static member Whole(buffer: int, shape: Shape) : Access = {
        Buffer = buffer
        Shape = Array.ofList shape
        Index = Coordinate.identity shape
    }

    /// A term in memory, or a view of one, from a loop of its own shape.
    member placement.Access(term: Term) : Access =
        match term.Kind with
        | Kind.View map -> {
            Buffer = placement.Buffer term.Operands[0]
            Shape = Array.ofList term.Operands[0].Shape
            Index = map
          }
        | _ -> Placement.Whole(placement.Buffer term, term.Shape)
