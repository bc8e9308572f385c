namespace Termwise.Core

open System

[<RequireQualifiedAccess; NoComparison>]
type Binding =
    | Operand of Node
    | Attr of Attr

/// What a rule's names stand for. Rules have a handful of names, so a list is the fastest map.
type Bindings = (string * Binding) list

/// Turns a rule's sides and guard into drafts and answers, once its names are bound.
module Bindings =
    let rec tryFind (name: string) (bindings: Bindings) : Binding voption =
        match bindings with
        | [] -> ValueNone
        | (key, binding) :: rest -> if String.Equals(key, name) then ValueSome binding else tryFind name rest

    let private refuse (message: string) : 'T = raise (IllFormedException message)

    let private numbers (attribute: Attr) : float list =
        match attribute with
        | Attr.Numbers numbers -> numbers
        | _ -> refuse "a slice is not a list of numbers"

    /// A number has any shape, so it takes the one that its place asks for. A complex base needs its exponent folded.
    let private fitted (kind: Op) (patterns: Pattern list) (operands: Node[]) : Node[] =
        match Op.narrow kind, patterns with
        | Contract { IsTotal = true }, [ Pattern.Number _; _ ] -> [|
            Draft.widen Real operands[1].Shape operands[0]
            operands[1]
          |]
        | Contract { IsTotal = true }, [ _; Pattern.Number _ ] -> [|
            operands[0]
            Draft.widen Real operands[0].Shape operands[1]
          |]
        | Arithmetic Power, [ _; Pattern.Operation _ ] when operands[1].IsConstant -> [|
            operands[0]
            Draft.constant (Interpreter.constant operands[1])
          |]
        | _ -> operands

    let rec private draft (product: Node[] -> Node) (bindings: Bindings) (pattern: Pattern) : Node =
        let instantiate = draft product
        match pattern with
        | Pattern.Name name ->
            match tryFind name bindings with
            | ValueSome(Binding.Operand node) -> node
            | ValueSome(Binding.Attr attribute) ->
                let entries = Array.ofList (numbers attribute)
                if entries.Length = 0 then
                    Draft.number 0.0
                else
                    Draft.constant (Tensor.real [ entries.Length ] entries)
            | ValueNone -> refuse $"'{name}' is not bound"
        | Pattern.Number value -> Draft.scalar value
        | Pattern.Table tensor -> Draft.constant tensor
        | Pattern.Count operand -> Draft.count (instantiate bindings operand)
        | Pattern.Rank operand -> Draft.number (float (instantiate bindings operand).Shape.Length)
        | Pattern.Operation(Arithmetic Multiply, _, factors) ->
            product (factors |> List.map (instantiate bindings) |> Array.ofList)
        | Pattern.Operation(kind, written, patterns) ->
            let operands = patterns |> List.map (instantiate bindings) |> Array.ofList
            Node.call kind (attribute bindings written) (fitted kind patterns operands)

    and attribute (bindings: Bindings) (pattern: AttributePattern) : Attr =
        let entry (pattern: Pattern) =
            match draft Draft.product bindings pattern with
            | node when node.IsScalar && node.IsReal -> (Interpreter.constant node).Re[0]
            | _ -> refuse "each entry of a list must be a real number"
        match pattern with
        | AttributePattern.Given given -> given
        | AttributePattern.Name name ->
            match tryFind name bindings with
            | ValueSome(Binding.Attr bound) -> bound
            | _ -> refuse $"'{name}' is not bound to amounts, axes, a shape, marks or a slice"
        | AttributePattern.Entries entries -> Attr.Numbers(List.map entry entries)
        | AttributePattern.Plus(a, b) ->
            let a, b = numbers (attribute bindings a), numbers (attribute bindings b)
            if a.Length = b.Length then Attr.Numbers(List.map2 (+) a b) else refuse "the lists differ in length"
        | AttributePattern.Scaled(factor, a) -> Attr.Numbers(numbers (attribute bindings a) |> List.map ((*) factor))
        | AttributePattern.ShapeOf operand -> Attr.ofInts (draft Draft.product bindings operand).Shape

    /// The draft that a side of a rule stands for, with no rewriting. A factor that was matched as a divisor is divided
    /// by again. Raises `IllFormedException` if there is none.
    let instantiate (bindings: Bindings) (pattern: Pattern) : Node = draft Divisor.product bindings pattern

    /// The same for a function's body, which takes each operand whole.
    let asWritten (bindings: Bindings) (pattern: Pattern) : Node = draft Draft.product bindings pattern

    /// Whether the property is known to hold of every element.
    let has (property: Property) (node: Node) : bool =
        let never (signs: Signs) = node.Signs &&& signs = Signs.None
        match property with
        | Property.Real -> node.IsReal
        | Property.Complex -> not node.IsReal
        | Property.Scalar -> node.IsScalar
        | Property.Constant -> node.IsConstant
        | Property.Fixed -> node.IsFixed
        | Property.Integer -> never Signs.Fractional
        | Property.Positive -> never (Signs.Negative ||| Signs.Zero)
        | Property.Nonnegative -> never Signs.Negative
        | Property.Nonzero -> never Signs.Zero

    /// Signs alone cannot tell whether `n / 2` is whole, or `n - 1` positive.
    let private folded (node: Node) : Node =
        let isArithmetic (part: Node) = part.IsScalar && (part.Op.IsConstant || Op.isPointwise part.Op)
        if
            node.IsConstant
            && node.Depth > 0
            && node.Depth < 8
            && Array.forall isArithmetic (Graph.postOrder [| node |])
        then
            Draft.constant (Interpreter.constant node)
        else
            node

    let private compares (comparison: Comparison) (a: float) (b: float) : bool =
        match comparison with
        | Comparison.Less -> a < b
        | Comparison.AtMost -> a <= b
        | Comparison.Equal -> a = b
        | Comparison.Unequal -> a <> b
        | Comparison.AtLeast -> a >= b
        | Comparison.Greater -> a > b

    /// A guard does not work out a large constant to see a small part of it, since it may be asked of every part.
    let private isWorthEvaluating (node: Node) : bool =
        let isSmallPart (part: Node) =
            (Movements.(|Slice|_|) part.Op).IsSome && part.Operands[0].Count / 4 > max 1024 part.Count
        node.IsConstant && not (Array.exists isSmallPart (Graph.postOrder [| node |]))

    /// The elements of a constant that has no imaginary part; one stands for all where they are the same.
    let private realValues (node: Node) : float[] =
        match node with
        | Draft.Uniform value -> if value.Imaginary = 0.0 then [| value.Real |] else [||]
        | _ when node.IsReal && isWorthEvaluating node -> (Interpreter.constant node).Re
        | _ -> [||]

    let private comparesEverywhere (comparison: Comparison) (a: Node) (b: Node) : bool =
        match realValues a, realValues b with
        | [||], _
        | _, [||] -> false
        | [| x |], ys -> ys |> Array.forall (compares comparison x)
        | xs, [| y |] -> xs |> Array.forall (fun x -> compares comparison x y)
        | xs, ys -> a.Shape = b.Shape && Array.forall2 (compares comparison) xs ys

    /// Whether a guard is known to hold. Raises `IllFormedException` if a part of it has no meaning.
    let rec holds (bindings: Bindings) (guard: Guard) : bool =
        match guard with
        | Guard.Always -> true
        | Guard.Is(property, operand) -> has property (instantiate bindings operand |> folded)
        | Guard.SameShape(a, b) -> (instantiate bindings a).Shape = (instantiate bindings b).Shape
        | Guard.Compare(comparison, a, b) ->
            comparesEverywhere comparison (instantiate bindings a) (instantiate bindings b)
        | Guard.And(a, b) -> holds bindings a && holds bindings b
        | Guard.Or(a, b) -> holds bindings a || holds bindings b
        | Guard.Not inner -> not (holds bindings inner)
