namespace Termwise.Rules

open Termwise.Core

/// Where an expression stands: it sees declarations before `Horizon`, and the names of the `def` and loops around it.
[<NoComparison; NoEquality>]
type internal Context = { Horizon: int; Locals: string[]; Given: Node[]; CallDepth: int }

/// What reads the expressions of a model.
type internal Reader = Elaborator<Context, Node, Attr>

module internal Context =
    let outermost: Context = { Horizon = System.Int32.MaxValue; Locals = [||]; Given = [||]; CallDepth = 0 }

    let withLocal (context: Context) (name: string) (value: Node) : Context = {
        context with
            Locals = Array.append context.Locals [| name |]
            Given = Array.append context.Given [| value |]
    }
