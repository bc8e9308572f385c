namespace Termwise.Core

open System
open System.Collections.Generic

/// An array of whole numbers: `First`, plus each axis's step times the position on that axis.
type Affine = { First: float; Steps: float list }

/// Recognises such an array from its formula, in a time that does not grow with its size.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Affine =
    let private uniform (value: float) (shape: Shape) : Affine = { First = value; Steps = [ for _ in shape -> 0.0 ] }

    let private isUniform (x: Affine) : bool = List.forall ((=) 0.0) x.Steps

    let private ofTable (table: Tensor) : Affine option =
        let strides = Shape.strides table.Shape
        let step (length: int) (stride: int) = if length = 1 then 0.0 else table.Re[stride] - table.Re[0]
        let steps = List.map2 step table.Shape strides
        let expected (offset: int) =
            List.fold2
                (fun total step at -> total + step * float at)
                table.Re[0]
                steps
                (Offsets.position table.Shape offset)
        if Seq.forall (fun offset -> table.Re[offset] = expected offset) (seq { 0 .. table.Count - 1 }) then
            Some { First = table.Re[0]; Steps = steps }
        else
            None

    let private moved (map: IndexMap) (node: Node) (x: Affine) : Affine option =
        match map with
        | IndexMap.Reads(sources, false) ->
            let along (axis: int) =
                List.zip sources x.Steps
                |> List.sumBy (fun (source, step) -> if source.Along = Some axis then float source.Step * step else 0.0)
            Some {
                First =
                    List.fold2
                        (fun first (source: AxisMap) step -> first + float source.First * step)
                        x.First
                        sources
                        x.Steps
                Steps = List.map along (Shape.axes node.Shape)
            }
        | IndexMap.InOrder ->
            let long = List.zip node.Operands[0].Shape x.Steps |> List.filter (fun (length, _) -> length > 1)
            let next (later: float list) (length: int) = if length = 1 then 0.0, later else later.Head, later.Tail
            if List.map fst long = List.filter (fun length -> length > 1) node.Shape then
                Some { x with Steps = fst (List.mapFold next (List.map snd long) node.Shape) }
            else
                None
        | IndexMap.Reads(_, true)
        | IndexMap.Replaces _
        | IndexMap.Joins _ -> None

    let private product (a: Affine option) (b: Affine) : Affine option =
        let scaled (factor: float) (x: Affine) = { First = factor * x.First; Steps = List.map ((*) factor) x.Steps }
        match a with
        | Some a when isUniform a -> Some(scaled a.First b)
        | Some a when isUniform b -> Some(scaled b.First a)
        | _ -> None

    /// Whole numbers of this size are added and multiplied exactly, however the formula groups them.
    let private isExact (x: Affine) : bool =
        x.First :: x.Steps
        |> List.forall (fun value -> Double.IsInteger value && abs value <= float Int32.MaxValue)

    let rec private ofOperator (node: Node) (operands: Affine option[]) : Affine option =
        let x = Array.choose id operands
        let spread () =
            x |> Array.map (fun own -> if own.Steps.IsEmpty then uniform own.First node.Shape else own)
        match node.Op with
        | _ when x.Length < operands.Length || not node.IsReal -> None
        | Constant(value, _, shape) -> Some(uniform value.Real shape)
        | Table table -> ofTable table
        | Arithmetic(Add _) ->
            Some(
                spread ()
                |> Array.reduce (fun a b -> { First = a.First + b.First; Steps = List.map2 (+) a.Steps b.Steps })
            )
        | Arithmetic Multiply -> spread () |> Array.fold product (Some(uniform 1.0 node.Shape))
        | Move({ Holds = Holds.EachOnce | Holds.Copies } as movement, attribute) ->
            moved (movement.Map attribute (Array.last node.Operands).Shape) node x[0]
        | Transform({ Kernel = Kernel.RunningSum }, [ axis ]) when isUniform x[0] ->
            Some { x[0] with Steps = List.updateAt axis x[0].First x[0].Steps }
        | Call _ -> Calls.through ofOperator node operands
        | _ -> None
        |> Option.filter isExact
        |> Option.map (fun found -> {
            found with
                Steps = List.map2 (fun length step -> if length = 1 then 0.0 else step) node.Shape found.Steps
        })

    let tryOfNode (root: Node) : Affine option =
        let known = Dictionary<Node, Affine option>()
        for node in (if root.IsConstant then Graph.postOrder [| root |] else [||]) do
            known[node] <- ofOperator node (node.Operands |> Array.map (fun operand -> known[operand]))
        known.GetValueOrDefault(root, None)

    /// The least element and the greatest.
    let extremes (shape: Shape) (x: Affine) : float * float =
        let spans = List.map2 (fun length step -> float (length - 1) * step) shape x.Steps
        x.First + List.sumBy (min 0.0) spans, x.First + List.sumBy (max 0.0) spans
