namespace Termwise.Models

open System
open Termwise.Core

/// An entry of a user's Jacobian that finite differences refute.
[<NoComparison>]
type WrongEntry = {
    Name: string
    /// Whether it came from the vector-Jacobian product.
    IsPulled: bool
    Input: int
    Row: int
    Column: int
    Given: float
    Estimated: float
}

/// Holds the derivatives that users supply against finite differences.
module DerivativeCheck =
    [<Literal>]
    let private Tolerance = 1e-6

    /// The slopes along a line, and how far each may be off. Other steps show both the noise and the bias.
    let private slopesWithDoubts (line: Differences.Line) : (float * float)[] =
        let found = Differences.estimate line
        let others = [ 0.13; 0.37; 2.3 ] |> List.choose (fun ratio -> Differences.tryStep line (ratio * found.Step))
        found.Slopes
        |> Array.mapi (fun k slope ->
            let gaps = others |> List.map (fun other -> abs (other.Slopes[k] - slope))
            let spread = if gaps.IsEmpty then infinity else List.max gaps
            let rounding = 100.0 * line.Accuracy * abs line.Values[k] / found.Step
            slope, Tolerance * abs slope + 4.0 * spread + rounding)

    let private ofInput
        (board: Switchboard)
        (code: External)
        (node: Node)
        (x: float[][])
        (input: int)
        : WrongEntry list =
        let caller, columns = board.CallerOf code, x[input].Length
        let range = board.RangeOf node.Operands[input]
        let estimates = lazy Array.init columns (fun column -> slopesWithDoubts (caller.Line(x, input, column, range)))
        [
            for isPulled, matrix in [ false, caller.TrySupplied(x, input); true, caller.TryPulled(x, input) ] do
                for index, given in Array.indexed (defaultArg matrix [||]) do
                    let row, column = index / columns, index % columns
                    let estimated, doubt = estimates.Value[column][row]
                    if abs (given - estimated) > doubt || not (Double.IsFinite given) then
                        {
                            Name = code.Name
                            IsPulled = isPulled
                            Input = input
                            Row = row
                            Column = column
                            Given = given
                            Estimated = estimated
                        }
        ]

    /// The wrong entries at the workspace's values, for each input that holds a variable, or for all if none does.
    let run (data: Workspace) : WrongEntry[] =
        let isSupplied (node: Node) =
            Externals.tryPart node
            |> Option.exists (fun (code, part) -> part.IsValue && (code.Jacobian.IsSome || code.PullBack.IsSome))
        let calls = data.Bind(data.Symbols.Externals |> Array.filter (fun node -> isSupplied node && not node.IsOpen))
        if calls.Length = 0 then
            Complaint.refuse
                "there is no external function with a Jacobian or a vector-Jacobian product to check outside loops"
        data.Require(Graph.inputs calls |> Array.filter _.Op.IsParameter)
        let known = Interpreter.values data.ValueOf calls
        [|
            for node in Array.distinct calls do
                let code = fst (Externals.tryPart node).Value
                if not (Tensor.isFinite known[node]) then
                    Complaint.refuse $"the external function '{code.Name}' is not finite where it is to be checked"
                let x = [| for operand in node.Operands -> known[operand].Re |]
                for input, operand in Array.indexed node.Operands do
                    if node.IsFixed || not operand.IsFixed then
                        yield! ofInput data.Switchboard code node x input
        |]
