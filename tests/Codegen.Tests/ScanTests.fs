/// Compiled scans against the interpreter.
module Termwise.Codegen.Tests.ScanTests

open System
open Xunit
open Swensen.Unquote
open Termwise.Core
open Termwise.Core.Draft
open Termwise.Codegen
open Termwise.Codegen.Tests.Support

let private targets = [ Target.standard; { Target.standard with Width = 2 }; tiny; { tiny with Width = 4 } ]

let private agreeInJit (signature: Signature) =
    let wanted = interpret (sampled 1) signature
    test <@ Array.forall Double.IsFinite wanted @>
    for target in targets do
        test <@ fault target (sampled 1) wanted signature = None @>

let private agreeInC (signature: Signature) =
    CTests.requireCompiler ()
    let wanted = interpret (sampled 1) signature
    for target in [ C.Source.Target; { tiny with HasFftw = true; MostTasks = 1 } ] do
        test <@ difference signature wanted (run (sampled 1) (new C.CProgram(signature, target))) = None @>

/// A scan that the language cannot write: it may run backward, and its rows are a slice that steps and turns round.
let private drafted (isBackward: bool) (isComplex: bool) (shape: Shape) =
    let element = if isComplex then Complex else Real
    let state, row = Placeholder.fresh "state" false element shape, Placeholder.fresh "row" false element shape
    let rows = variable "rows" element (15 :: shape)
    let states =
        Recurrences.asWritten {
            Steps = 7
            IsBackward = isBackward
            State = state
            Start = variable "start" element shape
            Given = [| row, slice (Cut.along 0 (Cut.stride 13 7 -2) rows.Shape) rows |]
            Next = add (divide (multiply state (variable "gain" element [])) (add (number 2.0) (modulus state))) row
        }
    withGradient true (total (modulus (multiply states (parameter "weights" Real states.Shape))))

let drafts: obj[] seq =
    seq {
        for isBackward in [ false; true ] do
            for isComplex, shape in [ false, []; true, []; false, [ 3 ]; true, [ 9; 11 ] ] do
                [| isBackward; isComplex; Array.ofList shape |]
    }

[<Theory; MemberData(nameof drafts)>]
let ``either direction agrees`` (isBackward: bool, isComplex: bool, shape: int[]) =
    agreeInJit (drafted isBackward isComplex (List.ofArray shape))

[<SkippableTheory; MemberData(nameof drafts)>]
let ``either direction agrees in C`` (isBackward: bool, isComplex: bool, shape: int[]) =
    agreeInC (drafted isBackward isComplex (List.ofArray shape))
