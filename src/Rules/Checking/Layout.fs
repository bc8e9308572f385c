namespace Termwise.Rules

open System
open System.Collections.Generic
open Termwise.Core

/// Draws shapes and attributes that are likely to make a left side well-formed. It walks the pattern from the root,
/// and passes down the shape that each operator would like its operand to have. `size` runs from 0 to 100.
[<Sealed>]
type internal Layout(claim: Claim, dice: Dice, size: int) =
    static let mostElements = 48

    let shapes = List<string * Shape>()
    let mutable case: Case = Map.empty
    let longest = 2 + size / 20
    let isSquare = dice.Chance(if claim.Factors then 70 else 15)

    let side = dice.Between(1, longest)

    let length () = if isSquare then side else dice.Between(1, longest)

    let ofRank (rank: int) : Shape =
        let own =
            if rank > 0 && claim.Lengths.Length > 0 && size > 10 && dice.Chance 25 then
                [ dice.Pick claim.Lengths + dice.Between(-1, 2) ]
            else
                []
        let grow (shape: Shape) _ =
            min (length ()) (max (dice.Between(1, 2)) (mostElements / Shape.count shape)) :: shape
        List.fold grow own [ own.Length + 1 .. rank ] |> dice.Shuffle

    let anyShape () =
        if dice.Chance(if claim.IsPointwise then 55 else 8) then
            []
        else
            ofRank (min (1 + size / 8) (dice.Pick [| 1; 1; 1; 2; 2; 2; 2; 3; 3; 4 |]))

    /// Operands that nothing ties together mostly have this shape, since rules mostly need them alike.
    let theme = if claim.Factors && dice.Chance 70 then [ side; side ] else anyShape ()

    let free () =
        match dice.Between(0, 9) with
        | 0 -> anyShape ()
        | 1 -> theme |> List.map (fun n -> n + dice.Between(0, 1))
        | _ -> theme

    let cut (length: int) (count: int option) =
        let step = dice.Pick [| 1; 1; 1; 2; -1; -2 |]
        let count = count |> Option.defaultWith (fun () -> dice.Between(1, length))
        let step = if (count - 1) * abs step < length then step else sign step
        let span = (count - 1) * abs step
        let low = dice.Between(0, length - 1 - span)
        Cut.stride (if step > 0 then low else low + span) count step

    let cuts (shape: Shape) (wish: Shape option) =
        match wish with
        | Some wanted when wanted.Length = shape.Length && List.forall2 (<=) wanted shape ->
            List.map2 cut shape (List.map Some wanted)
        | _ ->
            shape
            |> List.map (fun n ->
                if dice.Chance 20 then At(dice.Between(0, n - 1))
                elif dice.Chance 20 then Cut.whole n
                else cut n None)

    let amounts (shape: Shape) =
        match dice.Between(0, 9) with
        | 0 -> List.map (fun _ -> 0) shape
        | 1
        | 2 -> List.map (fun _ -> dice.Between(0, 2)) shape
        | 3
        | 4 -> List.map (fun n -> dice.Between(-n, n)) shape
        | _ -> List.map (fun _ -> dice.Between(-1, 1)) shape

    let reshaped (shape: Shape) =
        let count = Shape.count shape
        let divisor =
            dice.Pick [|
                for n in 1 .. min count 8 do
                    if count % n = 0 then
                        n
            |]
        dice.Pick [|
            shape
            [ count ]
            dice.Shuffle shape
            dice.Shuffle(1 :: shape)
            [ divisor; count / divisor ]
            List.filter ((<>) 1) shape
        |]

    let rec marks (count: int) =
        let draw = Values.family dice claim.Numbers
        match Seq.init (4 * count) (fun _ -> draw () + 0.0) |> Seq.distinct |> Seq.truncate count |> List.ofSeq with
        | drawn when drawn.Length = count -> List.sort drawn
        | _ -> marks count

    /// An attribute that suits an operand of this shape.
    let attribute (kind: Op) (shape: Shape) (wish: Shape option) (operands: int) =
        match Op.takes kind, wish with
        | Takes.Nothing, _ -> Attr.Absent
        | Takes.Marks, _ -> Attr.Numbers(marks (operands - 2))
        | Takes.Slice, _ when shape.IsEmpty -> raise (IllFormedException "a scalar has no slices")
        | Takes.Slice, _ -> Attr.Cuts(cuts shape wish)
        | Takes.Amounts, _ -> Attr.ofInts (amounts shape)
        | Takes.Lengths, _ -> Attr.ofInts (ofRank (operands - 1))
        | Takes.Order, _ -> Attr.ofInts (dice.Shuffle(Shape.axes shape))
        | Takes.Regrouping, Some wanted when Shape.count wanted = Shape.count shape -> Attr.ofInts wanted
        | Takes.Regrouping, _ -> Attr.ofInts (reshaped shape)
        | Takes.Repetition, Some wanted when wanted.Length >= shape.Length -> Attr.ofInts wanted
        | Takes.Repetition, _ ->
            Attr.ofInts (
                ofRank (dice.Between(0, max 0 (2 - shape.Length)))
                @ List.map (fun n -> if n = 1 then length () else n) shape
            )
        | (Takes.Axis | Takes.Parts), _ -> Attr.ofInts [ dice.Between(0, max 0 (shape.Length - 1)) ]
        | Takes.Axes, _ ->
            Attr.ofInts (
                if dice.Chance 30 then
                    Shape.axes shape
                else
                    Shape.axes shape |> List.filter (fun _ -> dice.Chance 60)
            )

    /// The least lengths that a written slice needs.
    let room (subscripts: Subscript list) =
        let reach (position: int option) =
            position |> Option.map (fun at -> if at < 0 then -at else at) |> Option.defaultValue 0
        subscripts
        |> List.map (function
            | Index index -> if index < 0 then -index else index + 1
            | Range(start, Some stop, _) when stop > 0 && start >= Some 0 -> max stop (reach start)
            | Range(start, stop, _) -> max 1 (reach start + reach stop))

    /// Whether the operator puts its first operand into a slice of its second.
    let replaces (kind: Op) = (Op.takes kind).IsSlice && Op.arity kind = struct (2, 2)

    let placeholder (shape: Shape) = Draft.variable "" Real shape

    let withRank (rank: int) (shape: Shape) = if shape.Length = rank then shape else ofRank (min rank Shape.MaxAxes)

    let atLeast (rank: int) (shape: Shape) = withRank (max rank shape.Length) shape

    /// The attribute as far as it is known yet.
    let known (pattern: AttributePattern) =
        match pattern with
        | AttributePattern.Given given -> Some given
        | AttributePattern.Entries entries -> Some(Attr.Numbers(List.map (fun _ -> 0.0) entries))
        | AttributePattern.Name name ->
            match case.TryFind name with
            | Some(Assigned.Attr bound) -> Some bound
            | _ -> None
        | _ -> None

    /// The shape that an operator would like its operand to have, so that its attribute fits and its own wish is met.
    let operandWish (kind: Op) (pattern: AttributePattern) (wish: Shape option) =
        let usual = wish |> Option.defaultWith free
        match Op.takes kind, known pattern with
        | Takes.Amounts, Some(Attr.Numbers given) -> withRank given.Length usual
        | Takes.Order, Some(Attr.Numbers order) ->
            if usual.Length = order.Length && wish.IsSome then
                List.zip order usual |> List.sortBy fst |> List.map snd
            else
                withRank order.Length (free ())
        | Takes.Order, Some _ when wish.IsSome -> List.rev usual
        | (Takes.Axes | Takes.Axis | Takes.Parts), Some(Attr.Numbers axes) ->
            atLeast
                (axes |> List.fold (fun rank axis -> max rank (int (min 8.0 (max (axis + 1.0) -axis)))) 0)
                (if kind.IsReduce then free () else usual)
        | _ when kind.IsReduce -> free ()
        | Takes.Regrouping, Some(Attr.Numbers target) when not pattern.IsEntries ->
            reshaped (placeholder (target |> List.map (fun n -> if n < 1.0 then length () else int n))).Shape
        | Takes.Repetition, given ->
            let target =
                match given with
                | Some(Attr.Numbers target) when not pattern.IsEntries -> List.map int target
                | _ -> usual
            List.skip (dice.Between(0, target.Length)) target
            |> List.map (fun n -> if dice.Chance 25 then 1 else n)
        | Takes.Slice, Some(Attr.Subscripts subscripts) ->
            let least = room subscripts
            atLeast least.Length (if not (replaces kind) then free () else usual)
            |> List.mapi (fun axis n ->
                if axis < least.Length && n < least[axis] then least[axis] + dice.Between(0, 2) else n)
        | Takes.Slice, _ when replaces kind -> atLeast 1 usual
        | Takes.Slice, None when wish.IsSome -> atLeast 1 (usual |> List.map (fun n -> n + dice.Between(0, 2)))
        | Takes.Slice, _ -> atLeast 1 (free ())
        | _ -> usual

    let isOpen (name: string) = not (case.ContainsKey name || shapes.Exists(fun (other, _) -> other = name))

    let resolved (pattern: AttributePattern) =
        let operands = [ for name, shape in shapes -> name, Binding.Operand(Draft.variable name Real shape) ]
        Bindings.attribute (Case.bindings claim case @ operands) pattern

    let rec shapeOf (wish: Shape option) (pattern: Pattern) : Shape =
        match pattern with
        | Pattern.Name name when case.ContainsKey name ->
            match case[name] with
            | Assigned.Operand(_, value) -> value.Shape
            | Assigned.Attr _ -> []
        | Pattern.Name name ->
            if isOpen name then
                shapes.Add(name, (if claim.MustBeScalar name then [] else wish |> Option.defaultWith free))
            snd (shapes.Find(fun (other, _) -> other = name))
        | Pattern.Number _ -> []
        | Pattern.Table tensor -> tensor.Shape
        | Pattern.Count operand
        | Pattern.Rank operand ->
            shapeOf None operand |> ignore
            []
        | Pattern.Operation(kind, given, operands) when Op.isPointwise kind ->
            bind kind given [] None operands.Length
            operands |> List.sortBy isPliant |> List.fold (pointwise wish) []
        | Pattern.Operation(Contract { IsTotal = true }, _, operands) ->
            let ordered = List.sortBy isPliant operands
            shapeOf (Some(shapeOf None ordered[0])) ordered[1] |> ignore
            []
        | Pattern.Operation(Contract contraction, _, operands) -> product contraction wish operands[0] operands[1]
        | Pattern.Operation(Routine routine, _, matrix :: sides) when List.contains routine Factorisations.all ->
            let n = wish |> Option.bind List.tryHead |> Option.defaultWith length
            let square = shapeOf (Some [ n; n ]) matrix
            let columns =
                match wish with
                | Some(_ :: columns) -> List.truncate 1 columns
                | _ -> if dice.Chance 50 then [ length () ] else []
            let others = sides |> List.map (shapeOf (Some(List.truncate 1 square @ columns)))
            routine.Shape [| for shape in square :: others -> placeholder shape |]
        | Pattern.Operation(Routine { IsElementwise = true }, _, points :: tables) ->
            tables |> List.fold (fun shape table -> shapeOf (Some shape) table) [ length () ] |> ignore
            shapeOf wish points
        | Pattern.Operation(Indexed(Indexing.Gather, _), _, array :: indices) ->
            let from = shapeOf (Some(atLeast indices.Length (free ()))) array
            if from.Length < indices.Length then
                raise (IllFormedException "there are too few axes")
            let wanted = wish |> Option.map (fun all -> List.truncate (all.Length + indices.Length - from.Length) all)
            placesOf (List.take indices.Length from) wanted indices @ List.skip indices.Length from
        | Pattern.Operation(Indexed _ as kind, given, values :: indices) ->
            let from = shapeOf (Some(atLeast 1 (free ()))) values
            bind kind given from wish (1 + indices.Length)
            let lengths = Attr.ints (resolved given)
            if lengths.Length <> indices.Length || (Shape.fault lengths).IsSome then
                raise (IllFormedException "the lengths do not suit the indices")
            let places = placesOf lengths (Some(List.truncate (dice.Pick [| 1; 1; 2 |]) from)) indices
            lengths @ List.skip (min places.Length from.Length) from
        | Pattern.Operation(kind, given, operands) when kind.IsCall || (Op.takes kind).IsParts ->
            let opened = Patterns.tryOpen pattern |> Option.map (snd >> shapeOf wish)
            // An operand that a body does not use still needs a shape.
            let first = shapeOf (Some(operandWish kind given None)) operands.Head
            let others = operands.Tail |> List.map (shapeOf (Some(if dice.Chance 75 then first else free ())))
            bind kind given (List.maxBy List.length (first :: others)) None operands.Length
            opened
            |> Option.defaultWith (fun () ->
                (Node.call kind (resolved given) [| for shape in first :: others -> placeholder shape |]).Shape)
        | Pattern.Operation(kind, given, operands) ->
            let subject = shapeOf (Some(operandWish kind given wish)) (List.last operands)
            bind kind given subject (if replaces kind then None else wish) operands.Length
            let result =
                (Node.call (if replaces kind then Signature.slice else kind) (resolved given) [| placeholder subject |])
                    .Shape
            if replaces kind then
                shapeOf (Some(if dice.Chance 20 then [] else result)) operands[0] |> ignore
            if replaces kind then subject else result

    /// The shape of some indices. A bare name among them gets whole numbers that are in range.
    and placesOf (lengths: Shape) (wish: Shape option) (indices: Pattern list) : Shape =
        let wanted = wish |> Option.defaultWith (fun () -> ofRank (dice.Between(0, 2)))
        for length, index in List.zip lengths indices do
            match index with
            | Pattern.Name name when isOpen name ->
                let positions = Array.init (Shape.count wanted) (fun _ -> float (dice.Between(0, length - 1)))
                case <- case.Add(name, Assigned.Operand(Nature.Literal, Tensor.real wanted positions))
            | _ -> ()
        indices |> List.map (shapeOf (Some wanted)) |> List.maxBy List.length

    /// Whether a pattern can take any shape. The others go first, and these follow them.
    and isPliant (pattern: Pattern) : bool = Pattern.isPointwise pattern && List.forall isOpen (Patterns.names pattern)

    and pointwise (wish: Shape option) (common: Shape) (operand: Pattern) : Shape =
        let own =
            if isPliant operand && dice.Chance 18 then Some []
            elif common.IsEmpty then wish
            else Some common
        let shape = shapeOf own operand
        if common.IsEmpty then shape else common

    and product (contraction: Contraction<Node>) (wish: Shape option) (a: Pattern) (b: Pattern) : Shape =
        let rows, columns =
            match wish |> Option.defaultWith (fun () -> withRank (dice.Between(1, 2)) (free ())) with
            | [ m; n ] -> [ m ], [ n ]
            | [ n ] -> if dice.Chance 50 then [ n ], [] else [], [ n ]
            | _ -> [ length () ], [ length () ]
        let x, y =
            if isPliant a && not (isPliant b) then
                let y = shapeOf (Some(length () :: columns)) b
                shapeOf (Some(rows @ List.truncate 1 y)) a, y
            else
                let x = shapeOf (Some(rows @ [ length () ])) a
                x, shapeOf (Some(List.truncate 1 (List.rev x) @ columns)) b
        contraction.Shape x y

    /// Gives a value to each name in an attribute that has none yet.
    and bind (kind: Op) (pattern: AttributePattern) (subject: Shape) (wish: Shape option) (operands: int) : unit =
        let again (inner: AttributePattern) = bind kind inner subject wish operands
        match pattern with
        | AttributePattern.Name name when isOpen name ->
            case <- case.Add(name, Assigned.Attr(attribute kind subject wish operands))
        | AttributePattern.Entries entries ->
            let drawn =
                match attribute kind subject wish operands with
                | Attr.Numbers numbers -> numbers
                | _ -> []
            for counted in List.collect Pattern.parts entries |> List.filter (fun part -> part.IsCount || part.IsRank) do
                shapeOf None counted |> ignore
            for position, entry in List.indexed entries do
                for name in Patterns.names entry |> List.filter (fun name -> not (case.ContainsKey name)) do
                    let any () = List.tryItem position drawn |> Option.defaultValue (float (dice.Between(0, 2)))
                    let value = if claim.Pinned.ContainsKey name then claim.Pinned[name].Real else any ()
                    shapes.RemoveAll(fun (other, _) -> other = name) |> ignore
                    case <- case.Add(name, Assigned.Operand(Nature.Literal, Tensor.real [] [| value |]))
        | AttributePattern.Plus(a, b) -> List.iter again [ a; b ]
        | AttributePattern.Scaled(_, a) -> again a
        | AttributePattern.ShapeOf operand -> shapeOf wish operand |> ignore
        | _ -> ()

    /// The attributes, and the shapes of the names that are still to get values.
    /// Raises `IllFormedException` if the choices do not fit together.
    member _.Draw() : Case * (string * Shape) list =
        shapeOf None claim.Left |> ignore
        if claim.Kind.IsIntegral then
            shapeOf None (Pattern.Name "x") |> ignore
        if shapes.Exists(fun (_, shape) -> (Shape.fault shape).IsSome || Shape.count shape > Estimate.MostElements) then
            raise (IllFormedException "the operands are too large to try")
        case, List.ofSeq shapes
