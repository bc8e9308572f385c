/// The verifier passes the planner's schedules, and refuses each of them once it is broken.
module Termwise.Codegen.Tests.RaceTests

open Xunit
open Termwise.Codegen
open Termwise.Codegen.Tests.Support

let plan (text: string) = Planner.plan tiny (model text)

let chain = lazy (plan "variable x: real[64, 8]; minimize sum(exp(x) * sin(x))")

let stencil = lazy (plan "variable x: real[64, 8]; minimize sum(exp(sin(rotate(x, [1, 0]) - x)))")

let roundTrip = lazy (plan "variable x: real[32, 16]; parameter m: complex[32, 16]; minimize norm1(ft(x) - m)")

let stages (plan: Plan) =
    plan.Evaluate.Phases |> Array.collect _.Stages |> Array.filter (fun stage -> stage.Tasks > 1)

let withStages (stages: Stage[]) (plan: Plan) = {
    plan with
        Evaluate.Phases = [| { Items = 0; Stages = stages; Tasks = 1; Totals = [||] } |]
}

let mapStages (change: Stage -> Stage) (plan: Plan) = withStages (Array.map change (stages plan)) plan

let mapSteps (change: Step -> Step) =
    mapStages (fun stage -> {
        stage with
            Parts = stage.Parts |> Array.map (fun part -> { part with Step = change part.Step })
    })

let mapBuffers (change: Buffer -> Buffer) (plan: Plan) = { plan with Buffers = Array.map change plan.Buffers }

let refuses (words: string) (plan: Plan) = Assert.Contains(words, defaultArg (Races.find plan) "no race")

/// Adds a step that touches the gradient, which the chain writes row by row, at other rows.
let touchingGradient (isWrite: bool) (rows: Coordinate) =
    let isGradient (write: Write) =
        chain.Value.Buffers[write.Access.Buffer].Region.IsVector && write.Access.Shape <> [||]
    let own = Schedule.steps chain.Value.Evaluate |> Array.collect _.Writes |> Array.find isGradient
    let access = { own.Access with Index = [| rows; Coordinate.along 1 8 |] }
    let step = {
        Extents = [| 64; 8 |]
        Reads = if isWrite then [||] else [| access |]
        Writes = if isWrite then [| { own with Access = access } |] else [||]
        Work = Work.Loop([||], [||])
    }
    let part = { Step = step; Before = 0; After = 0 }
    chain.Value |> mapStages (fun stage -> { stage with Parts = Array.append stage.Parts [| part |] })

[<Fact>]
let ``the planner's schedules have no race`` () =
    let signatures = List.map model AgreementTests.models @ List.init 60 AgreementTests.random
    let plans = signatures |> List.map (Planner.plan tiny)
    Assert.Empty(List.choose Races.find plans)
    Assert.True(List.sumBy (stages >> Array.length) plans > 50)

[<Fact>]
let ``a task may touch its own rows, but not one row more`` () =
    Assert.Equal(None, Races.find (touchingGradient false (Coordinate.along 0 64)))
    Assert.Equal(None, Races.find (touchingGradient true (Coordinate.window 0 3 40 3)))
    for isWrite, verb in [ false, "reads"; true, "writes" ] do
        refuses verb (touchingGradient isWrite (Coordinate.window 0 1 64 0))
        refuses verb (touchingGradient isWrite (Coordinate.window 0 0 63 1))
        refuses verb (touchingGradient isWrite (Coordinate.linear 0 64 63 -1))
        refuses verb (touchingGradient isWrite (Coordinate.window 0 0 1 63))
        refuses "do not divide" (touchingGradient isWrite (Coordinate.constant 5))

[<Fact>]
let ``the passes of a transform cannot do without their barriers`` () =
    let all = stages roundTrip.Value
    Assert.Equal(3, all.Length)
    for first, second in Array.pairwise all do
        let joined = { first with Parts = Array.append first.Parts second.Parts; Block = 8 }
        refuses "buffer" (withStages [| joined |] roundTrip.Value)

[<Fact>]
let ``blocks that split a strip of rows are refused`` () =
    roundTrip.Value
    |> mapStages (fun stage -> { stage with Block = 3 })
    |> refuses "would share vectors"

[<Fact>]
let ``a tile that the workers share is refused`` () =
    let buffers = stencil.Value.Buffers
    let tile = buffers |> Array.findIndex _.Region.IsTile
    {
        stencil.Value with
            Buffers = Array.updateAt tile { buffers[tile] with Region = Region.Vector 9 } buffers
    }
    |> refuses $"do not divide buffer {tile}"

[<Fact>]
let ``a total that every task adds to is refused`` () =
    let total = (stages chain.Value).[0].Totals[0]
    let direct (access: Access) =
        if access.Buffer = total.Copies then { access with Buffer = total.Target } else access
    chain.Value |> mapSteps (Step.mapAccesses direct) |> refuses $"do not divide buffer {total.Target}"

[<Fact>]
let ``copies of a total that are too close are refused`` () =
    plan "variable x: real[9]; parameter a: real[4000, 9]; minimize sum(exp(a @ x))"
    |> mapBuffers (fun buffer -> if buffer.PerTask > 8 then { buffer with PerTask = 8 } else buffer)
    |> refuses "copies"

[<Fact>]
let ``buffers that overlap by one element are refused`` () =
    let isGradient (buffer: Buffer) = buffer.Region = Region.Vector 1 && buffer.Offset > 0L
    let behindInput (offset: int64) (buffer: Buffer) =
        if isGradient buffer then { buffer with Region = Region.Vector 0; Offset = offset } else buffer
    Assert.Equal(None, chain.Value |> mapBuffers (behindInput 512L) |> Races.find)
    chain.Value |> mapBuffers (behindInput 511L) |> refuses "overlaps"

let coils =
    lazy
        (plan
            "variable x: complex[16, 16]; parameter s: complex[8, 16, 16]; minimize norm1(ft(s * broadcast(x, [8, 16, 16]), [1, 2]))")

[<Fact>]
let ``items that run at once cannot share what lasts an item`` () =
    Assert.Contains(coils.Value.Evaluate.Phases, fun phase -> phase.Tasks > 1)
    let buffers = coils.Value.Buffers
    let own = [| 0 .. buffers.Length - 1 |] |> Array.filter (fun buffer -> buffers[buffer].Region.IsItem)
    Assert.NotEmpty own
    for buffer in own do
        {
            coils.Value with
                Buffers = Array.updateAt buffer { buffers[buffer] with Region = Region.Vector 9 } buffers
        }
        |> refuses $"do not divide buffer {buffer}"

[<Fact>]
let ``items that run at once cannot add to one total`` () =
    coils.Value |> mapBuffers (fun buffer -> { buffer with PerGroup = 0 }) |> refuses "do not divide"
    coils.Value
    |> mapBuffers (fun buffer -> { buffer with PerGroup = min 8 buffer.PerGroup })
    |> refuses "copies"

let scattering =
    lazy (plan "variable x: real[9]; parameter i: real[200]; parameter y: real[200]; minimize sum(x[i]^3 * y)")

[<Fact>]
let ``a scatter needs a copy of its target for each task`` () =
    let scatters = Schedule.steps scattering.Value.Evaluate |> Array.collect _.Writes |> Array.filter _.Mode.IsScatter
    let copies = scattering.Value.Buffers[scatters[0].Access.Buffer]
    scattering.Value
    |> mapBuffers (fun buffer -> if buffer = copies then { buffer with PerTask = 0 } else buffer)
    |> refuses "the rows do not divide"

[<Fact>]
let ``offsets may not lie in a tile`` () =
    let reads = Schedule.steps scattering.Value.Evaluate |> Array.collect Step.offsets
    let offsets = scattering.Value.Buffers[reads[0].Buffer]
    scattering.Value
    |> mapBuffers (fun buffer -> if buffer = offsets then { buffer with PerRow = 1 } else buffer)
    |> fun broken -> { broken with Prepare.Phases = [||] }
    |> refuses "could lead anywhere"
