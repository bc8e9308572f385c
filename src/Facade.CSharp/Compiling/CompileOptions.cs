using Termwise.Codegen;

namespace Termwise;

/// <summary>What runs a compiled problem.</summary>
public enum Backend
{
    /// <summary>Fused SIMD code, emitted in this process.</summary>
    Jit,

    /// <summary>The reference interpreter: slow, and a second opinion.</summary>
    Interpreter,

    /// <summary>The exported C, compiled by the system's C compiler and loaded.</summary>
    C,
}

/// <summary>How expressions become code. No option changes what they mean.</summary>
public sealed record CompileOptions
{
    /// <summary>What runs the code.</summary>
    public Backend Backend { get; init; }

    /// <summary>The most threads to use, or null for one a core. It changes no bit of a result.</summary>
    public int? Threads
    {
        get;
        init => field = value < 1 ? throw new TermwiseException($"threads must be at least 1, not {value}") : value;
    }

    /// <summary>Whether rules rewrite the expressions. If not, they run as written, with no stabilising.</summary>
    public bool Simplify { get; init; } = true;

    /// <summary>The seed of the random tests that users' rules must pass.</summary>
    public int Seed { get; init; }

    internal int ThreadCount => Threads ?? Environment.ProcessorCount;

    internal CompiledProgram Translate(Signature signature) => Backend switch
    {
        Backend.Jit => Compiler.Jit(signature, ThreadCount),
        Backend.Interpreter => Compiler.Interpret(signature),
        Backend.C => Compiler.C(signature),
        _ => throw new TermwiseException($"there is no backend '{Backend}'"),
    };
}
