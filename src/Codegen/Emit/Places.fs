namespace Termwise.Codegen

open System
open System.Reflection.Emit

/// How to push the address of a place, and the place of each lane that has one. Places count doubles.
type internal Located = (int64 -> unit) * int64 option[]

/// Where the lanes of an access lie.
[<RequireQualifiedAccess; NoComparison; NoEquality>]
type internal Places =
    /// At fixed distances from one address.
    | Together of address: (int64 -> unit) * lanes: int64 option[]
    /// How to push the address of each.
    | Apart of (unit -> unit) option[]

module internal Places =
    /// Moves an address by the 32 bits that are above it on the stack.
    let private advance (il: ILGenerator) : unit =
        il.Emit OpCodes.Conv_U
        il.Emit(OpCodes.Ldc_I4, 3)
        il.Emit OpCodes.Shl
        il.Emit OpCodes.Add

    /// Moves an address by the `Offset` that is above it on the stack.
    let advanceByValue (il: ILGenerator) : unit =
        il.Emit(OpCodes.Call, typeof<BitConverter>.GetMethod(nameof BitConverter.DoubleToInt64Bits))
        il.Emit OpCodes.Conv_U4
        advance il

    let apart ((address, lanes): Located) : Places =
        Places.Apart(lanes |> Array.map (Option.map (fun place () -> address place)))

    /// By offsets in memory.
    let moved (il: ILGenerator) ((address, lanes): Located) ((offsetAddress, offsets): Located) : Places =
        let push (offset: int64) (place: int64) =
            address place
            offsetAddress offset
            il.Emit OpCodes.Ldind_U4
            advance il
        let places = Array.choose id lanes
        match offsets |> Array.choose id |> Array.distinct with
        | [| only |] when Array.distinct places = places -> Places.Together(push only, lanes)
        | _ -> Places.Apart(Array.map2 (Option.map2 (fun offset place () -> push offset place)) offsets lanes)

    /// By an offset that scalar work has just made.
    let movedBy (il: ILGenerator) ((address, lanes): Located) (offset: unit -> unit) : Places =
        let push (place: int64) =
            address place
            offset ()
            advanceByValue il
        Places.Together(push, lanes)
