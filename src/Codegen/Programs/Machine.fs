namespace Termwise.Codegen

open System.Collections.Generic

/// A schedule, ready to run once it is given memory.
[<Sealed>]
type internal Machine(setting: Routines.Setting, schedule: Schedule) =
    let crew = setting.Crew
    let phases = schedule.Phases |> Array.map (fun phase -> PhaseRunner(setting, phase))
    let routines = phases |> Array.collect _.Routines
    let lines (length: int64) = (length + 7L) / 8L * 8L
    let most (length: Routine -> int64) = routines |> Array.fold (fun most routine -> max most (length routine)) 0L
    let sharesItems = schedule.Phases |> Array.exists (fun phase -> phase.Tasks > 1)

    let isShared =
        let sharesRows = schedule.Phases |> Array.collect _.Stages |> Array.exists (fun stage -> stage.Tasks > 1)
        crew.Seats.Length > 1 && (sharesItems || sharesRows || routines |> Array.exists _.IsShared)

    /// Hands out memory from an address on, and gives the doubles that it took.
    let layOut (memory: nativeint) : int64 =
        let used = ref 0L
        let take (length: int64) =
            used.Value <- used.Value + lines length
            memory + nativeint (8L * (used.Value - lines length))
        let scratch, shared, table =
            most _.ScratchLength, most _.SharedLength, most (fun routine -> routine.Buffers.Length)
        crew.Work <- take schedule.WorkLength
        for worker in 0 .. (if isShared then crew.Seats.Length - 1 else 0) do
            let seat = crew.Seats[worker]
            seat.Tile <- take schedule.TileLength
            seat.Scratch <- take scratch
            seat.Table <- take table
            if worker = 0 || sharesItems then
                seat.Shared <- take shared
                seat.OwnItemMemory <- take schedule.ItemLength
        for routine in routines do
            routine.MoveInto(take routine.KeptLength)
        used.Value

    /// The doubles that it needs.
    member val Length: int64 = layOut 0n

    /// Whether there are threads, and work for them.
    member _.IsShared: bool = isShared

    /// Lays the schedule out in memory of `Length`, in place of whichever schedule ran last.
    member _.MoveInto(memory: nativeint) : unit = layOut memory |> ignore

    member _.Run(withThreads: bool) : unit =
        crew.IsFree <- withThreads && isShared
        for phase in phases do
            phase.Run()
        // Writes past the caches are ordered by nothing weaker.
        if setting.Streams.Count > 0 then
            System.Threading.Interlocked.MemoryBarrier()

module internal Machine =
    [<Literal>]
    let private MostFunctions = 100

    /// For one of a plan's schedules. Scalar work starts on a tape if there is more than `mostScalars` of it.
    let make
        (scan: Buffer[] -> Scanning -> Routine)
        (target: Target)
        (crew: Crew)
        (plan: Plan)
        (streams: HashSet<int>)
        (mostScalars: int)
        (schedule: Schedule)
        : Machine =
        let body (step: Step) =
            match step.Work with
            | Work.Loop(body, _) -> body
            | _ -> [||]
        let isLong (instruction: Instruction) =
            match instruction with
            | Instruction.Compute(operation, _) -> Operation.size operation > 1
            | _ -> false
        let scalar, arrays = Schedule.steps schedule |> Array.partition (fun step -> step.Extents.Length = 0)
        let setting: Routines.Setting = {
            Plan = plan
            Crew = crew
            Target = target
            Streams = streams
            IsTaped = Array.sumBy (body >> Array.length) scalar > mostScalars
            HasManyFunctions = (arrays |> Array.collect body |> Array.filter isLong).Length > MostFunctions
            Axis = 0
            Block = 0
            Scan = scan
        }
        Machine(setting, schedule)
