/// Quotients among the factors of a product. There `b^-1` stands for dividing by `b`, and `1 / b` is a factor like any.
module Termwise.Core.Divisor

open System
open System.Collections.Generic
open Termwise.Core.Draft

let private minusOne: Node = number -1.0

let ofNode (under: Node) : Node = binary Op.power under minusOne

[<return: Struct>]
let (|Divisor|_|) (node: Node) : Node voption =
    match node with
    | Raised(under, -1.0) when node.Operands[1].IsScalar -> ValueSome under
    | _ -> ValueNone

let isDivisor (node: Node) : bool = ((|Divisor|_|) node).IsSome

/// `1 / b` as `b^-1`, which is how patterns know it.
let ofReciprocal (node: Node) : Node =
    match node with
    | Reciprocal under -> ofNode under
    | _ -> node

/// The product of factors in their order, but that it begins with the first which is no divisor.
let product (factors: Node[]) : Node =
    if factors.Length = 1 || not (Array.exists isDivisor factors) then
        product factors
    else
        let first = Array.FindIndex(factors, fun factor -> not (isDivisor factor))
        let run = List [ if first < 0 then number 1.0 else factors[first] ]
        for factor in (if first < 0 then factors else Array.removeAt first factors) do
            match factor with
            | Divisor under ->
                let quotient = binary Op.divide (product (run.ToArray())) under
                run.Clear()
                run.Add quotient
            | _ -> run.Add factor
        product (run.ToArray())
