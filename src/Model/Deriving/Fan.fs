/// J times several directions in one evaluation, which then makes the values once. That pays where they come from a
/// scan: its steps wait for one another, and leave the processor time for more directions.
module internal Termwise.Models.Fan

open Termwise.Core
open Termwise.Codegen

/// Two of the widest vectors.
[<Literal>]
let private MostDirections = 16

/// The most numbers that an array may hold for all directions together.
[<Literal>]
let private LargestArray = 4_000_000

/// How many directions to take at once, so that the last evaluation has few to spare. A user's own code takes one.
let breadth (variables: Node[]) (roots: Node[]) : int =
    let nodes = if roots |> Array.exists _.HoldsScan then Recurrence.withBodies roots else [||]
    let varying = nodes |> Array.filter (fun node -> not node.IsFixed)
    let stepsInOrder (node: Node) =
        match node.Op with
        | Scan loop -> Recurrence.remembers loop
        | _ -> false
    if Array.exists stepsInOrder varying && not (varying |> Array.exists _.Op.IsExternal) then
        let most = min MostDirections (LargestArray / (varying |> Array.map Packing.Size |> Array.max))
        let size = Packed.length variables
        let evaluations = (size - 1) / max 1 most + 1
        (size - 1) / evaluations + 1
    else
        1

/// A row of the packed outputs' changes for each row of `directions`, which moves the packed variables.
let pushForward (book: RuleBook) (variables: Node[]) (directions: Node) (outputs: Node[]) : Build<Node[]> =
    let packing = Packing variables
    let direction = Placeholder.fresh "direction" false Real [ packing.Length ]
    let unpacked (position: int) (variable: Node) =
        let plane (index: int) =
            Draft.slice [ Cut.stride (packing.Offset position + index * variable.Count) variable.Count 1 ] direction
            |> Movements.reshaped variable.Shape
        variable, Draft.ofPlanes (Array.init variable.Planes plane)
    let planes (change: Node) = Draft.planes change |> Array.map (Movements.reshaped [ change.Count ])
    build {
        let! changes = Forward.pushForward book (Array.mapi unpacked variables) outputs
        let packed = Draft.concat (Array.collect planes changes)
        return! Build.internAll (Batching.over directions.Shape.Head [| direction, directions |] [| packed |])
    }
