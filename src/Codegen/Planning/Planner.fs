/// From a graph to its plan: lower to real terms, split short axes, move the views, fuse, tile, and place in memory.
module Termwise.Codegen.Planner

open System.Collections.Generic
open Termwise.Core
open Termwise.Codegen

/// The place of each plane of each array in some vectors, the first of which has this number.
let private homes (first: int) (vectors: Packing[]) : (Node * Home[])[] = [|
    for vector in 0 .. vectors.Length - 1 do
        for position in 0 .. vectors[vector].Nodes.Length - 1 do
            let node, offset = vectors[vector].Nodes[position], vectors[vector].Offset position
            node, Array.init node.Planes (fun plane -> Home.Vector(first + vector, offset + plane * node.Count))
|]

/// An output that is made in memory anyway is made in its place, and not copied there.
let private withoutCopies (outputs: Term[]) : Term[] =
    let taken = HashSet<Term>()
    outputs
    |> Array.map (fun output ->
        let value = output.Operands[0]
        let owner = Placement.Owner value
        let isMade = not value.IsInline && value.Varies && value.Shape = output.Shape && not owner.Kind.IsSource
        if isMade && taken.Add owner then value else output)

/// The steps that prepare the data, and those that evaluate.
let private steps (target: Target) (terms: Terms) (placement: Placement) (outputs: Term[]) : Step[] * Step[] =
    let order = terms.Below outputs
    let users = Dictionary<Term, Term list>()
    let note (user: Term) (term: Term) =
        if term.Kind.IsTransform || term.Kind.IsPlane then
            users[term] <- user :: users.GetValueOrDefault(term, [])
    for term in order do
        Interruption.Check()
        for operand in term.Operands do
            note term operand
    outputs |> Array.iter (fun output -> note output output)
    let loops = Loops(target, terms.Count, placement)
    // A later loop may add a write to an earlier one, so none is finished until all are drafted.
    let draft (group: Group) : (unit -> Step)[] =
        if Fusion.isCall group.Members[0] then
            [| fun () -> Calls.step target placement (fun term -> users[term]) group.Members[0] |]
        else
            loops.Draft group |> Array.map (fun draft -> draft.Finish)
    let varying, once = Fusion.groups terms.Count order |> Array.partition _.Varies
    let once = Array.collect draft once
    let varying = Array.collect draft varying
    let finish =
        Array.map (fun (finish: unit -> Step) ->
            Interruption.Check 64
            finish ())
        >> Array.filter (fun step -> step.Writes.Length > 0)
    finish once, finish varying

let plan (target: Target) (signature: Signature) : Plan =
    let terms, buffers = Terms(), Buffers()
    let leaves = Dictionary<string, Term[]>()
    let declare (node: Node) (varies: bool) (homes: Home[]) =
        let planes = homes |> Array.map (fun home -> buffers.Add(node.Count, home))
        leaves[Op.name node.Op] <- planes |> Array.map (fun buffer -> terms.Source(buffer, node.Shape, varies))
        planes
    let parameters =
        signature.Parameters
        |> Array.map (fun node -> declare node false (Array.create node.Planes Home.Data))
    for node, planes in homes 0 signature.Inputs do
        declare node true planes |> ignore
    let leaf (node: Node) =
        match leaves.TryGetValue(Op.name node.Op) with
        | true, planes when planes[0].Shape = node.Shape && planes.Length = node.Planes -> planes
        | _ ->
            raise (IllFormedException $"'{Op.name node.Op}' is neither an input nor a parameter of its shape and type")
    let table (shape: Shape) (values: float[]) = terms.Source(buffers.AddTable values, shape, false)

    let outputs =
        Lowering(terms, leaf, table).Lower signature.Roots
        |> Array.map2
            (fun (root: Node) z ->
                [| z.Re; z.Im |]
                |> Array.take root.Planes
                |> Array.map (fun plane -> terms.Fresh(root.Shape, true, plane)))
            signature.Roots
        |> Array.concat
        |> Components.split target terms
        |> Views.push target terms
        |> (fun roots -> Padding.tryPad terms roots |> Option.fold (fun _ -> Views.push target terms) roots)
        |> Spectra.keepInStrips target terms table
        |> withoutCopies
    let placement = Placement(terms.Count, buffers)
    let prepare, evaluate = steps target terms placement outputs
    homes signature.Inputs.Length signature.Outputs
    |> Array.collect snd
    |> Array.iter2 (fun output home -> buffers.Homes[placement.Buffer output] <- home) outputs

    let uses: int[] = Array.zeroCreate buffers.Count
    for access in Array.append prepare evaluate |> Array.collect Step.accesses do
        uses[access.Buffer] <- uses[access.Buffer] + 1
    let tiling = Tiling(target, buffers, uses)
    let plan = Memory.layOut buffers parameters (tiling.Phases prepare) (tiling.Phases evaluate)
    Races.find plan
    |> Option.iter (fun race -> invalidOp $"The compiler made a schedule in which {race}.")
    plan
