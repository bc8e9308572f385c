/// What every operator has, whatever its family. A *kind* is an operator whose attribute is not filled in.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Termwise.Core.Op

open System

let add: Op = Arithmetic(Add Order.Written)

let gather: Op = Arithmetic(Add Order.Free)

let multiply: Op = Arithmetic Multiply

let divide: Op = Arithmetic Divide

let power: Op = Arithmetic Power

/// The operator without its attribute: its name or symbol in the language, or the sort of leaf.
let head (op: Op) : string =
    match op with
    | Variable _ -> "variable"
    | Parameter _ -> "parameter"
    | Constant _ -> "constant"
    | Table _ -> "list"
    | Arithmetic(Add _) -> "+"
    | Arithmetic Multiply -> "*"
    | Arithmetic Divide -> "/"
    | Arithmetic Power -> "^"
    | Arithmetic(Piecewise _) -> "piecewise"
    | Arithmetic Min -> "min"
    | Arithmetic Max -> "max"
    | Arithmetic MakeComplex -> "complex"
    | Arithmetic Re -> "re"
    | Arithmetic Im -> "im"
    | Arithmetic Conj -> "conj"
    | Arithmetic Abs -> "abs"
    | Arithmetic Abs2 -> "abs2"
    | Apply f -> f.Name
    | Reduce(reduction, _) -> reduction.Name
    | Move(movement, _) -> movement.Name
    | Indexed(Indexing.Gather, _) -> "gather"
    | Indexed(Indexing.Scatter _, _) -> "scatter"
    | Scan _ -> "scan"
    | Transform(map, _) -> map.Name
    | Contract contraction -> contraction.Name
    // No rule may take it for an operator that has its name.
    | Routine _ when op.IsExternal -> "external function"
    | Routine routine -> routine.Name
    | Call(definition, _) -> definition.Heading.Name

/// One of 64 bits for a head. Heads may share a bit, so a set of bits only ever rules a head out.
let bit (head: string) : uint64 =
    1UL
    <<< (int head[0] * 5 + int head[head.Length / 2] * 3 + int head[head.Length - 1] * 11 + head.Length) % 64

/// The head, or the own name of a leaf or an external function.
let name (op: Op) : string =
    match op with
    | Variable(name, _, _)
    | Parameter(name, _, _)
    | Routine { Name = name } -> name
    | _ -> head op

/// Whether each element of the result depends only on the same element of each operand.
let isPointwise (op: Op) : bool =
    match op with
    | Call(definition, _) -> definition.Heading.IsPointwise
    | _ -> op.IsArithmetic || op.IsApply

/// How many definitions lie between an operator and those that have none.
let level (op: Op) : int =
    match op with
    | Call(definition, _) -> definition.Heading.Level
    | _ -> 0

/// The kind that an operator extends, or else its own.
let narrow (op: Op) : Op =
    match op with
    | Call(definition, _) -> defaultArg definition.Heading.Extends op
    | _ -> op

/// Whether a pattern of some kind is about an operator that has the same head.
let rec covers (kind: Op) (op: Op) : bool =
    match kind, op with
    | Call(wanted, _), Call(found, _) when obj.ReferenceEquals(wanted, found) -> true
    | Call(wanted, _), _ -> wanted.Heading.Extends |> Option.exists (fun narrow -> covers narrow op)
    | _ -> not op.IsCall

/// The fewest operands and the most.
let arity (op: Op) : struct (int * int) =
    match op with
    | Variable _
    | Parameter _
    | Constant _
    | Table _ -> 0, 0
    | Arithmetic(Add _ | Multiply | Piecewise _) -> 2, Int32.MaxValue
    | Arithmetic(Divide | Power | Min | Max | MakeComplex)
    | Contract _ -> 2, 2
    | Arithmetic(Re | Im | Conj | Abs | Abs2)
    | Apply _
    | Reduce _
    | Transform _ -> 1, 1
    | Move({ Takes = Takes.Parts } as movement, _) -> 1, movement.Operands
    | Call(definition, _) -> definition.Heading.Operands.Length, definition.Heading.Operands.Length
    | Move(movement, _) -> movement.Operands, movement.Operands
    | Indexed _ -> 2, 1 + Shape.MaxAxes
    | Routine routine -> routine.Operands, routine.Operands
    | Scan loop -> loop.Leaves.Length, loop.Leaves.Length

/// The sort of the operator's attribute, and its value.
let private given (op: Op) : struct (Takes * Attr) =
    match op with
    | Arithmetic(Piecewise marks) -> Takes.Marks, Attr.Numbers marks
    | Reduce(_, axes) -> Takes.Axes, Attr.ofInts axes
    | Transform(map, axes) -> map.Takes, Attr.ofInts axes
    | Move(movement, attribute) -> movement.Takes, attribute
    | Call(definition, attribute) -> definition.Heading.Takes, attribute
    | Indexed(Indexing.Scatter lengths, _) -> Takes.Lengths, Attr.ofInts lengths
    | Indexed(Indexing.Gather, _)
    | Scan _
    | Variable _
    | Parameter _
    | Constant _
    | Table _
    | Arithmetic _
    | Apply _
    | Contract _
    | Routine _ -> Takes.Nothing, Attr.Absent

let takes (op: Op) : Takes = let struct (sort, _) = given op in sort

let attribute (op: Op) : Attr = let struct (_, value) = given op in value

let private whole (op: Op) (number: float) : int =
    if not (Double.IsInteger number) || abs number > float Int32.MaxValue then
        let text = number.ToString Globalization.CultureInfo.InvariantCulture
        raise (IllFormedException $"'{name op}' takes whole numbers below 2^31, not {text}")
    int number

/// The axis along which a movement joins its operands, and whether that is a new one.
[<return: Struct>]
let (|Joins|_|) (op: Op) : struct (int * bool) voption =
    match op with
    | Move({ Takes = Takes.Parts } as movement, axis) ->
        match movement.Map axis [] with
        | IndexMap.Joins(axis, isNew) -> ValueSome(axis, isNew)
        | _ -> ValueNone
    | _ -> ValueNone

/// The shape of which an attribute speaks: the last operand's, or for a call that of the operand with the most axes.
let subject (kind: Op) (operands: Node[]) : Shape =
    match kind with
    | _ when operands.Length = 0 -> []
    | Call _ -> (operands |> Array.maxBy _.Shape.Length).Shape
    // A new axis is one of the result.
    | Joins(_, true) -> operands.Length :: operands[0].Shape
    | _ -> (Array.last operands).Shape

/// The operator of a kind with this attribute, in its one canonical form.
let resolve (kind: Op) (attribute: Attr) (operands: Node[]) : Op =
    let shape = subject kind operands
    let refuse (needs: string) = raise (IllFormedException $"'{name kind}' {needs}")
    let numbers () =
        match attribute with
        | Attr.Numbers numbers -> numbers
        | _ -> refuse "needs a list of numbers"
    let wholes () = List.map (whole kind) (numbers ())
    let axes (unwritten: int list) =
        let counted (axis: int) = if axis < 0 && axis >= -shape.Length then axis + shape.Length else axis
        if attribute.IsAbsent then unwritten else List.map counted (wholes ())
    let chosen () =
        match takes kind, axes (if (takes kind).IsAxes then Shape.axes shape else [ 0 ]) with
        | Takes.Axes, some -> List.sort some
        | _, [ one ] -> [ one ]
        | _ -> refuse "takes one axis"
    match kind with
    | _ when (takes kind).IsNothing && not attribute.IsAbsent -> refuse "takes no list of numbers"
    | Arithmetic(Piecewise _) -> Arithmetic(Piecewise(numbers ()))
    | Reduce(reduction, _) -> Reduce(reduction, chosen ())
    | Transform(map, _) -> Transform(map, chosen ())
    | Move(movement, _) ->
        match movement.Takes, attribute with
        | Takes.Slice, Attr.Subscripts subscripts -> Move(movement, Attr.Cuts(Cut.resolve shape subscripts))
        | Takes.Slice, Attr.Cuts _
        | Takes.Nothing, _ -> Move(movement, attribute)
        | Takes.Slice, _ -> refuse "needs subscripts"
        | (Takes.Axes | Takes.Axis | Takes.Parts), _ -> Move(movement, Attr.ofInts (chosen ()))
        | Takes.Order, _ -> Move(movement, Attr.ofInts (axes (List.rev (Shape.axes shape))))
        | (Takes.Marks | Takes.Amounts | Takes.Regrouping | Takes.Repetition | Takes.Lengths), _ ->
            Move(movement, Attr.ofInts (movement.Canonical shape (wholes ())))
    | Call(definition, _) ->
        match definition.Heading.Takes with
        | Takes.Axes
        | Takes.Axis
        | Takes.Parts -> Call(definition, Attr.ofInts (chosen ()))
        | Takes.Nothing
        | Takes.Marks
        | Takes.Amounts
        | Takes.Order
        | Takes.Regrouping
        | Takes.Repetition
        | Takes.Slice
        | Takes.Lengths -> Call(definition, attribute)
    | Indexed(Indexing.Scatter _, blame) -> Indexed(Indexing.Scatter(wholes ()), blame)
    | Indexed(Indexing.Gather, _)
    | Scan _
    | Variable _
    | Parameter _
    | Constant _
    | Table _
    | Arithmetic _
    | Apply _
    | Contract _
    | Routine _ -> kind
