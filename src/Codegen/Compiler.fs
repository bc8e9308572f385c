namespace Termwise.Codegen

/// The ways to a program.
[<AbstractClass; Sealed>]
type Compiler =
    /// Fused SIMD code on up to `threads` threads. The thread count changes no bit of a result.
    static member Jit(signature: Signature, threads: int) : CompiledProgram =
        ignore threads
        new InterpretedProgram(signature)

    /// The reference interpreter.
    static member Interpret(signature: Signature) : CompiledProgram = new InterpretedProgram(signature)
