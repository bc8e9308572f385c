namespace Termwise.Models

open System
open System.Collections.Generic
open System.Runtime.CompilerServices
open System.Runtime.ExceptionServices
open System.Runtime.InteropServices
open System.Threading.Tasks
open Termwise.Core
open Termwise.Models.Ranges

/// The matrices that a user's Jacobian may fill. Each is made when it is first touched, since that of an input which
/// is only data may be huge.
[<Sealed>]
type private Matrices(code: External) =
    let matrices = [|
        for input in code.Inputs -> lazy Array2D.zeroCreate<float> (Shape.count code.Shape) (Shape.count input)
    |]

    let flat (matrix: float[,]) = MemoryMarshal.CreateReadOnlySpan(&matrix[0, 0], matrix.Length).ToArray()

    member _.Filled: float[] option[] =
        matrices
        |> Array.map (fun matrix -> if matrix.IsValueCreated then Some(flat matrix.Value) else None)

    interface IReadOnlyList<float[,]> with
        member _.Count = matrices.Length
        member _.Item
            with get input = matrices[input].Value
        member _.GetEnumerator() : IEnumerator<float[,]> = (matrices |> Seq.map _.Value).GetEnumerator()
        member list.GetEnumerator() : Collections.IEnumerator = (list :> seq<float[,]>).GetEnumerator()

/// Calls a user's code, once for each point, for as long as that code's own state is known to stay the same.
/// A Jacobian is a row-major matrix of results by the elements of one input. Nobody writes to what it returns.
[<Sealed>]
type Caller internal (code: External, threads: int) =
    static let cancellations = ConditionalWeakTable<exn, obj>()
    static let length (numbers: float[]) = int64 numbers.Length

    let results = Shape.count code.Shape
    let values = Memo<float[]> length
    /// Apart, so that the many points of a difference do not crowd out those of the solver.
    let probes = Memo<float[]> length
    let jacobians = Memo<float[]> length
    let supplied = Memo<float[] option[]>(Array.choose id >> Array.sumBy length)
    let pullBacks = Memo<float[][]>(Array.sumBy length)

    /// The code gets copies, which it may spoil.
    let run (inputs: float[][]) (work: float[][] -> unit) =
        let call () = Interruption.During(null, fun () -> work (Array.map Array.copy inputs))
        try
            if code.IsThreadSafe then call () else lock code call
        with :? OperationCanceledException as cancellation ->
            cancellations.AddOrUpdate(cancellation, null)
            reraise ()

    let valueIn (memo: Memo<float[]>) (inputs: float[][]) =
        let call () =
            let result = Array.zeroCreate results
            run inputs (fun copies -> code.Function.Invoke(copies, result))
            Array.copy result
        memo.Recall(inputs, call)

    let forEach (count: int) (work: int -> unit) =
        if code.IsThreadSafe && threads > 1 then
            try
                Parallel.For(0, count, ParallelOptions(MaxDegreeOfParallelism = threads), work) |> ignore
            with :? AggregateException as failures ->
                ExceptionDispatchInfo.Throw failures.InnerExceptions[0]
        else
            for index in 0 .. count - 1 do
                work index

    /// Whether a cancellation is a user's own, which must reach them as it is.
    static member HasThrown(cancellation: exn) : bool = fst (cancellations.TryGetValue cancellation)

    member internal _.Value(inputs: float[][]) : float[] = valueIn values inputs

    /// The code as a function of one element of one input.
    member internal caller.Line(inputs: float[][], input: int, element: int, range: Range) : Differences.Line = {
        Function = fun x -> inputs |> Array.updateAt input (Array.updateAt element x inputs[input]) |> valueIn probes
        At = inputs[input][element]
        Values = caller.Value inputs
        Accuracy = code.Accuracy
        Lower = range.Least.Re[element]
        Upper = range.Greatest.Re[element]
    }

    member internal _.PullBack(inputs: float[][], weights: float[]) : float[][] =
        let call () =
            let gradients = inputs |> Array.map (fun input -> Array.zeroCreate input.Length)
            run inputs (fun copies -> code.PullBack.Value.Invoke(copies, Array.copy weights, gradients))
            Array.map Array.copy gradients
        pullBacks.Recall(Array.append inputs [| weights |], call)

    /// The user's Jacobian, if there is one that fills this input's matrix.
    member internal _.TrySupplied(inputs: float[][], input: int) : float[] option =
        let call () =
            let matrices = Matrices code
            run inputs (fun copies -> code.Jacobian.Value.Invoke(copies, matrices))
            matrices.Filled
        if code.Jacobian.IsSome then supplied.Recall(inputs, call)[input] else None

    /// The Jacobian from the user's vector-Jacobian product, if there is one, a row at a time. The weight is not 1, so
    /// that a check finds a product which ignores it.
    member internal caller.TryPulled(inputs: float[][], input: int) : float[] option =
        let row (result: int) =
            caller.PullBack(inputs, Array.init results (fun k -> if k = result then -2.0 else 0.0))
        code.PullBack
        |> Option.map (fun _ ->
            Array.init results (fun result -> (row result)[input]) |> Array.collect (Array.map ((*) -0.5)))

    /// A solver backs off from a point whose value is not finite, so no calls are spent on its slopes.
    member private caller.Differenced(inputs: float[][], input: int, range: Range) : float[] =
        let columns = inputs[input].Length
        let matrix = Array.create (results * columns) nan
        if Array.forall Double.IsFinite (caller.Value inputs) && Array.forall Double.IsFinite inputs[input] then
            forEach columns (fun column ->
                (Differences.estimate (caller.Line(inputs, input, column, range))).Slopes
                |> Array.iteri (fun row slope -> matrix[row * columns + column] <- slope))
        matrix

    member internal caller.Jacobian(inputs: float[][], input: int, range: Range) : float[] =
        let make () =
            caller.TryPulled(inputs, input)
            |> Option.defaultWith (fun () -> caller.Differenced(inputs, input, range))
        caller.TrySupplied(inputs, input)
        |> Option.defaultWith (fun () ->
            jacobians.Recall(Array.append inputs [| [| float input |]; range.Least.Re; range.Greatest.Re |], make))
