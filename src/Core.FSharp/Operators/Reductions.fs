/// The reductions.
module Termwise.Core.Reductions

let sum: Reduction = { Name = "sum"; Measure = Measure.Value }

let norm2sq: Reduction = { Name = "norm2sq"; Measure = Measure.SquaredModulus }

let norm: Reduction = { Name = "norm"; Measure = Measure.Length }

let norm1: Reduction = { Name = "norm1"; Measure = Measure.Modulus }

let amax: Reduction = { Name = "amax"; Measure = Measure.Greatest }

let all: Reduction list = [ sum; norm2sq; norm; norm1; amax ]
