/// The starts that a model states as formulas of its parameters.
module internal Termwise.Models.Starts

open Termwise.Core

/// Works out, from the current data, those of the variables that were given no other start.
let fill (model: Model) (data: Workspace) : unit =
    for start in model.Starts do
        if not (data.IsGiven start.Node) then
            let formula = Draft.widen start.Node.Element start.Formula.Shape start.Formula
            let value = (data.Evaluate [| formula |])[0]
            if Tensor.holdsNaN value then
                raise (Complaint.at (Some start.Place) $"the start of '{start.Name}' is not a number (NaN)")
            data.Set(start.Node, value)
