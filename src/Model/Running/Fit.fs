/// An objective as a sum of squares, with its current data.
module Termwise.Models.Fit

open System
open Termwise.Core
open Termwise.Rules

let private hasNegative (weights: Tensor) : bool =
    let mutable found = false
    for weight in weights.Re do
        found <- found || weight < 0.0 || Double.IsNaN weight
    found

/// Why the function to minimise is no sum of squares, if it is not.
let objection (instance: Instance) : string option =
    match instance.Model.Squares with
    | Error obstacle -> Some(Printer.brief obstacle 60 + " is not a square")
    | Ok squares when Array.exists hasNegative (instance.Data.Evaluate squares.Weights) ->
        Some "a square has a negative weight"
    | Ok _ -> None

/// The terms of a sum of squares that hold no variable.
let offset (instance: Instance) : float =
    match instance.Model.Squares with
    | Ok squares -> (instance.Data.Evaluate [| squares.Offset |]).[0].Re[0]
    | Error _ -> invalidOp "The objective is no sum of squares."
