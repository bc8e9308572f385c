namespace Termwise.Core

open System
open System.Collections.Generic
open Termwise.Core.Draft
open Termwise.Core.Formula

/// A bounded search for an antiderivative: linearity, the table, substitution, partial fractions and parts.
/// It recurses on the integrand, which the caller keeps small. What it finds is a guess until it is verified.
[<Sealed>]
type internal Integrator(book: RuleBook) =
    static let mostAttempts = 1500
    static let mostSubstitutions = 3
    static let deepest = 64
    let stage = { Normalise = Algebraic.normalise; Rules = book.Directed }
    let rewriter = Rewriter(stage, (fun _ -> false), (fun _ -> false))
    let known = Dictionary<Node * Node, Node option>()
    let mutable state = Build.start false

    let run (computation: Build<Node[]>) =
        let struct (nodes, next) = Build.runIn state computation
        state <- next
        nodes[0]

    let tidy (draft: Node) =
        run (rewriter.Run([| run (Build.internAll [| draft |]) |], Rewriting.fuel 1000))

    let depends (x: Node) (node: Node) =
        Graph.postOrder [| node |] |> Array.exists (fun part -> obj.ReferenceEquals(part, x))

    let slope (x: Node) (node: Node) = tidy (Build.run (Forward.formally book x node))

    let replaced (standIn: Node -> Node option) (root: Node) =
        tidy (run (Graph.transform (fun node rebuilt -> defaultArg (standIn node) rebuilt) [| root |]))

    let substituted (x: Node) (value: Node) =
        replaced (fun node -> if obj.ReferenceEquals(node, x) then Some value else None)

    let factorsOf (node: Node) = Factors.ofProduct tidy (tidy node)

    let productOf (factors: Node list) = tidy (product (Array.ofList factors))

    /// `x` in terms of `t = u(x)`, where `u` is linear or a root, exponential or logarithm of something linear.
    let rec inverse (x: Node) (u: Node) (t: Node) =
        match Table.quadratic (depends x) x u, u, Factors.asPower u with
        | Some [ b; a ], _, _ -> Some(divide (subtract t b) a)
        | _, Applied Functions.exp inner, _ -> inverse x inner (apply Functions.log t)
        | _, Applied Functions.log inner, _ -> inverse x inner (apply Functions.exp t)
        | _, _, (under, 0.5) -> inverse x under (power 2.0 t)
        | _ -> None

    /// The parts of an integrand that might become the new variable, largest first and reciprocals last.
    let candidates (x: Node) (integrand: Node) =
        let parts = Graph.postOrder [| integrand |] |> Array.filter (depends x) |> Array.rev
        let roots =
            parts
            |> Array.map Factors.asPower
            |> Array.filter (fun (_, p) -> abs (p % 1.0) = 0.5)
            |> Array.map (fst >> power 0.5)
        Array.concat [ parts[1..]; roots; [| power 2.0 x; power 3.0 x; apply Functions.exp x |] ]
        |> Array.map tidy
        |> Array.distinct
        |> Array.filter (fun u -> u.IsScalar && u.IsReal && not (obj.ReferenceEquals(u, x)))
        |> List.ofArray
        |> List.sortBy (fun u -> snd (Factors.asPower u) < 0.0)

    /// The integrand over the slope of `u`, with powers of `t` for `u` and for the powers of its base that it gives.
    let inTermsOf (x: Node) (u: Node) (t: Node) (integrand: Node) =
        let under, p = Factors.asPower u
        let asPowerOfT (node: Node) =
            match Factors.asPower node with
            | _ when obj.ReferenceEquals(node, u) -> Some t
            | other, q when obj.ReferenceEquals(other, under) && p <> 1.0 && Double.IsInteger(q / p) ->
                Some(power (q / p) t)
            | _ -> None
        divide integrand (slope x u) |> factorsOf |> productOf |> replaced asPowerOfT

    let isShifted (x: Node) (u: Node) =
        u.Op.IsAdd && Table.quadratic (depends x) x u |> Option.exists (fun p -> p.Length = 2)

    /// Whether a shifted `x` is raised higher than any other, and than `x` itself. Multiplying such a power out would
    /// cancel where it is small, so it becomes the variable instead.
    let isCentre (x: Node) (factors: Node list) (u: Node) =
        let linear =
            factors
            |> List.map Factors.asPower
            |> List.filter (fun (under, p) -> p > 0.0 && (under = x || isShifted x under))
        not linear.IsEmpty && fst (linear |> List.maxBy (fun (under, p) -> p, under = x)) = u

    /// Multiplies out the first factor that is a sum, or a whole power of one.
    let distributed (factors: Node list) =
        let isSum (under: Node, p: float) = under.Op.IsAdd && Double.IsInteger p && p > 0.0
        List.tryFindIndex (Factors.asPower >> isSum) factors
        |> Option.map (fun index ->
            let under, p = Factors.asPower factors[index]
            let rest = productOf (power (p - 1.0) under :: List.removeAt index factors)
            under.Operands |> Array.map (fun term -> term .* rest) |> sum)

    let isAlgebraic (node: Node) = not node.Op.IsApply || node.Op = Apply Functions.sqrt

    /// Parts differentiates a function whose slope is algebraic, such as a logarithm, and else a polynomial.
    let toDifferentiate (x: Node) (factors: Node list) =
        let wholePowers = factors |> List.filter (Factors.asPower >> fun (_, p) -> Double.IsInteger p && p > 0.0)
        let among (suits: Node -> bool) = wholePowers |> List.filter (Factors.asPower >> fst >> suits)
        let isInverse (node: Node) =
            match node.Op with
            | Apply { Course = Course.Monotone } ->
                Graph.postOrder [| Slope.factor book (unary node.Op x) 0 |] |> Array.forall isAlgebraic
            | _ -> false
        among isInverse
        @ (if factors.Length > 1 then among (Table.quadratic (depends x) x >> Option.isSome) else [])

    let rec integrate (x: Node) (level: int) (depth: int) (draft: Node) : Node option =
        let integrand = tidy draft
        match known.TryGetValue((x, integrand)) with
        | true, result -> result
        | _ when known.Count > mostAttempts || depth > deepest -> None
        | _ ->
            // An integral that leads back to itself is no step forward.
            known[(x, integrand)] <- None
            let result = attempt x level (depth + 1) integrand |> Option.map tidy
            known[(x, integrand)] <- result
            result

    and attempt (x: Node) (level: int) (depth: int) (integrand: Node) : Node option =
        if not (depends x integrand) then
            Some(integrand .* x)
        elif Linearity.isLinear integrand.Op then
            let parts =
                integrand.Operands
                |> Seq.map (integrate x level depth)
                |> Seq.takeWhile Option.isSome
                |> Seq.choose id
                |> Array.ofSeq
            let fitted () =
                Array.map2 (fun (operand: Node) -> widen operand.Element operand.Shape) integrand.Operands parts
            if parts.Length = integrand.Operands.Length then Some(Node.make integrand.Op (fitted ())) else None
        else
            let varying, constant = List.partition (depends x) (factorsOf integrand)
            let rest = productOf varying
            let found =
                if depends x rest && not (Linearity.isLinear rest.Op) then
                    ofProduct x level depth varying
                else
                    integrate x level depth rest
            found |> Option.map (fun result -> product (Array.ofList (result :: constant)))

    and ofProduct (x: Node) (level: int) (depth: int) (factors: Node list) : Node option =
        let integrand = productOf factors
        let t = tidy (variable $"substitute {level}" Real [])
        let all = lazy candidates x integrand
        let bySubstitution (suits: Node -> bool) (finish: Node -> Node -> Node option) () =
            (if level < mostSubstitutions then List.filter suits all.Value else [])
            |> List.tryPick (fun u ->
                finish u (inTermsOf x u t integrand)
                |> Option.bind (integrate t (level + 1) depth)
                |> Option.map (substituted t u))
        let directly (_: Node) (rest: Node) = if depends x rest then None else Some rest
        let inverting (u: Node) (rest: Node) =
            let withoutLogs (node: Node) =
                if node.Op = Apply Functions.exp then Some(productOf (factorsOf node)) else None
            inverse x u t |> Option.map (fun value -> substituted x value rest |> replaced withoutLogs)
        let byParts (u: Node) =
            integrate x level depth (productOf (List.except [ u ] factors))
            |> Option.bind (fun v -> integrate x level depth (v .* slope x u) |> Option.map (subtract (u .* v)))
        [
            bySubstitution (isShifted x) directly
            fun () -> Table.tryFind book tidy (depends x) x integrand
            bySubstitution (isShifted x >> not) directly
            bySubstitution (isCentre x factors) inverting
            fun () -> PartialFractions.tryIntegrate x integrand
            fun () -> distributed factors |> Option.bind (integrate x level depth)
            fun () -> toDifferentiate x factors |> List.tryPick byParts
            bySubstitution (fun _ -> true) inverting
        ]
        |> List.tryPick (fun method -> method ())

    member _.Integrate(integrand: Node, x: Node) : Node option = integrate (tidy x) 0 0 integrand
