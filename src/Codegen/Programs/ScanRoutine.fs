/// Runs a scan: the preparation of its body's plan once, and then that plan's evaluation for each step.
module internal Termwise.Codegen.ScanRoutine

open System
open System.Collections.Generic
open Microsoft.FSharp.NativeInterop
open Termwise.Runtime
open Termwise.Codegen

let inline private doubles (address: nativeint) (count: int) : Span<float> =
    Span<float>(NativePtr.toVoidPtr (NativePtr.ofNativeInt<float> address), count)

/// Takes all the steps in one call, which finds the crew's vectors and then its data in a table.
let private inOneLoop (target: Target) (scan: ScanPlan) (loop: ScanLoop) (crew: Crew) : bool -> unit =
    let vectors = scan.Vectors.Length
    let renumber (address: Address) =
        let place = scan.Body.Buffers[address.Buffer]
        let slot =
            match place.Region with
            | Region.Vector vector -> vector
            | _ -> vectors
        { address with Buffer = slot; Offset = address.Offset + place.Offset }
    let description: ScanKernel.Description = {
        Loop = { loop with Nest = Nest.mapAddresses renumber loop.Nest }
        Strides = Array.append (scan.Vectors |> Array.map _.Walk.Stride) [| 0L |]
        IsBackward = scan.IsBackward
        Width = target.Width
    }
    let kernel = KernelCache.Get<Kernel>(description, fun () -> ScanKernel.write description)
    let table: nativeint[] = Array.zeroCreate (vectors + 1)
    fun _ ->
        crew.Vectors.CopyTo(table, 0)
        table[vectors] <- crew.Data
        use start = fixed table
        kernel.Invoke(NativePtr.toNativeInt start, 0n, 0n, nativeint scan.Steps)

/// Runs the machine for each step, and moves the crew's vectors on.
let private stepByStep (scan: ScanPlan) (machine: Machine) (crew: Crew) : bool -> unit =
    let strides = scan.Vectors |> Array.map (fun cursor -> nativeint (8L * cursor.Walk.Stride))
    let move (steps: int) =
        for vector in 0 .. strides.Length - 1 do
            crew.Vectors[vector] <- crew.Vectors[vector] + nativeint steps * strides[vector]
    fun withThreads ->
        if scan.IsBackward then
            move (scan.Steps - 1)
        for _ in 1 .. scan.Steps do
            machine.Run withThreads
            move (if scan.IsBackward then -1 else 1)

/// `arrays` are the places of what it reads and writes, in a plan that `outer` runs.
let rec make (target: Target) (outer: Crew) (arrays: Buffer[]) (scanning: Scanning) : Routine =
    let scan, joined = ScanLoop.plan true target scanning
    let body = scan.Body
    let machineOn (crew: Crew) = Machine.make (make target crew) target crew body (HashSet()) target.MostScalars
    // Each machine has a crew to itself, so that it is laid out once, though the two share their memory.
    let preparers, crew = outer.Inner 0, outer.Inner scan.Vectors.Length
    let prepare = machineOn preparers body.Prepare
    let machines, takeSteps =
        match joined with
        | Some loop -> [ prepare ], inOneLoop target scan loop crew
        | None ->
            let evaluate = machineOn crew body.Evaluate
            [ prepare; evaluate ], stepByStep scan evaluate crew
    let dataLength = (body.DataLength + 7L) / 8L * 8L
    let hasFixedWholes = scan.Wholes |> Array.forall (fun (array, _) -> arrays[array].Region.IsData)
    let prepared = ref -1

    let at (array: int) (element: int64) = outer.Locate(arrays[array], outer.Seats[0], 0, 0) + nativeint (8L * element)
    let inData (buffer: int) = crew.Locate(body.Buffers[buffer], crew.Seats[0], 0, 0)
    let prepareData () =
        for buffer, values in body.Tables do
            ReadOnlySpan(values).CopyTo(doubles (inData buffer) values.Length)
        for parameter in 0 .. scan.Wholes.Length - 1 do
            let array, length = scan.Wholes[parameter]
            (doubles (at array 0L) length).CopyTo(doubles (inData body.Parameters[parameter].[0]) length)
        preparers.Edition <- preparers.Edition + 1
        crew.Edition <- preparers.Edition
        prepare.Run outer.IsFree

    let routine = {
        new Routine([||]) with
            member _.MoveInto memory =
                preparers.Data <- memory
                crew.Data <- memory
                for machine in machines do
                    machine.MoveInto(memory + nativeint (8L * dataLength))

            member _.Run(_, _, _) =
                if not hasFixedWholes || prepared.Value <> outer.Edition then
                    prepareData ()
                    prepared.Value <- outer.Edition
                for plane in 0 .. scan.Planes - 1 do
                    let start = at scan.Vectors[plane].Array (ScanPlan.start scan)
                    (doubles (at plane 0L) scan.Count).CopyTo(doubles start scan.Count)
                for vector in 0 .. scan.Vectors.Length - 1 do
                    crew.Vectors[vector] <- at scan.Vectors[vector].Array scan.Vectors[vector].Walk.First
                takeSteps outer.IsFree
    }
    routine.KeptLength <- dataLength + (machines |> List.map _.Length |> List.max)
    routine.IsShared <- machines |> List.exists _.IsShared
    routine
