/// Random graphs with indices: loops over items that hold small vectors and matrices, and work on whole arrays.
module Termwise.Codegen.Tests.Items

open System
open System.Collections.Generic
open Termwise.Core
open Termwise.Core.Draft
open Termwise.Codegen.Tests.Support

/// An index into an axis of this length, which its name records.
let index (name: string) (length: int) (shape: Shape) = parameter $"{name}_below_{length}" Real shape

/// Data in which indices are in range, and for every third seed rise.
let input (seed: int) (node: Node) =
    match (Op.name node.Op).Split "_below_" with
    | [| name; length |] ->
        let random = Random(Seq.fold (fun total letter -> 31 * total + int letter) seed name)
        let values = Array.init node.Count (fun _ -> float (random.Next(int length)))
        Tensor.real node.Shape (if seed % 3 = 0 then Array.sort values else values)
    | _ -> sampled seed node

let gather (x: Node) (indices: Node list) = Indexing.gather Blame.Nowhere x (Array.ofList indices)

let scatter (values: Node) (indices: Node list) (lengths: Shape) =
    Indexing.scatter Blame.Nowhere values (Array.ofList indices) lengths

let private reduce (reduction: Reduction) (axes: int list) (x: Node) = unary (Reduce(reduction, axes)) x

let private moved (movement: Movement<Node>) (numbers: int list) (x: Node[]) =
    Node.call (Move(movement, Attr.Absent)) (Attr.ofInts numbers) x

[<Sealed>]
type private Maker(seed: int) =
    let random = Random seed
    let mutable names = 0
    let pick (choices: 'T list) = choices[random.Next choices.Length]

    let name () =
        names <- names + 1
        $"a{names}"

    let leaf (shape: Shape) =
        (if random.Next 4 = 0 then parameter else variable) (name ()) (pick [ Real; Real; Real; Complex ]) shape

    let count, rows = pick [ 5; 17; 40; 67 ], pick [ 2; 7; 33 ]
    let tables = Dictionary<Shape, Node>()

    /// Arrays are used again, so that gradients add several scatters.
    let table (shape: Shape) =
        tables.TryAdd(shape, leaf shape) |> ignore
        tables[shape]

    let real (x: Node) = if x.IsReal then x else unary (Arithmetic Im) x

    let rec ofItem (k: Node) (depth: int) (shape: Shape) : Node =
        let below = ofItem k (depth - 1)
        let row () = gather (index (pick [ "i"; "j" ]) rows [ count ]) [ k ]
        let small = random.Next(1, 4)
        match (if depth = 0 then random.Next 5 else random.Next(5, 15)), shape with
        | 0, _ -> gather (table (count :: shape)) [ k ]
        | 1, _ -> table shape
        | 2, _ -> gather (table (rows :: rows :: shape)) [ row (); pick [ row (); index "p" rows [] ] ]
        | (3 | 4), _ -> gather (table (rows :: shape)) [ row () ]
        | 5, _ -> multiply (below shape) (below [])
        | 6, _ -> apply Functions.sin (real (below shape))
        | 7, ([] | [ _ ]) ->
            let reduction = pick Reductions.all
            let x = below (shape @ [ small ])
            reduce reduction [ shape.Length ] (if reduction.Measure.IsGreatest then real x else x)
        | 8, ([] | [ _ ]) -> slice (At(small - 1) :: List.map Cut.whole shape) (below (3 :: shape))
        | 9, length :: rest -> moved Movements.stack [ 0 ] (Array.init length (fun _ -> below rest))
        | 10, length :: rest -> Contractions.times (below [ length; small ]) (below (small :: rest))
        | 11, [ a; b ] -> Movements.flipped (below [ b; a ])
        | 12, _ :: _ -> moved (pick [ Movements.shift; Movements.rotate ]) [ for _ in shape -> 1 ] [| below shape |]
        | 13, length :: rest -> scatter (below (small :: rest)) [ index (name ()) length [ small ] ] [ length ]
        | _ -> subtract (below shape) (below shape)

    let rec ofArrays (depth: int) (shape: Shape) : Node =
        let below = ofArrays (depth - 1)
        let indices (lengths: Shape) (places: Shape) = [
            for axis, length in List.indexed lengths ->
                index (name ()) length (if axis = 0 then places else pick [ places; [] ])
        ]
        let places, rest = List.splitAt (random.Next(shape.Length + 1)) shape
        let others = pick [ []; [ rows ]; [ count ]; [ 3; rows ] ]
        match (if depth = 0 || shape.Length > 3 || Shape.count shape > 3000 then 0 else random.Next(1, 10)), shape with
        | 0, _ -> table shape
        | (1 | 2), _ when not others.IsEmpty -> gather (below (others @ rest)) (indices others places)
        | (3 | 4), _ when not places.IsEmpty -> scatter (below (others @ rest)) (indices places others) places
        | 5, _ :: _ ->
            moved (pick [ Movements.shift; Movements.rotate ]) [ for _ in shape -> random.Next(-2, 3) ] [|
                below shape
            |]
        | 6, [ a; b ] -> Movements.flipped (below [ b; a ])
        | 6, length :: rest -> slice (Cut.stride 1 length 2 :: List.map Cut.whole rest) (below (2 * length :: rest))
        | 7, _ -> apply Functions.tanh (real (below shape))
        | 8, _ -> add (below shape) (below shape)
        | _ -> multiply (below shape) (below shape)

    let squares (x: Node) = reduce Reductions.norm2sq (Shape.axes x.Shape) x

    member _.OfItems() : Node =
        let shape = pick [ []; [ 2 ]; [ 3 ]; [ 3; 2 ] ]
        let items = (Loops.over "k" 0 count (fun k -> [| ofItem k (random.Next(1, 4)) shape |]))[0]
        squares (pick [ items; items; scatter items [ index "j" rows [ count ] ] [ rows ] ])

    member _.OfArrays() : Node =
        let shape = pick [ []; [ count ]; [ count; 3 ]; [ rows; count ]; [ count; 19 ] ]
        ofArrays (random.Next(1, 5)) shape |> unary (Arithmetic Abs2) |> Draft.total

/// An objective and its gradient: of a loop for an even seed, and of whole arrays for an odd one.
let random (seed: int) =
    let maker = Maker seed
    add (if seed % 2 = 0 then maker.OfItems() else maker.OfArrays()) (variable "t" Real [])
    |> withGradient (seed % 4 < 2)
