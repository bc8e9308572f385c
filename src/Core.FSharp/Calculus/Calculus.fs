/// The calculus of the language. Each operation takes drafts and gives an ordinary expression, which can be
/// simplified, compiled and differentiated again. A mistake raises `IllFormedException`.
module Termwise.Core.Calculus

open System.Runtime.CompilerServices
open Termwise.Core.Draft

/// A series costs the square of its degree, and coefficients underflow well before this.
[<Literal>]
let MostDegree = 200

/// Each derivative is a few times as large as the last, so nested ones are limited: to this many operators, and
/// `MostGrowth` more for each one that was written.
[<Literal>]
let MostOperators = 100_000

[<Literal>]
let MostGrowth = 50

/// For each derivative that is still in use, how many operators were written for it. No result depends on this.
let private writtenFor: ConditionalWeakTable<Node, StrongBox<int>> = ConditionalWeakTable()

let private require (condition: bool) (message: string) : unit =
    if not condition then
        raise (IllFormedException message)

let private describe (node: Node) : string =
    match node.Element, node.Shape with
    | Real, [] -> "a real scalar"
    | Complex, [] -> "a complex scalar"
    | Real, shape -> "real " + Shape.describe shape
    | Complex, shape -> "complex " + Shape.describe shape

let private requireInput (operation: string) (x: Node) : unit =
    require
        (x.Op.IsVariable || x.Op.IsParameter)
        $"the second operand of '{operation}' must be a variable or a parameter"

let private requireRealScalar (operation: string) (role: string) (node: Node) : unit =
    require (node.IsScalar && node.IsReal) $"{role} of '{operation}' must be a real scalar, not {describe node}"

/// A value in the shape and element type of what it stands for. A scalar fills the shape.
let private standingFor (role: string) (target: Node) (value: Node) : Node =
    let fits = (value.IsScalar || value.Shape = target.Shape) && (value.IsReal || not target.IsReal)
    require fits $"{role} must be {describe target}, not {describe value}"
    widen target.Element target.Shape value

/// The simplified expression, with those calls opened that the next step cannot take by name.
let private simplified (book: RuleBook) (opens: Node -> bool) (expression: Node) : Build<Node> =
    build {
        let! named = Rewriting.simplify book [| expression |]
        let! roots = Rewriting.openCalls book opens named
        return roots[0]
    }

let private always (_: Node) : bool = true

/// A derivative would hide the patterns that stabilisers look for, and has a kink wherever a part has one, though the
/// whole may be as smooth as `norm(x)^2`. So the rules go first.
let private fromStable
    (book: RuleBook)
    (opens: Node -> bool)
    (expression: Node)
    (derive: Node -> Build<Node[]>)
    : Build<Node> =
    build {
        let! stable = simplified book opens expression
        let! derived = derive stable
        return derived[0]
    }

let private limited (operation: string) (expression: Node) (derivative: Build<Node>) : Build<Node> =
    let known (node: Node) =
        match writtenFor.TryGetValue node with
        | true, count -> Some count.Value
        | _ -> None
    build {
        let parts = Graph.postOrderBy (fun node -> if (known node).IsSome then [||] else node.Operands) [| expression |]
        let written = parts.Length + (parts |> Array.choose known |> Array.fold max 0)
        let! result = derivative
        let most = int64 MostOperators + int64 MostGrowth * int64 written
        require
            (int64 (Graph.postOrder [| result |]).Length <= most)
            ($"'{operation}' is nested too deeply: the limit is {MostOperators} operators, "
             + $"and {MostGrowth} more for each that was written")
        if result.Depth > 0 then
            writtenFor.TryAdd(result, StrongBox written) |> ignore
        return result
    }

let grad (book: RuleBook) (f: Node) (x: Node) : Build<Node> =
    requireRealScalar "grad" "the first operand" f
    requireInput "grad" x
    fromStable book (Slope.comesFromBody book) f (fun stable -> Reverse.gradient book stable [| x |])
    |> limited "grad" f

let diff (book: RuleBook) (expression: Node) (x: Node) (direction: Node option) : Build<Node> =
    requireInput "diff" x
    require (x.IsScalar || direction.IsSome) $"'diff' needs a direction, because '{Op.name x.Op}' is {describe x}"
    let along = standingFor "the direction of 'diff'" x (defaultArg direction Formula.one)
    fromStable book (Slope.comesFromBody book) expression (fun stable ->
        Forward.pushForward book [| x, along |] [| stable |])
    |> limited "diff" expression

/// The adjoint of a map that is linear in `x`, applied to `weight`.
let adjoint (book: RuleBook) (expression: Node) (x: Node) (weight: Node) : Build<Node> =
    requireInput "adjoint" x
    let weight = standingFor "what the adjoint is applied to" expression weight
    build {
        let! x = Build.intern x
        let! linear = simplified book always expression
        Linearity.fault x linear
        |> Option.iter (fun fault -> require false $"the expression is not linear in '{Op.name x.Op}': {fault}")
        let! pulled = Reverse.pullBack book [| linear, weight |] [| x |]
        return pulled[0]
    }

let subst (book: RuleBook) (expression: Node) (x: Node) (value: Node) : Build<Node> =
    requireInput "subst" x
    let value = standingFor $"what 'subst' puts in place of '{Op.name x.Op}'" x value
    build {
        // A number in place of `x` would hide `log(1 + x)` from its stabiliser, and then lose the digits.
        let! stable = Rewriting.stabilise book [| expression |]
        let! replaced = Graph.transform (fun node rebuilt -> if node.Op = x.Op then value else rebuilt) stable
        return! simplified book (always >> not) replaced[0]
    }

let taylor (book: RuleBook) (expression: Node) (x: Node) (about: Node) (degree: int) : Build<Node> =
    requireInput "taylor" x
    requireRealScalar "taylor" "the variable" x
    requireRealScalar "taylor" "the point" about
    require (degree >= 0 && degree <= MostDegree) $"the degree of 'taylor' must be from 0 to {MostDegree}, not {degree}"
    fromStable book always expression (fun stable ->
        build {
            let! about = simplified book always about
            let! coefficients = Taylor.coefficients book stable x about degree
            let values =
                Interpreter.evaluate
                    (fun _ -> invalidOp "a constant has no input")
                    (Array.filter _.IsConstant coefficients)
            require
                (Array.forall Tensor.isFinite values)
                $"the expression has no Taylor polynomial of degree {degree} there: it or a derivative is not finite"
            return!
                Build.internAll [|
                    Taylor.polynomial coefficients x about |> widen expression.Element expression.Shape
                |]
        })

let integrate (book: RuleBook) (expression: Node) (x: Node) : Build<Node> =
    requireInput "integrate" x
    requireRealScalar "integrate" "the variable" x
    build {
        let! interned = Build.internAll [| expression; x |]
        // An `integral` rule may know a call by its name, but no other rule may hide a part behind one.
        let book = book.Below 1
        let found =
            try
                Antiderivative.find book interned[0] interned[1]
            with :? IllFormedException when expression.HoldsCall ->
                let opened = Build.run (Calls.openAll interned)
                Antiderivative.find book opened[0] opened[1]
        return! Build.intern found
    }

let expand (expression: Node) : Build<Node> =
    let isPolynomial (call: Node) =
        let isArithmetic (body: Node) = body.Op.IsAdd || Chain.IsProduct body || body.Op = Op.power
        Op.isPointwise call.Op && isArithmetic (Calls.inlined call)
    build {
        let! opened = Calls.openOnly isPolynomial [| expression |]
        return! Expansion.expand opened[0]
    }

let horner (expression: Node) : Build<Node> =
    build {
        let! expanded = expand expression
        return! Build.intern (Horner.ofSum expanded)
    }
