namespace Termwise.Core

/// One index of a gather or a scatter, with all the values that it takes in the loops around it.
[<NoComparison; NoEquality>]
type IndexUse = { User: Node; Axis: int; Index: Node }

module IndexUses =
    /// An index without the repetitions that batching gave it.
    let rec private bare (index: Node) : Node =
        match index.Op with
        | Move({ Takes = Takes.Repetition }, _) -> bare index.Operands[0]
        | _ -> index

    let rec private ofNode (node: Node) : IndexUse[] =
        match node.Op with
        | Indexed _ -> node.Operands[1..] |> Array.mapi (fun axis index -> { User = node; Axis = axis; Index = index })
        | Call _ -> Calls.between node.Operands node.Body |> Array.filter _.HoldsIndex |> Array.collect ofNode
        | Scan loop ->
            let inside, given = among [| loop.Next |], Array.tail (Array.zip loop.Leaves node.Operands)
            Batching.over loop.Steps given (inside |> Array.map _.Index)
            |> Array.map2 (fun each index -> { each with Index = index }) inside
        | Variable _
        | Parameter _
        | Constant _
        | Table _
        | Arithmetic _
        | Apply _
        | Reduce _
        | Move _
        | Transform _
        | Contract _
        | Routine _ -> [||]

    and private among (roots: Node[]) : IndexUse[] =
        Graph.postOrderBy (fun node -> if node.HoldsIndex then node.Operands else [||]) roots
        |> Array.filter _.HoldsIndex
        |> Array.collect ofNode

    /// The indices below some roots whose formulas do not show that they are right, inner ones first.
    let below (roots: Node[]) : IndexUse[] =
        let isPlainlyRight (each: IndexUse) =
            Affine.tryOfNode each.Index
            |> Option.exists (Indexing.isInside each.User each.Axis each.Index.Shape)
        among roots
        |> Array.map (fun each -> { each with Index = bare each.Index })
        |> Array.filter (isPlainlyRight >> not)
        |> Array.distinctBy (fun each -> each.Index, (Indices.target each.User)[each.Axis])
