/// The reductions.
module Termwise.Core.Reductions

let sum: Reduction = { Name = "sum"; TakesAxes = true; Measure = Measure.Value }

let norm2sq: Reduction = { Name = "norm2sq"; TakesAxes = false; Measure = Measure.SquaredModulus }

let norm: Reduction = { Name = "norm"; TakesAxes = false; Measure = Measure.Length }

let norm1: Reduction = { Name = "norm1"; TakesAxes = false; Measure = Measure.Modulus }

let all: Reduction list = [ sum; norm2sq; norm; norm1 ]
