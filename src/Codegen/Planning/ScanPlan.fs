namespace Termwise.Codegen

open Termwise.Core
open Termwise.Codegen

/// What a scan gives its body: a walk through one of the procedure's arrays.
type internal Cursor = { Array: int; Walk: Walk }

/// A scan whose body is planned, on real planes. It first copies the start to where the first step finds the state.
[<NoComparison; NoEquality>]
type internal ScanPlan = {
    Steps: int
    IsBackward: bool
    /// The planes of the state, and the elements in each.
    Planes: int
    Count: int
    Body: Plan
    /// For each of the body's parameters, the array that holds it and its length.
    Wholes: (int * int)[]
    /// For each of its vectors, where that is at each step: the state, the rows, and then the next state.
    Vectors: Cursor[]
}

module internal ScanPlan =
    let make (target: Target) (scan: Scanning) : ScanPlan =
        let loop, state = scan.Loop, scan.Loop.Leaves[0]
        let planesOf (position: int) (leaf: Node) =
            Array.init leaf.Planes (fun plane ->
                Placeholder.numbered (2 * position + plane) leaf.IsFixed Real leaf.Shape)
        let planes = Array.mapi planesOf loop.Leaves
        let next = (Batching.substitute (Array.zip loop.Leaves (Array.map Draft.ofPlanes planes)) [| loop.Next |]).[0]
        let leaves = Array.concat planes
        let isRow = planes |> Array.mapi (fun position -> Array.map (fun _ -> loop.IsRow[position])) |> Array.concat
        let rows, wholes = [| state.Planes .. leaves.Length - 1 |] |> Array.partition (Array.get isRow)
        let states (row: int) =
            let walk = { First = int64 row * int64 state.Count; Stride = state.Count }
            Array.init state.Planes (fun plane -> { Array = leaves.Length + plane; Walk = walk })
        let signature =
            Signature(
                Array.append planes[0] (Array.map (Array.get leaves) rows) |> Array.map Array.singleton,
                Array.map (Array.get leaves) wholes,
                Build.run (Build.internAll (Draft.planes next)) |> Array.map Array.singleton
            )
        {
            Steps = loop.Steps
            IsBackward = loop.IsBackward
            Planes = state.Planes
            Count = state.Count
            Body = Planner.plan target signature
            Wholes = wholes |> Array.map (fun array -> array, leaves[array].Count)
            Vectors =
                Array.concat [
                    states (if loop.IsBackward then 1 else 0)
                    rows |> Array.map (fun array -> { Array = array; Walk = scan.Walks[array] })
                    states (if loop.IsBackward then 0 else 1)
                ]
        }

    /// The element of each plane of the result at which the start is.
    let start (scan: ScanPlan) : int64 = if scan.IsBackward then int64 scan.Steps * int64 scan.Count else 0L
