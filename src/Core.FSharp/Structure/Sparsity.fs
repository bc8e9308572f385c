/// Which inputs each element of an expression can change with. The pattern of a gradient is that of a Hessian.
/// An answer may hold too much but never too little, and of the data it depends only on the indices.
module Termwise.Core.Sparsity

open System.Collections.Generic

/// Rising positions in the flat vector of inputs. Equal sets are shared where that comes for free.
type private Columns = int[]

/// One set for each element, or one for all. Both parts of a complex element have the same.
type private Pattern = Columns[]

let private at (index: int) (pattern: Pattern) : Columns = pattern[if pattern.Length = 1 then 0 else index]

/// Joins sets, and counts the work. Once that passes its budget, every union is the set of all inputs.
[<Sealed>]
type private Unions(size: int, budget: int64) =
    let everything = lazy Array.init size id
    let seenIn = Array.create size -1
    let mutable unions = 0
    let mutable work = 0L

    member _.Everything: Columns = everything.Value

    member _.Afford(amount: int) : bool =
        Interruption.Check(1 + amount / 64)
        work <- work + int64 amount
        work <= budget

    member self.Of(sets: Columns[]) : Columns =
        let largest = if sets.Length = 0 then [||] else Array.maxBy Array.length sets
        let others = sets |> Array.filter (fun set -> set.Length > 0 && not (obj.ReferenceEquals(set, largest)))
        if others.Length = 0 || largest.Length = size then
            largest
        else
            unions <- unions + 1
            let joined = List<int>()
            for set in HashSet(Array.append [| largest |] others, HashIdentity.Reference) do
                if self.Afford set.Length then
                    for column in set do
                        if seenIn[column] <> unions then
                            seenIn[column] <- unions
                            joined.Add column
            joined.Sort()
            if not (self.Afford 0) then everything.Value
            elif joined.Count = largest.Length then largest
            else joined.ToArray()

let private pointwise (unions: Unions) (count: int) (operands: Pattern[]) : Pattern =
    match operands |> Array.filter (fun pattern -> pattern.Length > 1 || pattern[0].Length > 0) with
    | [| only |] -> only
    | varying when varying |> Array.forall (fun pattern -> pattern.Length = 1) -> [| unions.Of(Array.concat varying) |]
    | varying -> Array.init count (fun index -> unions.Of(varying |> Array.map (at index)))

/// The union over each group of elements, where `groupOf` numbers the groups.
let private grouped (unions: Unions) (groups: int) (groupOf: int -> int) (pattern: Pattern) : Pattern =
    if pattern.Length = 1 then
        pattern
    else
        let members = Array.init groups (fun _ -> List<Columns>())
        pattern |> Array.iteri (fun index set -> members[if groups = 1 then 0 else groupOf index].Add set)
        members |> Array.map (fun sets -> unions.Of(sets.ToArray()))

let private isEmpty (pattern: Pattern) : bool = pattern.Length = 1 && pattern[0].Length = 0

/// `valueOf` gives that of an index. In the body of a loop, one may have another value at each step.
let private indexed (unions: Unions) (valueOf: Node -> Tensor) (node: Node) (x: Pattern) : Pattern =
    let indices = node.Operands[1..]
    if Array.exists (fun (index: Node) -> index.IsOpen) indices then
        [| unions.Of x |]
    else
        let offsets = Indices.offsets node (Array.map valueOf indices)
        match node.Op with
        | Indexed(Indexing.Gather, _) -> offsets |> Array.map (fun offset -> at offset x)
        | _ ->
            let members = Array.init node.Count (fun _ -> List<Columns>())
            offsets |> Array.iteri (fun index offset -> members[offset].Add(at index x))
            members |> Array.map (fun sets -> unions.Of(sets.ToArray()))

/// The states of a loop, one step after another. `ofNode` gives a node's pattern from those of its operands.
let private states (ofNode: Node -> Pattern[] -> Pattern) (loop: Recurrence) (x: Pattern[]) : Pattern =
    let rows =
        Recurrence.run ofNode loop x (fun leaf step pattern ->
            if pattern.Length = 1 then pattern else Array.sub pattern (step * leaf.Count) leaf.Count)
    let width = loop.Next.Count
    Array.init (rows.Length * width) (fun index -> at (index % width) rows[index / width])

let rec private ofNode (unions: Unions) (valueOf: Node -> Tensor) (node: Node) (x: Pattern[]) : Pattern =
    if Array.forall isEmpty x then [| [||] |]
    elif unions.Afford node.Count then propagate unions valueOf node x
    else [| unions.Everything |]

and private propagate (unions: Unions) (valueOf: Node -> Tensor) (node: Node) (x: Pattern[]) : Pattern =
    let from = if x.Length = 0 then [] else node.Operands[0].Shape
    let over (axes: int list) =
        grouped unions (Shape.count (Shape.without axes from)) (Offsets.reduced axes from) x[0]
    match node.Op with
    | Variable _
    | Parameter _
    | Constant _
    | Table _
    | Apply { Course = Course.Steps _ } -> [| [||] |]
    | Arithmetic(Piecewise _) -> pointwise unions node.Count x[1..]
    | Arithmetic _
    | Apply _ -> pointwise unions node.Count x
    // A rule may give a slope that the body lacks, as at a step.
    | Call _ when Op.isPointwise node.Op -> pointwise unions node.Count x
    | Call _ -> Calls.through (propagate unions valueOf) node x
    | Indexed _ -> indexed unions valueOf node x[0]
    | Scan loop -> states (ofNode unions valueOf) loop x
    | Reduce(_, axes) -> over axes
    | Move(movement, attribute) ->
        let map = movement.Map attribute (Array.last node.Operands).Shape
        Offsets.moved map node [||] (fun operand index -> at index x[operand])
    | Transform(_, axes) ->
        match over axes with
        | [| all |] -> [| all |]
        | lines -> Array.init node.Count (fun index -> lines[Offsets.reduced axes from index])
    | Contract contraction ->
        let depth = Contractions.depth contraction from
        let width = node.Operands[1].Count / depth
        let rows = grouped unions (node.Count / width) (fun index -> index / depth) x[0]
        let columns = grouped unions width (fun index -> index % width) x[1]
        Array.init node.Count (fun index -> unions.Of [| at (index / width) rows; at (index % width) columns |])
    | Routine { IsElementwise = true } -> x[0]
    | Routine _ -> [| unions.Of(Array.concat x) |]

/// The columns of each row of the Jacobian. Inputs are leaves, known by name. Inputs and outputs are laid end to end,
/// a complex array as its real and then its imaginary plane. Past `budget` steps of work the rest is taken as dense.
/// `data` gives a parameter's value.
let jacobian (budget: int64) (data: string -> Tensor) (inputs: Node[]) (outputs: Node[]) : int[][] =
    let offsets = inputs |> Array.scan (fun offset input -> offset + input.Planes * input.Count) 0
    let offsetOf = inputs |> Array.mapi (fun position input -> Op.name input.Op, offsets[position]) |> readOnlyDict
    let unions = Unions(Array.last offsets, budget)
    let patterns = Dictionary<Node, Pattern>()
    let valueOf (index: Node) = (Interpreter.evaluate data [| index |])[0]
    for node in Graph.postOrder outputs do
        let operands = node.Operands |> Array.map (fun operand -> patterns[operand])
        patterns[node] <-
            match node.Op with
            | Variable(name, _, _) when offsetOf.ContainsKey name ->
                let first, count = offsetOf[name], node.Count
                Array.init count (fun index -> Array.init node.Planes (fun plane -> first + plane * count + index))
            | _ -> ofNode unions valueOf node operands
    outputs
    |> Array.collect (fun output ->
        let pattern, count = patterns[output], output.Count
        Array.init (output.Planes * count) (fun row -> at (row % count) pattern))
