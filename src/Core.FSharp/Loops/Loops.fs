/// The loops of the language. Each traces its body once, on placeholders, and gives a draft.
module Termwise.Core.Loops

open Termwise.Core.Draft

let private refuse (message: string) : 'T = raise (IllFormedException message)

let private indexNamed (name: string) : Node = Placeholder.fresh name true Real []

let private indices (first: int) (stop: int) : Node =
    if stop <= first then
        refuse $"the loop from {first} to {stop} is empty, and an array needs at least one element"
    Indexing.range first (int (min (int64 stop - int64 first) System.Int32.MaxValue))

/// Each of the body's results for every index from `first` up to `stop`, along a new first axis.
let over (name: string) (first: int) (stop: int) (body: Node -> Node[]) : Node[] =
    let index, all = indexNamed name, indices first stop
    Batching.over all.Count [| index, all |] (body index)

/// The sum of the body's results, which is 0 if there are none.
let sum (name: string) (first: int) (stop: int) (body: Node -> Node) : Node =
    let index = indexNamed name
    let term = body index
    let each (parts: Node[]) =
        let all = indices first stop
        Batching.over all.Count [| index, all |] parts
    match term.Op with
    | _ when stop <= first -> zerosLike term
    // All terms go into one array, and not each into its own.
    | Indexed(Indexing.Scatter lengths, blame) ->
        let places = Typing.ofIndices term.Operands[1..]
        let parts =
            each (term.Operands |> Array.mapi (fun position x -> if position = 0 then x else widen Real places x))
        Indexing.scatter blame parts[0] parts[1..] lengths
    // A loop around this one then makes a matrix product of it.
    | Arithmetic Multiply when
        term.IsScalar && term.IsReal && term.Operands |> Array.map _.Op.IsIndexed = [| true; true |]
        ->
        Node.make (Contract Contractions.dot) (each term.Operands)
    | _ -> sumOver [ 0 ] (each [| term |]).[0]

/// `stack` or `concat` of the rows of an array.
let join (kind: Op) (attribute: Attr) (rows: Node) : Node =
    let row = slice (Cut.along 0 (At 0) rows.Shape) rows
    match (Node.call kind attribute [| row |]).Op with
    | Op.Joins(axis, true) -> Movements.behind 1 axis rows
    | Op.Joins(axis, false) ->
        Movements.behind 1 axis rows
        |> Movements.reshaped (List.updateAt axis (rows.Shape.Head * row.Shape[axis]) row.Shape)
    | op -> invalidArg (nameof kind) $"'{Op.name op}' joins nothing"

/// `steps + 1` rows: the start, and then `step state k` of the row before. A real start becomes complex if a step is.
let rec scan (start: Node) (steps: int) (step: Node -> Node -> Node) : Node =
    if steps < 0 then
        refuse $"'scan' cannot take {steps} steps"
    let state, index = Placeholder.fresh "state" false start.Element start.Shape, indexNamed "step"
    match step state index with
    | next when next.Shape <> start.Shape && not next.IsScalar ->
        refuse $"the start of 'scan' is {Shape.describe start.Shape}, but a step gives {Shape.describe next.Shape}"
    | next when start.IsReal && not next.IsReal -> scan (widen Complex start.Shape start) steps step
    | _ when steps = 0 -> Movements.reshaped (1 :: start.Shape) start
    | next ->
        Recurrences.asWritten {
            Steps = steps
            IsBackward = false
            State = state
            Start = start
            Given = [| index, Indexing.range 0 steps |]
            Next = like start next
        }
