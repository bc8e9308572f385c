namespace Termwise.Codegen

open System.Collections.Generic
open Termwise.Core
open Termwise.Codegen

/// Decides which terms are worked out by components. A *component* of an array is what one position of all its short
/// axes holds: an array of the long axes, or a scalar if there are none.
[<Sealed>]
type internal ShortAxes(target: Target) =
    /// Each component is another copy of the code.
    [<Literal>]
    let MostComponents = 64

    let isShort (length: int) = length <= target.ShortAxis
    let long (shape: Shape) = List.filter (isShort >> not) shape
    let count (shape: Shape) = Shape.count (List.filter isShort shape)
    let isMixed (shape: Shape) = List.exists isShort shape && not (List.forall isShort shape)

    /// Whether a loop that cannot treat the array as flat leaves part of every vector empty.
    let isNarrow (shape: Shape) =
        isMixed shape && shape |> List.findBack ((<>) 1) <= min target.ShortAxis (Nest.Widest - 1)

    /// Whether a put writes whole components.
    let coversComponents (put: Term) =
        match put.Kind with
        | Kind.Put(map, _) ->
            let shape = put.Operands[1].Shape
            let isWhole (length: int) (c: Coordinate) =
                isShort length || c.Axis >= 0 && c = Coordinate.along c.Axis length
            long put.Shape = long shape && count put.Shape <= MostComponents && Seq.forall2 isWhole shape map
        | _ -> false

    /// What a term takes components of, if it can be made of components.
    let ingredients (term: Term) : Term[] =
        let x = term.Operands
        match term.Kind with
        | Kind.Compute _
        | Kind.View _
        | Kind.Choose _
        | Kind.Keep
        | Kind.Sum _ -> x
        | Kind.Gather _ -> [| x[1] |]
        | Kind.Scatter _ -> [| x[0]; x[2] |]
        | Kind.Product when (long (x[0].Shape @ x[1].Shape.Tail)).Length <= 1 -> x
        | Kind.Result _ ->
            match x[0].Kind, x[0].Operands with
            | Kind.Call(Procedure.StackedProduct, _), [| a; b |] when
                List.forall isShort (List.last term.Shape :: List.skip (a.Shape.Length - 2) a.Shape)
                  ->
                  [| a; b |]
            | _ -> [||]
        | Kind.Alias when x.Length = 1 ->
            let leading = List.takeWhile (isShort >> not)
            if leading term.Shape = long x[0].Shape && leading x[0].Shape = long term.Shape then x else [||]
        | Kind.Alias when Array.forall coversComponents x[1..] -> x |> Array.collect (_.Operands >> Array.truncate 1)
        | Kind.Alias
        | Kind.Product
        | Kind.Number _
        | Kind.Source _
        | Kind.Fresh _
        | Kind.Blank _
        | Kind.Put _
        | Kind.Transform _
        | Kind.Pass _
        | Kind.Reorder _
        | Kind.Plane _
        | Kind.Call _ -> [||]

    /// Whether a term takes each row's short axes as they lie, so that they run on into the long axis before them.
    let isFlat (term: Term) =
        let x = term.Operands
        match term.Kind with
        | Kind.View map ->
            let space = Array.ofList term.Shape
            let runs = (Nest.address space { Buffer = 0; Shape = Array.ofList x[0].Shape; Index = map }).Axes
            let isDense (axis: int) =
                space[axis] = 1 || runs[axis] |> Array.forall (fun run -> run.Step = Step.below axis space)
            isNarrow term.Shape
            && count term.Shape = count x[0].Shape
            && [ Array.findIndexBack (isShort >> not) space .. space.Length - 1 ] |> List.forall isDense
        | Kind.Choose guard -> guard |> Array.forall (fun c -> c.Axis < 0 || not (isShort term.Shape[c.Axis]))
        | Kind.Sum _ -> term.IsScalar
        | kind -> kind.IsCompute || kind.IsKeep || kind.IsAlias && x.Length = 1

    member _.IsShort(length: int) : bool = isShort length

    member _.IsNarrow(shape: Shape) : bool = isNarrow shape

    /// The shape of a component.
    member _.Long(shape: Shape) : Shape = long shape

    /// For each component in row-major order, the map from its positions to the array's.
    member _.Picks(shape: Shape) : Coordinate[][] =
        let choices (length: int) = if isShort length then List.init length At else [ Cut.whole length ]
        Shape.choices (List.map choices shape) |> List.map Coordinate.ofCuts |> Array.ofList

    /// The one component that a map into an array leads to, and the map into that.
    member _.TryComponent(shape: Shape, map: Coordinate[]) : (int * Coordinate[]) option =
        let short, others = Array.zip (Array.ofList shape) map |> Array.partition (fst >> isShort)
        if
            count shape <= MostComponents
            && short |> Array.forall (fun (_, c) -> c.Axis < 0 && not (Coordinate.isEmpty c))
        then
            Some(
                short |> Array.fold (fun index (length, c) -> index * length + c.Runs[0].Start) 0,
                Array.map snd others
            )
        else
            None

    /// Terms that hand each other arrays with short axes form a region. It is split as a whole, if some loop in it would
    /// otherwise be narrow.
    member _.Choose(terms: int, order: Term[]) : bool[] =
        let isSplit, isAble: bool[] * bool[] = Array.zeroCreate terms, Array.zeroCreate terms
        let leaders = Array.init terms id
        let leader (term: Term) =
            let mutable id = term.Id
            while leaders[id] <> id do
                leaders[id] <- leaders[leaders[id]]
                id <- leaders[id]
            id
        let narrow = List<Term>()
        for term in order do
            if not term.IsScalar || term.Operands |> Array.exists (_.IsScalar >> not) then
                Interruption.Check()
                let parts = ingredients term
                let shapes = term.Shape :: [ for part in parts -> part.Shape ]
                if parts.Length > 0 && shapes |> List.forall (fun shape -> count shape <= MostComponents) then
                    if List.exists isMixed shapes then
                        isAble[term.Id] <- true
                        for part in parts do
                            if isAble[part.Id] && isMixed part.Shape then
                                leaders[leader part] <- leader term
                        if List.exists isNarrow shapes && not (isFlat term) then
                            narrow.Add term
                    else
                        let isSmall (shape: Shape) = (long shape).IsEmpty && count shape <= target.LargestAsScalars
                        isSplit[term.Id] <- List.forall isSmall shapes || isSmall term.Shape && term.Kind.IsView
        let chosen = HashSet<int>(Seq.map leader narrow)
        for term in order do
            isSplit[term.Id] <- isSplit[term.Id] || isAble[term.Id] && chosen.Contains(leader term)
        isSplit
