/// The locals of an emitted method.
module internal Termwise.Codegen.Locals

open System.Reflection.Emit

let get (il: ILGenerator) (local: LocalBuilder) : unit = il.Emit(OpCodes.Ldloc, local)

let set (il: ILGenerator) (local: LocalBuilder) : unit = il.Emit(OpCodes.Stloc, local)

/// A new one, which takes the value on the stack.
let keep (il: ILGenerator) (kind: System.Type) : LocalBuilder =
    let local = il.DeclareLocal kind
    set il local
    local
