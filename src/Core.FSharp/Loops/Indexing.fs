namespace Termwise.Core

open Termwise.Core.Draft

/// One axis of a subscript that may hold arrays and data.
[<RequireQualifiedAccess; NoComparison>]
type Pick =
    | Constant of Subscript
    | Index of Node
    /// The range from `first`, which is no constant, to `first + span`.
    | Window of first: Node * span: int * step: int

/// Makes drafts of gathers and scatters.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Indexing =
    let private refuse (message: string) : 'T = raise (IllFormedException message)

    /// `count` whole numbers from `first`, which take no memory until they are needed.
    let range (first: int) (count: int) : Node =
        add
            (unary (Transform(LinearMaps.cumsum, [ 0 ])) (widen Real [ count ] (number 1.0)))
            (number (float first - 1.0))

    /// A window up to this long is a stack of slices.
    [<Literal>]
    let private ShortWindow = 7

    let private axesOf (index: Affine) : int list =
        [ 0 .. index.Steps.Length - 1 ] |> List.filter (fun axis -> index.Steps[axis] <> 0.0)

    /// A gather whose indices, which have the shape `places`, each run along an axis of their own or along none.
    let private sliced (x: Node) (places: Shape) (indices: Affine list) : Node =
        let used, rest = List.collect axesOf indices, List.skip indices.Length x.Shape
        let cut (index: Affine) =
            match axesOf index with
            | [ axis ] -> Cut.stride (int index.First) places[axis] (int index.Steps[axis])
            | _ -> At(int index.First)
        let cuts = List.map cut indices @ List.map Cut.whole rest
        let part = if cuts = List.map Cut.whole x.Shape then x else slice cuts x
        let order = Shape.axes used |> List.sortBy (fun axis -> used[axis])
        let kept = places |> List.mapi (fun axis length -> if List.contains axis used then length else 1)
        Movements.ordered (order @ [ used.Length .. part.Shape.Length - 1 ]) part
        |> Movements.reshaped (kept @ rest)
        |> widen Real (places @ rest)

    /// The gather as slices, if there is such a form. One of `x[k + j]` stacks a slice for each `j`.
    let rec private asSlices (x: Node) (places: Shape) (indices: Affine list) : Node option =
        let runs = List.map axesOf indices
        match runs |> List.tryFind (fun axes -> axes.Length > 1) with
        | None when List.distinct (List.concat runs) = List.concat runs -> Some(sliced x places indices)
        | None -> None
        | Some axes ->
            let axis = List.rev axes |> List.minBy (fun axis -> places[axis])
            let at (position: int) (index: Affine) =
                if index.Steps.IsEmpty then
                    index
                else
                    {
                        First = index.First + float position * index.Steps[axis]
                        Steps = List.removeAt axis index.Steps
                    }
            let part (position: int) = asSlices x (List.removeAt axis places) (List.map (at position) indices)
            if places[axis] > ShortWindow || axes.Length > 2 || runs |> List.sumBy (fun own -> own.Length / 2) > 2 then
                None
            else
                match Array.choose part [| 0 .. places[axis] - 1 |] with
                | [||] -> None
                | parts -> Some(stack axis parts)

    /// Whether the index of one axis of a gather or a scatter is in range, given its shape and its formula.
    let isInside (node: Node) (axis: int) (shape: Shape) (index: Affine) : bool =
        let least, greatest = Affine.extremes shape index
        least >= 0.0 && greatest < float (Indices.target node).[axis]

    /// A draft of a gather or a scatter. Indices that are plainly wrong are refused at once.
    let make (op: Op) (operands: Node[]) : Node =
        let node, indices = Node.make op operands, operands[1..]
        let formulas = Array.map Affine.tryOfNode indices
        for axis, index in Array.indexed indices do
            if not (Option.forall (isInside node axis index.Shape) formulas[axis]) then
                Indices.check node axis index (Interpreter.constant index)
        match op, Array.choose id formulas with
        | Indexed(Indexing.Gather, _), plain when plain.Length = indices.Length ->
            defaultArg (asSlices operands[0] (Typing.ofIndices indices) (List.ofArray plain)) node
        | _ -> node

    let gather (blame: Blame) (x: Node) (indices: Node[]) : Node =
        make (Indexed(Indexing.Gather, blame)) (Array.append [| x |] indices)

    /// One number may stand for all the values.
    let scatter (blame: Blame) (values: Node) (indices: Node[]) (lengths: Shape) : Node =
        let each = if values.IsScalar then widen Real (Typing.ofIndices indices) values else values
        make (Indexed(Indexing.Scatter lengths, blame)) (Array.append [| each |] indices)

    /// For a gather or a scatter and an array of its shape, an array of its first operand's shape.
    let adjoint (node: Node) (g: Node) : Node =
        let indices = node.Operands[1..]
        match node.Op with
        | Indexed(Indexing.Gather, blame) -> scatter blame g indices (List.take indices.Length node.Operands[0].Shape)
        | Indexed(Indexing.Scatter _, blame) -> gather blame g indices
        | op -> invalidArg (nameof node) $"'{Op.name op}' has no index"

    /// Arrays of indices repeated to one shape, as NumPy broadcasts them.
    let private together (indices: Node[]) : Node[] =
        let rank = indices |> Array.map _.Shape.Length |> Array.max
        let padded = indices |> Array.map (fun index -> List.replicate (rank - index.Shape.Length) 1 @ index.Shape)
        let shape = Array.reduce (List.map2 max) padded
        if padded |> Array.exists (List.exists2 (fun all own -> own <> all && own <> 1) shape) then
            refuse (
                "the indices differ in shape: "
                + String.concat " and " [ for i in indices -> Shape.describe i.Shape ]
            )
        indices |> Array.map (fun index -> if index.IsScalar then index else widen Real shape index)

    /// A gather along some axes. The indices' own axes come after `before` of the others.
    let private along (blame: Blame) (before: int) (indices: (int * Node) list) (x: Node) : Node =
        let axes, indices = List.map fst indices, together [| for _, index in indices -> index |]
        gather blame (Movements.ordered (axes @ List.except axes (Shape.axes x.Shape)) x) indices
        |> Movements.behind (Typing.ofIndices indices).Length before

    /// The slice that constant picks make of a shape.
    let cuts (picks: Pick list) (shape: Shape) : Cut list =
        let subscript (pick: Pick) =
            match pick with
            | Pick.Constant written -> written
            | Pick.Index _
            | Pick.Window _ -> refuse "a slice is needed here, and an expression cannot be its subscript"
        Cut.resolve shape (List.map subscript picks)

    /// NumPy's indexing. The axes of index arrays stand where those do if nothing parts them, and else first.
    let pick (blame: Blame) (picks: Pick list) (x: Node) : Node =
        let subscript (pick: Pick) =
            match pick with
            | Pick.Constant written -> written
            | Pick.Index _
            | Pick.Window _ -> Range(None, None, None)
        let cuts = Cut.resolve x.Shape (List.map subscript picks)
        let kept = List.zip picks (List.take picks.Length cuts) |> List.filter (snd >> _.IsStride) |> List.map fst
        let windowed (part: Node) (axis: int, pick: Pick) =
            match pick with
            | Pick.Window(_, span, step) when sign span * sign step <= 0 -> refuse "the range takes no element"
            | Pick.Window(first, span, step) ->
                let count = (abs span - 1) / abs step + 1
                along blame axis [ axis, add first (multiply (number (float step)) (range 0 count)) ] part
            | _ -> part
        let isSingle (pick: Pick) = pick.IsIndex || (subscript pick).IsIndex
        let singles = [ 0 .. picks.Length - 1 ] |> List.filter (fun axis -> isSingle picks[axis])
        let isSliced = List.forall (fun (pick: Pick) -> pick.IsConstant) picks || cuts <> List.map Cut.whole x.Shape
        let part = List.fold windowed (if isSliced then slice cuts x else x) (List.indexed kept)
        match
            [
                for axis, pick in List.indexed kept do
                    match pick with
                    | Pick.Index index -> axis, index
                    | _ -> ()
            ]
        with
        | [] -> part
        | indices ->
            along blame (if List.last singles - singles.Head < singles.Length then singles.Head else 0) indices part
