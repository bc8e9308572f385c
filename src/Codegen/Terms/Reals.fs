namespace Termwise.Codegen

open System
open Termwise.Core
open Termwise.Codegen

/// Pointwise arithmetic on real terms. Signs move outwards, where they cost nothing and let x and -x share work.
/// The number 0 stands for something absent: adding it does nothing, and it has no sign. `Plus` adds it all the same.
/// Nothing here rounds differently from the written form, so a tie in the interpreter is a tie here.
[<Sealed>]
type internal Reals(terms: Terms) =
    let zero, one = terms.Number 0.0, terms.Number 1.0

    let (|Negated|_|) (term: Term) : Term voption =
        match term.Kind with
        | Kind.Compute Operation.Negate -> ValueSome term.Operands[0]
        | Kind.Number value when value < 0.0 -> ValueSome(terms.Number -value)
        | _ -> ValueNone

    /// Whether a view repeats its operand, or only gives it axes of length 1.
    let widens (view: Term) : bool =
        let from = view.Operands[0].Shape
        Shape.count from < Shape.count view.Shape
        || from <> view.Shape && from = List.filter ((<>) 1) view.Shape

    /// Work on a broadcast array and scalars is done before the broadcast.
    let compute (operation: Operation) (operands: Term[]) : Term =
        match operands |> Array.tryFind (fun operand -> not operand.IsScalar) with
        | Some wide when wide.Kind.IsView && widens wide ->
            let isAlike (operand: Term) =
                operand.IsScalar || operand.Kind = wide.Kind && operand.Operands[0].Shape = wide.Operands[0].Shape
            match wide.Kind with
            | Kind.View map when Array.forall isAlike operands ->
                let narrow =
                    operands |> Array.map (fun operand -> if operand.IsScalar then operand else operand.Operands[0])
                terms.View(wide.Shape, map, terms.Compute(operation, narrow))
            | _ -> terms.Compute(operation, operands)
        | _ -> terms.Compute(operation, operands)

    let commutative (operation: Operation) (a: Term) (b: Term) : Term =
        compute operation (if a.Id <= b.Id then [| a; b |] else [| b; a |])

    let opposite (a: Term) : Term =
        match a.Kind, a with
        | Kind.Number value, _ -> terms.Number -value
        | _, Negated plain -> plain
        | _ -> terms.Compute(Operation.Negate, [| a |])

    member _.Zero: Term = zero
    member _.One: Term = one
    member _.Number(value: float) : Term = terms.Number value

    member _.Negate(a: Term) : Term = if a.Id = zero.Id then zero else opposite a

    /// A sum as written, in which -0 + 0 is 0.
    member _.Plus(a: Term, b: Term) : Term =
        match a, b with
        | _, Negated plain -> compute Operation.Subtract [| a; plain |]
        | Negated plain, _ -> compute Operation.Subtract [| b; plain |]
        | _ -> commutative Operation.Add a b

    member reals.Add(a: Term, b: Term) : Term =
        if a.Id = zero.Id then b
        elif b.Id = zero.Id then a
        else reals.Plus(a, b)

    member reals.Subtract(a: Term, b: Term) : Term = reals.Add(a, reals.Negate b)

    member reals.Multiply(a: Term, b: Term) : Term =
        match a, b with
        | _ when a.Id = one.Id -> b
        | _ when b.Id = one.Id -> a
        | Negated plain, _ -> opposite (reals.Multiply(plain, b))
        | _, Negated plain -> opposite (reals.Multiply(a, plain))
        | _ -> commutative Operation.Multiply a b

    member reals.Divide(a: Term, b: Term) : Term =
        match a, b with
        | Negated plain, _ -> opposite (reals.Divide(plain, b))
        | _, Negated plain -> opposite (reals.Divide(a, plain))
        | _ -> compute Operation.Divide [| a; b |]

    member reals.Reciprocal(a: Term) : Term = reals.Divide(one, a)

    member _.Abs(a: Term) : Term =
        match a with
        | Negated plain -> compute Operation.Abs [| plain |]
        | _ -> compute Operation.Abs [| a |]

    member reals.Compute(operation: Operation, x: Term[]) : Term =
        match operation with
        | Operation.Add -> reals.Add(x[0], x[1])
        | Operation.Subtract -> reals.Subtract(x[0], x[1])
        | Operation.Multiply -> reals.Multiply(x[0], x[1])
        | Operation.Negate -> reals.Negate x[0]
        | _ -> compute operation x

    /// a <= mark ? low : high
    member _.Select(a: Term, mark: float, low: Term, high: Term) : Term =
        if low.Id = high.Id then low else compute Operation.Select [| a; terms.Number mark; low; high |]

    /// A function that is not made of others here runs as the runtime's method of its name.
    member reals.Apply(f: Pointwise, x: Term) : Term =
        // The logistic function and softplus, of x and of -x, all come from this one exponential.
        let decay () = reals.Apply(Functions.exp, reals.Negate(reals.Abs x))
        match f.Name, x with
        | "sigmoid", _ ->
            reals.Multiply(reals.Select(x, 0.0, decay (), one), reals.Reciprocal(reals.Add(one, decay ())))
        | "softplus", _ -> reals.Add(reals.Select(x, 0.0, zero, x), reals.Apply(Functions.log1p, decay ()))
        | "signbit", _ -> reals.Select(reals.Plus(x, reals.Reciprocal x), 0.0, one, zero)
        | ("exp" | "cos"), _ when x.Id = zero.Id -> one
        | "sin", _ when x.Id = zero.Id -> zero
        | "cos", Negated plain -> reals.Apply(f, plain)
        | "sin", Negated plain -> reals.Negate(reals.Apply(f, plain))
        | _ -> compute (Operation.Apply f) [| x |]

    /// A whole power that is not negative, by repeated squaring.
    static member Raise(multiply: 'T -> 'T -> 'T, one: 'T, under: 'T, exponent: float) : 'T =
        let mutable result, square, left = one, under, exponent
        while left > 0.0 do
            if left % 2.0 = 1.0 then
                result <- multiply result square
            square <- multiply square square
            left <- floor (left / 2.0)
        result

    member reals.Power(x: Term, exponent: Term) : Term =
        match exponent.Kind with
        | Kind.Number p when abs p <= 16.0 && Double.IsInteger(2.0 * p) ->
            let whole = Reals.Raise((fun a b -> reals.Multiply(a, b)), one, x, floor (abs p))
            let size =
                if Double.IsInteger p then
                    whole
                else
                    reals.Abs(reals.Multiply(whole, reals.Apply(Functions.sqrt, x)))
            if p < 0.0 then reals.Reciprocal size else size
        | _ -> compute Operation.Power [| x; exponent |]
