/// The errors of a problem that cannot be posed. Their messages are for the user.
module Termwise.Models.Complaint

open Termwise.Core
open Termwise.Rules

/// At its place in a model's text. What was built in C# has no place.
let at (place: Place option) (message: string) : exn =
    match place with
    | Some place -> TextException [| place.Error message |]
    | None -> IllFormedException message

let internal refuse (message: string) : 'T = raise (IllFormedException message)
