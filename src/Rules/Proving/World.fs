namespace Termwise.Rules

open System
open System.Collections.Generic
open Termwise.Core

/// The left side is ill-formed in this world, or the guard does not hold, so there is nothing to show.
exception internal ImpossibleException

/// The prover cannot show what it needs.
exception internal UnprovedException

/// One way for a claim's names to be scalars or arrays, and real or complex. `decide` makes each choice.
///
/// A shape is a number: 0 for a scalar, and others for unknown shapes of arrays. The left side is assumed to be
/// well-formed, which makes some of them equal and some attributes fit. The right side must get by on that.
[<Sealed>]
type internal World(claim: Claim, decide: unit -> bool) =
    static let mostOpenings = 5000
    let mutable openings = 0
    let parents = List<int>([| 0 |])
    let names = Dictionary<string, int>()
    let complexes = Dictionary<string, bool>()
    let results = List<string * AttributePattern * int list * int>()
    let fitting = List<string * AttributePattern * int list>()
    let wholeExponents = List<Pattern>()
    let mutable isAssuming = true

    let rec find (shape: int) = if parents[shape] = shape then shape else find parents[shape]

    let newArray () =
        parents.Add parents.Count
        parents.Count - 1

    let anyShape () = if decide () then 0 else newArray ()

    let illFormed () : 'T = raise (if isAssuming then ImpossibleException else UnprovedException)

    let unify (a: int) (b: int) =
        if find a <> find b then
            if a = 0 || b = 0 || not isAssuming then illFormed () else parents[find b] <- find a

    let remembered (table: Dictionary<string, 'T>) (name: string) (make: unit -> 'T) =
        if not (table.ContainsKey name) then
            table[name] <- make ()
        table[name]

    let result (operator: string) (attribute: AttributePattern) (operands: int list) (make: unit -> int) =
        let isIt (name, given, shapes, _) =
            name = operator && given = attribute && List.map find shapes = List.map find operands
        match Seq.tryFind isIt results with
        | Some(_, _, _, shape) -> find shape
        | None ->
            let shape = make ()
            results.Add(operator, attribute, operands, shape)
            shape

    /// Notes, or needs, that an attribute of some sort fits these shapes.
    let rec fit (sort: string) (attribute: AttributePattern) (operands: int list) =
        let isIt (name, given, shapes) =
            name = sort && given = attribute && List.map find shapes = List.map find operands
        match attribute with
        | _ when Seq.exists isIt fitting -> ()
        | _ when isAssuming -> fitting.Add(sort, attribute, operands)
        | AttributePattern.Given Attr.Absent when sort <> "@" && not (sort.StartsWith "parts") -> ()
        | AttributePattern.Plus(a, b) when sort = "amounts" -> List.iter (fun part -> fit sort part operands) [ a; b ]
        | AttributePattern.Scaled(factor, a) when sort = "amounts" && Double.IsInteger factor -> fit sort a operands
        | _ -> raise UnprovedException

    let fitMarks (attribute: AttributePattern) (branches: int) =
        match attribute with
        | AttributePattern.Given(Attr.Numbers marks) ->
            if
                marks.Length <> branches - 1
                || marks |> List.pairwise |> List.exists (fun (low, high) -> low >= high)
            then
                illFormed ()
        | _ -> fit $"marks of {branches}" attribute []

    let sliced (attribute: AttributePattern) (subject: int) =
        if subject = 0 then
            illFormed ()
        fit "slice" attribute [ subject ]
        result "slice" attribute [ subject ] anyShape

    let ofOperation (kind: Op) (attribute: AttributePattern) (x: int list) =
        let after (sort: string) (shape: unit -> int) =
            fit sort attribute x
            shape ()
        let derived (make: unit -> int) () = result (Op.name kind) attribute x make
        match kind with
        | Variable _
        | Parameter _
        | Constant _
        | Table _
        | Indexed _
        | Routine _
        | Scan _
        | Call _ -> raise UnprovedException
        | Arithmetic _
        | Apply _ ->
            if (Op.takes kind).IsMarks then
                fitMarks attribute (x.Length - 1)
            let arrays = List.filter ((<>) 0) x
            List.pairwise arrays |> List.iter (fun (a, b) -> unify a b)
            List.tryHead arrays |> Option.defaultValue 0
        | Reduce _ when x[0] = 0 || attribute = AttributePattern.Given Attr.Absent -> after "axes" (fun () -> 0)
        | Reduce _ -> after "axes" (derived anyShape)
        | Transform _ -> after "axes" (fun () -> x[0])
        | Move(movement, _) ->
            match movement.Takes, x with
            | Takes.Amounts, _ -> after "amounts" (fun () -> x[0])
            | Takes.Order, _ -> after "order" (if x[0] = 0 then (fun () -> 0) else derived newArray)
            | Takes.Slice, [ part; whole ] ->
                let hole = sliced attribute whole
                if part <> 0 then
                    unify part hole
                whole
            | Takes.Slice, _ -> sliced attribute x[0]
            | Takes.Parts, _ -> after $"parts: {movement.Name}" (derived newArray)
            | (Takes.Nothing | Takes.Marks | Takes.Axes | Takes.Axis), _
            | (Takes.Regrouping | Takes.Repetition | Takes.Lengths), _ -> after movement.Name (derived anyShape)
        | Contract { IsTotal = true } ->
            unify x[0] x[1]
            0
        | Contract _ -> if List.contains 0 x then illFormed () else after "@" (derived newArray)

    let needWhole (exponent: Pattern) =
        match exponent with
        | Pattern.Number value ->
            if not (Double.IsInteger value.Real) then
                illFormed ()
        | _ when isAssuming -> wholeExponents.Add exponent
        | _ ->
            if not (wholeExponents.Contains exponent) then
                raise UnprovedException

    let rec isComplex (pattern: Pattern) : bool =
        match pattern with
        | Pattern.Name name when claim.Pinned.ContainsKey name -> claim.Pinned[name].Imaginary <> 0.0
        | Pattern.Name name -> remembered complexes name (fun () -> not (claim.MustBeReal name) && decide ())
        | Pattern.Number value -> value.Imaginary <> 0.0
        | Pattern.Table _ -> raise UnprovedException
        | Pattern.Count operand
        | Pattern.Rank operand ->
            isComplex operand |> ignore
            false
        | Pattern.Operation(Call _, _, _) -> isComplex (opened pattern)
        | Pattern.Operation(kind, _, operands) ->
            let parts = List.map isComplex operands
            if parts |> List.indexed |> List.exists (fun (at, part) -> part && not (Typing.takesComplex kind at)) then
                illFormed ()
            if kind = Op.power && parts.Head then
                needWhole operands[1]
            (Typing.result kind (if List.contains true parts then Complex else Real)).IsComplex

    /// What a call is in this world. A body that leaves out an operand would hide that it is ill-formed.
    and opened (call: Pattern) : Pattern =
        openings <- openings + 1
        match call, Patterns.tryOpen call with
        | _ when openings > mostOpenings -> raise UnprovedException
        | Pattern.Operation(kind, attribute, operands), _ when
            not (Op.narrow kind).IsCall && not (List.exists isComplex operands)
            ->
            Pattern.Operation(Op.narrow kind, attribute, operands)
        | _, Some(equation, body) when
            (isAssuming || equation.Guard.IsAlways)
            && (List.except (Pattern.parts body) (Rewrite.operands call)).IsEmpty
            ->
            body
        | _ -> raise UnprovedException

    /// Where both sides are pointwise, what holds for scalars holds for arrays.
    let rec shapeOf (pattern: Pattern) : int =
        match pattern with
        | Pattern.Name name when not (isAssuming || names.ContainsKey name || claim.Kind.IsIntegral) ->
            raise UnprovedException
        | Pattern.Name name -> find (remembered names name (fun () -> if claim.IsPointwise then 0 else anyShape ()))
        | Pattern.Number _ -> 0
        | Pattern.Table _ -> raise UnprovedException
        | Pattern.Count operand
        | Pattern.Rank operand ->
            shapeOf operand |> ignore
            0
        | Pattern.Operation(Call _, _, _) -> shapeOf (opened pattern)
        | Pattern.Operation(kind, attribute, operands) -> find (ofOperation kind attribute (List.map shapeOf operands))

    /// Takes in what a guard says of shapes and types, and gives back the tests of values that are then known to hold.
    let rec assume (answer: bool) (guard: Guard) : Guard list =
        let need (holds: bool) = if holds = answer then [] else raise ImpossibleException
        match guard with
        | Guard.Not inner -> assume (not answer) inner
        | Guard.And(a, b)
        | Guard.Or(a, b) ->
            if guard.IsAnd = answer then
                assume answer a @ assume answer b
            else
                assume answer (if decide () then a else b)
        | _ when
            Guard.patterns guard
            |> List.collect Patterns.names
            |> List.exists (fun name -> not (names.ContainsKey name))
              ->
              []
        | Guard.Is(Property.Real, operand) -> need (not (isComplex operand))
        | Guard.Is(Property.Complex, operand) -> need (isComplex operand)
        | Guard.Is(Property.Scalar, operand) when not claim.IsPointwise -> need (shapeOf operand = 0)
        | Guard.SameShape(a, b) when answer && not claim.IsPointwise ->
            unify (shapeOf a) (shapeOf b)
            []
        | _ -> if answer && List.forall Pattern.isPointwise (Guard.patterns guard) then [ guard ] else []

    /// Assumes the left side and the guard, shows that the right side fits, and gives the guard's tests of values.
    member _.Settle(right: Pattern) : Guard list =
        shapeOf claim.Left |> ignore
        let isLeftComplex = isComplex claim.Left
        let tests = assume true claim.Guard
        // Shapes that were derived from two others are equal once those are.
        shapeOf claim.Left |> ignore
        isAssuming <- false
        if shapeOf right <> 0 && shapeOf right <> shapeOf claim.Left || isComplex right && not isLeftComplex then
            raise UnprovedException
        tests

    member _.Open(call: Pattern) : Pattern = opened call
    member _.ShapeOf(pattern: Pattern) : int = shapeOf pattern
    member _.IsComplex(pattern: Pattern) : bool = isComplex pattern
