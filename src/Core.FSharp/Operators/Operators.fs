/// The table of operators. The parser, the sampler and the conformance test know an operator by its being here.
module Termwise.Core.Operators

open System.Collections.Generic

/// Every kind of operator.
let all: Op list =
    List.map Arithmetic [
        Add Order.Written
        Multiply
        Divide
        Power
        Piecewise []
        Min
        Max
        MakeComplex
        Re
        Im
        Conj
        Abs
        Abs2
    ]
    @ List.map Apply Functions.all
    @ [ for reduction in Reductions.all -> Reduce(reduction, []) ]
    @ [ for movement in Movements.all -> Move(movement, Attr.Absent) ]
    @ [ Indexed(Indexing.Gather, Blame.Nowhere); Indexed(Indexing.Scatter [], Blame.Nowhere) ]
    @ [ for map in LinearMaps.all -> Transform(map, []) ]
    @ List.map Contract Contractions.all
    @ List.map Routine Interpolation.all
    @ List.map Routine Factorisations.all

let private byHead: Dictionary<string, Op> =
    Dictionary(all |> List.map (fun kind -> KeyValuePair(Op.head kind, kind)))

let tryFind (head: string) : Op option =
    match byHead.TryGetValue head with
    | true, kind -> Some kind
    | _ -> None

let find (head: string) : Op = byHead[head]
