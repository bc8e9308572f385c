/// The shape, the element type and the signs of each operator's result, or the reason why it has none.
module Termwise.Core.Typing

open System

let private refuse (message: string) : 'T = raise (IllFormedException message)

let valid (shape: Shape) : Shape =
    match Shape.fault shape with
    | Some fault -> refuse fault
    | None -> shape

let mismatch (operator: string) (a: Shape) (b: Shape) : 'T =
    refuse $"the operands of '{operator}' differ in shape: {Shape.describe a} and {Shape.describe b}"

/// The shape that two operands of a pointwise operator have together. A scalar goes with any.
let common (operator: string) (a: Shape) (b: Shape) : Shape =
    if a.IsEmpty then b
    elif b.IsEmpty || a = b then a
    else mismatch operator a b

let private commonShape (op: Op) (operands: Node[]) : Shape =
    let mutable shape = []
    for operand in operands do
        shape <- common (Op.head op) shape operand.Shape
    shape

let private checkAxes (op: Op) (shape: Shape) (axes: int list) : unit =
    for axis in axes do
        if axis < 0 || axis >= shape.Length then
            refuse $"'{Op.name op}' is given axis {axis}, which {Shape.describe shape} does not have"
    if List.distinct axes <> axes then
        refuse $"'{Op.name op}' is given an axis twice"

let private checkMarks (marks: float list) (branches: int) : unit =
    if branches <> marks.Length + 1 then
        refuse $"'piecewise' needs one branch more than its {marks.Length} marks, not {branches}"
    if List.exists Double.IsNaN marks || List.exists (fun (low, high) -> low >= high) (List.pairwise marks) then
        refuse "the marks of 'piecewise' must rise"

let private broadcasts (from: Shape) (target: Shape) : bool =
    from.Length <= target.Length
    && List.forall2 (fun have want -> have = want || have = 1) from (List.skip (target.Length - from.Length) target)

/// The shape that a movement's attribute makes of an operand's.
let private moved (op: Op) (attribute: Attr) (from: Shape) : Shape =
    let onePerAxis (what: string) =
        let numbers = Attr.ints attribute
        if numbers.Length <> from.Length then
            refuse $"'{Op.name op}' of {Shape.describe from} takes {from.Length} {what}, not {numbers.Length}"
        numbers
    match Op.takes op with
    | Takes.Nothing
    | Takes.Marks
    | Takes.Lengths -> from
    | Takes.Axes
    | Takes.Axis
    | Takes.Parts ->
        checkAxes op from (Attr.ints attribute)
        from
    | Takes.Amounts ->
        onePerAxis "amounts" |> ignore
        from
    | Takes.Order ->
        let order = onePerAxis "axes"
        checkAxes op from order
        order |> List.map (fun axis -> from[axis])
    | Takes.Regrouping ->
        let target = valid (Attr.ints attribute)
        if Shape.count target <> Shape.count from then
            refuse $"cannot {Op.name op} {Shape.describe from} to {Shape.describe target}: the counts differ"
        target
    | Takes.Repetition ->
        let target = valid (Attr.ints attribute)
        if not (broadcasts from target) then
            refuse $"cannot {Op.name op} {Shape.describe from} to {Shape.describe target}"
        target
    | Takes.Slice ->
        let cuts = Attr.cuts attribute
        if cuts.Length <> from.Length || not (List.forall2 Cut.fits from cuts) then
            refuse $"the slice does not fit {Shape.describe from}"
        Cut.shape cuts

let private joined (op: Op) (axis: int) (isNew: bool) (parts: Node[]) : Shape =
    let first = parts[0].Shape
    let across (shape: Shape) = if isNew then shape else List.removeAt axis shape
    if isNew && (axis < 0 || axis > first.Length) then
        refuse $"the new axis of this stack must be from 0 to {first.Length}, not {axis}"
    if not isNew then
        checkAxes op first [ axis ]
    for part in parts do
        if part.Shape.Length <> first.Length || across part.Shape <> across first then
            refuse $"cannot {Op.name op} {Shape.describe first} and {Shape.describe part.Shape} along axis {axis}"
    let length = parts |> Array.sumBy (fun part -> if isNew then 1L else int64 part.Shape[axis])
    valid (List.insertAt axis (int (min length (int64 Int32.MaxValue))) (across first))

/// The shape that the indices of a gather or a scatter have together.
let ofIndices (indices: Node[]) : Shape =
    let widest (shape: Shape) (index: Node) =
        if not index.IsFixed then
            refuse "an index may hold data but no variable"
        if not (shape.IsEmpty || index.IsScalar || shape = index.Shape) then
            refuse $"the indices differ in shape: {Shape.describe shape} and {Shape.describe index.Shape}"
        if shape.IsEmpty then index.Shape else shape
    Array.fold widest [] indices

let private indexed (indexing: Indexing) (from: Shape) (indices: Node[]) : Shape =
    let places = ofIndices indices
    match indexing with
    | Indexing.Gather when indices.Length > from.Length ->
        refuse $"{Shape.describe from} has too few axes for {indices.Length} subscripts"
    | Indexing.Gather -> valid (places @ List.skip indices.Length from)
    | Indexing.Scatter lengths when lengths.Length <> indices.Length ->
        refuse $"'scatter' needs a length for each of its {indices.Length} indices, not {lengths.Length}"
    | Indexing.Scatter _ when List.truncate places.Length from <> places ->
        let shapes = $"the values are {Shape.describe from} and the index is {Shape.describe places}"
        refuse $"'scatter' needs a value or a row for each index, but {shapes}"
    | Indexing.Scatter lengths -> valid (lengths @ List.skip places.Length from)

/// What a call stands for, which gives it its shape, its type and its signs. No other operator has a body.
let body (op: Op) (x: Node[]) : Node option =
    let struct (fewest, most) = Op.arity op
    if x.Length < fewest || x.Length > most then
        let count = if fewest = 1 then "1 operand" else $"{fewest} operands"
        refuse $"""'{Op.name op}' takes {count}{if most > fewest then " or more" else ""}, not {x.Length}"""
    match op with
    | Call(definition, attribute) ->
        if definition.Heading.IsPointwise then
            commonShape op x |> ignore
        if definition.Heading.Takes.IsAxes then
            checkAxes op (Op.subject op x) (Attr.ints attribute)
        Some(definition.Body(attribute, x))
    | _ -> None

let private ofBody (op: Op) : 'T = invalidArg (nameof op) $"'{Op.name op}' is typed by its body"

let shape (op: Op) (x: Node[]) : Shape =
    match op with
    | Variable(_, _, shape)
    | Parameter(_, _, shape)
    | Constant(_, _, shape) -> valid shape
    | Table tensor -> valid tensor.Shape
    | Arithmetic(Piecewise marks) ->
        checkMarks marks (x.Length - 1)
        commonShape op x
    | Arithmetic _
    | Apply _ -> commonShape op x
    | Reduce(_, axes) ->
        checkAxes op x[0].Shape axes
        Shape.without axes x[0].Shape
    | Op.Joins(axis, isNew) -> joined op axis isNew x
    | Move(_, attribute) when x.Length = 1 -> moved op attribute x[0].Shape
    | Move(_, attribute) ->
        let part, hole = x[0].Shape, moved op attribute x[1].Shape
        if not part.IsEmpty && part <> hole then
            refuse $"cannot {Op.name op} {Shape.describe part} into a slice that is {Shape.describe hole}"
        x[1].Shape
    | Indexed(indexing, _) -> indexed indexing x[0].Shape x[1..]
    | Scan loop -> valid (loop.Steps + 1 :: x[0].Shape)
    | Transform(_, axes) ->
        checkAxes op x[0].Shape axes
        x[0].Shape
    | Contract contraction -> contraction.Shape x[0].Shape x[1].Shape
    | Routine routine -> valid (routine.Shape x)
    | Call _ -> ofBody op

/// Whether an operator's operand at some position may be complex.
let takesComplex (op: Op) (position: int) : bool =
    match op with
    | Arithmetic(Min | Max | MakeComplex) -> false
    | Arithmetic Power
    | Indexed _ -> position = 0
    | Arithmetic(Piecewise _) -> position > 0
    | Apply f -> f.Complex.IsSome
    | Routine routine -> routine.TakesComplex
    | Reduce(reduction, _) -> not reduction.Measure.IsGreatest
    | Variable _
    | Parameter _
    | Constant _
    | Table _
    | Arithmetic(Add _ | Multiply | Divide | Re | Im | Conj | Abs | Abs2)
    | Call _
    | Scan _
    | Move _
    | Transform _
    | Contract _ -> true

/// The element type of an operator's result, given the widest among its operands.
let result (op: Op) (widest: Element) : Element =
    match op with
    | Variable(_, element, _)
    | Parameter(_, element, _)
    | Constant(_, element, _) -> element
    | Table tensor -> tensor.Element
    | Arithmetic MakeComplex -> Complex
    | Arithmetic(Re | Im | Abs | Abs2) -> Real
    | Reduce(reduction, _) -> if reduction.Measure.IsValue then widest else Real
    | Transform(map, _) -> if map.IsComplex then Complex else widest
    | Routine routine -> if routine.IsReal then Real else widest
    | Call _ -> ofBody op
    | Scan loop -> loop.Next.Element
    | Arithmetic(Add _ | Multiply | Divide | Power | Piecewise _ | Min | Max | Conj)
    | Apply _
    | Move _
    | Indexed _
    | Contract _ -> widest

let private isWholeConstant (op: Op) : bool =
    match op with
    | Constant(value, _, _) -> Double.IsInteger value.Real
    | Table tensor -> Array.forall Double.IsInteger tensor.Re
    | _ -> false

let element (op: Op) (x: Node[]) : Element =
    let mutable widest = Real
    for position in 0 .. x.Length - 1 do
        if not x[position].IsReal then
            widest <- Complex
            match op with
            | _ when takesComplex op position -> ()
            | Arithmetic Power -> refuse "an exponent must be real, and this one is complex"
            | Arithmetic(Piecewise _) -> refuse "the condition of 'piecewise' must be real, and this one is complex"
            | Indexed _ -> refuse "an index must be real, and this one is complex"
            | _ -> refuse $"'{Op.name op}' takes real operands, and this one is complex"
    if widest.IsComplex && op = Op.power && not (isWholeConstant x[1].Op) then
        refuse "a complex base needs a constant whole exponent"
    result op widest

let private realSigns (op: Op) (x: Node[]) : Signs =
    let ofAll (join: Signs -> Signs -> Signs) (first: int) =
        let mutable signs = x[first].Signs
        for position in first + 1 .. x.Length - 1 do
            signs <- join signs x[position].Signs
        signs
    match op with
    | Constant(value, _, _) -> SignOf.number value
    | Table tensor -> Seq.init tensor.Count (fun index -> SignOf.number tensor[index]) |> Seq.reduce (|||)
    | Variable _
    | Parameter _
    | Arithmetic(MakeComplex | Re | Im | Conj)
    | Transform _
    | Scan _
    | Routine _ -> SignOf.anything
    | Arithmetic(Add _) -> ofAll SignOf.sum 0
    | Arithmetic Multiply -> ofAll SignOf.product 0
    | Arithmetic Divide -> SignOf.product x[0].Signs (x[1].Signs &&& ~~~Signs.Zero) ||| Signs.Fractional
    | Arithmetic Power ->
        match x[1].Op with
        | Constant(p, _, _) when p.Real % 2.0 = 0.0 || not (Double.IsInteger p.Real) -> SignOf.magnitude x[0].Signs
        | _ -> SignOf.magnitude x[0].Signs ||| (x[0].Signs &&& Signs.Negative)
    | Arithmetic(Piecewise _) -> ofAll (|||) 1
    | Arithmetic Min -> ofAll (SignOf.extreme Signs.Negative Signs.Positive) 0
    | Arithmetic Max -> ofAll (SignOf.extreme Signs.Positive Signs.Negative) 0
    | Arithmetic(Abs | Abs2) -> SignOf.magnitude x[0].Signs
    | Apply f -> f.Signs x[0].Signs
    | Reduce({ Measure = Measure.Value }, _) -> SignOf.sum x[0].Signs x[0].Signs
    | Reduce({ Measure = Measure.Greatest }, _) -> x[0].Signs
    | Reduce({ Measure = Measure.Modulus | Measure.SquaredModulus | Measure.Length }, _) -> SignOf.magnitude x[0].Signs
    | Call _ -> ofBody op
    | Move(movement, _) -> ofAll (|||) 0 ||| (if movement.Holds.IsCopiesAndZeros then Signs.Zero else Signs.None)
    | Indexed(Indexing.Gather, _) -> x[0].Signs
    | Indexed(Indexing.Scatter _, _) -> SignOf.sum x[0].Signs x[0].Signs ||| Signs.Zero
    | Contract _ ->
        let term = ofAll SignOf.product 0
        SignOf.sum term term

let signs (op: Op) (element: Element) (x: Node[]) : Signs =
    if element.IsReal then realSigns op x else realSigns op x ||| (SignOf.anything &&& ~~~Signs.Zero)
