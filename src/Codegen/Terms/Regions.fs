/// Decides which terms are worked out by components. Terms that hand each other arrays with short axes form a region,
/// which is split as a whole if some loop in it would otherwise be narrow.
module internal Termwise.Codegen.Regions

open System.Collections.Generic
open Termwise.Core
open Termwise.Codegen

/// The runtime's matrix product is quicker than writing out more multiplications than this for each row.
[<Literal>]
let private MostMultiplications = 36

let private coversComponents (axes: ShortAxes) (put: Term) : bool =
    match put.Kind with
    | Kind.Put(map, _) ->
        let shape = put.Operands[1].Shape
        let isWhole (length: int) (c: Coordinate) =
            axes.IsShort length || c.Axis >= 0 && c = Coordinate.along c.Axis length
        axes.Long put.Shape = axes.Long shape && axes.AreFew put.Shape && Seq.forall2 isWhole shape map
    | _ -> false

/// Whether the elements of each position of the long axes lie together.
let private hasComponentsLast (axes: ShortAxes) (shape: Shape) : bool =
    let leading, rest = List.splitAt (axes.Long shape).Length shape
    List.forall axes.IsShort rest && axes.Count(List.truncate (leading.Length - 1) leading) = 1

/// What a term takes components of, if it can be made of components.
let private ingredients (axes: ShortAxes) (term: Term) : Term[] =
    let x = term.Operands
    match term.Kind with
    | Kind.Compute _
    | Kind.View _
    | Kind.Choose _
    | Kind.Keep
    | Kind.Sum _ -> x
    | Kind.Gather _ -> [| x[1] |]
    | Kind.Scatter _ -> [| x[0]; x[2] |]
    | Kind.Product when (axes.Long(x[0].Shape @ x[1].Shape.Tail)).Length <= 1 -> x
    | Kind.Result _ when x[0].Kind = Kind.Call(Procedure.StackedProduct, [ term.Shape ]) ->
        let left = x[0].Operands[0].Shape
        if List.forall axes.IsShort (List.last term.Shape :: List.skip (left.Length - 2) left) then
            x[0].Operands
        else
            [||]
    | Kind.Alias when x.Length = 1 ->
        let shapes = [ term.Shape; x[0].Shape ]
        if axes.Long term.Shape = axes.Long x[0].Shape && List.forall (hasComponentsLast axes) shapes then
            x
        else
            [||]
    | Kind.Alias when Array.forall (coversComponents axes) x[1..] -> x |> Array.collect (_.Operands >> Array.truncate 1)
    | Kind.Alias
    | Kind.Product
    | Kind.Result _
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

/// Whether a term runs well as it is: most do if they take short axes as they lie, running on into the long one.
let private runsWell (axes: ShortAxes) (term: Term) : bool =
    let x = term.Operands
    match term.Kind with
    | Kind.View map ->
        let space = Array.ofList term.Shape
        let runs = (Nest.address space { Buffer = 0; Shape = Array.ofList x[0].Shape; Index = map }).Axes
        let isDense (axis: int) =
            space[axis] = 1 || runs[axis] |> Array.forall (fun run -> run.Step = Step.below axis space)
        axes.IsNarrow term.Shape
        && axes.Count term.Shape = axes.Count x[0].Shape
        && [ Array.findIndexBack (axes.IsShort >> not) space .. space.Length - 1 ] |> List.forall isDense
    | Kind.Choose guard -> guard |> Array.forall (fun c -> c.Axis < 0 || not (axes.IsShort term.Shape[c.Axis]))
    | Kind.Sum _ -> term.IsScalar
    | Kind.Product -> axes.Count(x[0].Shape @ x[1].Shape.Tail) > MostMultiplications
    | kind -> kind.IsCompute || kind.IsKeep || kind.IsAlias && x.Length = 1

/// Whether to split each of `count` terms, by its number.
let choose (target: Target) (axes: ShortAxes) (count: int) (order: Term[]) : bool[] =
    let isSplit, isAble: bool[] * bool[] = Array.zeroCreate count, Array.zeroCreate count
    let regions = Partition count
    let leader (term: Term) = regions.Leader term.Id
    let isSmall (shape: Shape) = List.forall axes.IsShort shape && Shape.count shape <= target.LargestAsScalars
    let narrow = List<Term>()
    // A product reads a transpose or a slice in place, with no loop.
    let factors = HashSet<Term>(order |> Array.filter _.Kind.IsProduct |> Array.collect _.Operands)
    let isLooped (term: Term) = not (term.Kind.IsView && factors.Contains term)
    for term in order do
        if not term.IsScalar || term.Operands |> Array.exists (_.IsScalar >> not) then
            Interruption.Check()
            let parts = ingredients axes term
            let shapes = term.Shape :: [ for part in parts -> part.Shape ]
            if parts.Length > 0 && List.forall axes.AreFew shapes then
                if List.exists axes.IsMixed shapes then
                    isAble[term.Id] <- true
                    for part in parts do
                        if isAble[part.Id] && axes.IsMixed part.Shape then
                            regions.Join(part.Id, term.Id)
                    if List.exists axes.IsNarrow shapes && isLooped term && not (runsWell axes term) then
                        narrow.Add term
                else
                    isSplit[term.Id] <- List.forall isSmall shapes || isSmall term.Shape && term.Kind.IsView
    let chosen = HashSet<int>(Seq.map leader narrow)
    for term in order do
        isSplit[term.Id] <- isSplit[term.Id] || isAble[term.Id] && chosen.Contains(leader term)
    isSplit
