/// Multiplies an expression out over exact rationals, so that equal polynomials give the identical node.
/// Whatever is no sum, product or whole power is an atom, whose own operands are expanded in turn.
module internal Termwise.Core.Expansion

open System
open System.Collections.Generic
open Termwise.Core.Draft

/// The imaginary unit is the first atom.
[<Literal>]
let private Unit = 0

/// The most `Polynomial.effort` in one expansion, where a product of two small terms counts as `LeastEffort`.
[<Literal>]
let private MostEffort = 4e8

[<Literal>]
let private LeastEffort = 100.0

let private isPolynomial (node: Node) : bool =
    match node.Op, node.Operands with
    | Constant(value, _, _), _ -> Numerics.Complex.IsFinite value
    | Arithmetic(Add _ | Multiply), _ -> true
    | Arithmetic Power, [| _; Number p |] -> Double.IsInteger p && p >= 0.0
    | _ -> false

let private ofNumber (value: Numerics.Complex) : Polynomial =
    Polynomial.ofTerms [ [], Rational.intended value.Real; [ Unit, 1 ], Rational.intended value.Imaginary ]

/// The terms of a sum and of the sums in it that nothing else uses, so that a long one is added up once.
let private addends (census: Census) (node: Node) : Node[] =
    let found, pending = List<Node>(), Stack<Node>(node.Operands)
    while pending.Count > 0 do
        match pending.Pop() with
        | inner when inner.Op.IsAdd && not (census.IsShared inner) -> Array.iter pending.Push inner.Operands
        | term -> found.Add term
    found.ToArray()

let private toNode (atoms: List<Node>) (polynomial: Polynomial) : Node =
    let sorted (nodes: Node seq) = Array.ofSeq nodes |> Array.sortWith Node.order
    let ofTerm (monomial: Monomial, coefficient: Rational) =
        let value = Rational.toFloat coefficient
        let scale, powers =
            match monomial with
            | (Unit, _) :: rest -> [ complexNumber (Numerics.Complex(0.0, value)) ], rest
            | _ -> (if value = 1.0 then [] else [ number value ]), monomial
        product (sorted (scale @ [ for atom, p in powers -> powerOrSelf (float p) atoms[atom] ]))
    gather (sorted (Array.map ofTerm (Polynomial.terms polynomial)))

/// A reciprocal is an atom, unless it is that of a number.
let private asProduct (node: Node) : Node =
    match node.Op, node.Operands with
    | Arithmetic Divide, [| above; below |] -> multiply above (Numbers.fold (Divisor.ofNode below))
    | _ -> node

let expand (draft: Node) : Build<Node> =
    build {
        let! roots = Graph.transform (fun _ node -> Numbers.fold (asProduct (Numbers.fold node))) [| draft |]
        let! census = Build.census roots
        let below (node: Node) = if node.Op.IsAdd then addends census node else node.Operands
        let forms, atoms, numbered = Dictionary<Node, Polynomial>(), List [ Formula.one ], Dictionary<Node, int>()
        let effort = ref 0.0
        let times (a: Polynomial) (b: Polynomial) =
            let pairs = float (Polynomial.terms a).Length * float (Polynomial.terms b).Length
            effort.Value <-
                effort.Value + max (Polynomial.effort a b) (LeastEffort * min pairs (float Polynomial.MostProducts))
            if effort.Value > MostEffort then
                raise (
                    IllFormedException
                        "the polynomial is too large to expand: the limit is 400 million steps on its coefficients"
                )
            Polynomial.multiply a b |> Polynomial.replaceSquare Unit (Polynomial.negate Polynomial.one)
        let expanded (node: Node) =
            if node.Operands.Length = 0 then node else toNode atoms forms[node] |> widen node.Element node.Shape
        for node in Graph.postOrderBy below roots do
            match node.Op, node.Operands with
            | _ when not (isPolynomial node) ->
                let! atom = Build.intern (Node.withOperands (Array.map expanded node.Operands) node)
                if numbered.TryAdd(atom, atoms.Count) then
                    atoms.Add atom
                forms[node] <- Polynomial.atom numbered[atom]
            | Constant(value, _, _), _ -> forms[node] <- ofNumber value
            | Arithmetic Power, [| under; Number p |] ->
                forms[node] <- Polynomial.powerBy times (int (min p 1e9)) forms[under]
            | Arithmetic(Add _), _ -> forms[node] <- Polynomial.sum [ for term in below node -> forms[term] ]
            | _, factors -> forms[node] <- [ for factor in factors -> forms[factor] ] |> List.reduce times
        return! Build.intern (expanded roots[0])
    }
