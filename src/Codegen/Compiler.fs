namespace Termwise.Codegen

/// The ways to a program.
[<AbstractClass; Sealed>]
type Compiler =
    /// Fused SIMD code for a machine of this description, on vectors no wider than this one has.
    static member Jit(signature: Signature, threads: int, target: Target) : CompiledProgram =
        let target = { target with Width = min target.Width Target.standard.Width }
        new JitProgram(signature, Planner.plan target signature, threads, target)

    /// Fused SIMD code on up to `threads` threads. The thread count changes no bit of a result.
    static member Jit(signature: Signature, threads: int) : CompiledProgram =
        Compiler.Jit(signature, threads, Target.standard)

    /// C on one thread, by the system's compiler.
    static member C(signature: Signature) : CompiledProgram = new C.CProgram(signature, C.Source.Target)

    /// The reference interpreter.
    static member Interpret(signature: Signature) : CompiledProgram = new InterpretedProgram(signature)
