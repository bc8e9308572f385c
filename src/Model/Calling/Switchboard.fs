namespace Termwise.Models

open System.Collections.Generic
open Termwise.Core
open Termwise.Models.Ranges

/// Binds the external functions in the programs of one workspace, so that they all share one call at each point.
/// `valueOf` gives the current value of a variable or a parameter.
[<Sealed>]
type internal Switchboard(valueOf: string -> Tensor, threads: int) =
    let callers = Dictionary<External, Caller>()
    let ranges = Dictionary<Node, Range>()

    /// The bounds of a variable, if there is a problem around the expressions.
    member val Bounds: (Node -> Range) option = None with get, set

    /// Whether a function that holds no variable has been bound, which a program calls when it prepares its data.
    member val CallsWithData: bool = false with get, set

    member _.CallerOf(code: External) : Caller =
        if not (callers.ContainsKey code) then
            callers[code] <- Caller(code, threads)
        callers[code]

    /// How far an input may move. Data within it stays still, unless somebody may have asked for a slope in that data:
    /// outside a problem, or of an input that holds nothing else.
    member board.RangeOf(input: Node) : Range =
        if not (ranges.ContainsKey input) then
            let ofData (node: Node) = (Interpreter.evaluate valueOf [| node |])[0]
            ranges[input] <-
                match board.Bounds with
                | Some bounds when not (input.IsFixed || input.IsOpen) -> Ranges.ofNode bounds ofData input
                | _ -> unlimited input
        ranges[input]

    member private board.Call(code: External, part: ExternalPart, node: Node, x: float[][]) : float[] =
        let caller = board.CallerOf code
        match part with
        | ExternalPart.Value -> caller.Value x
        | ExternalPart.Jacobian input -> caller.Jacobian(x, input, board.RangeOf node.Operands[input])
        | ExternalPart.PullBack input -> caller.PullBack(x[.. x.Length - 2], Array.last x)[input]

    /// The same graph, in which external functions have values.
    member board.Bind(roots: Node[]) : Node[] =
        let bound (_: Node) (node: Node) =
            match node.Op with
            | Routine({ Kernel = Kernel.External(code, part) } as routine) ->
                board.CallsWithData <- board.CallsWithData || node.IsFixed
                let value (node: Node) (x: Tensor[]) =
                    Tensor.real node.Shape (board.Call(code, part, node, x |> Array.map _.Re))
                Node.make (Routine { routine with Value = value }) node.Operands
            | _ -> node
        Build.run (Recurrences.throughout (fun roots -> build.Bind(Build.internAll roots, Graph.transform bound)) roots)

    member _.Forget() : unit =
        callers.Clear()
        ranges.Clear()
