using System.Reflection;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace Termwise.Runtime;

/// <summary>
/// What the machine's vectors can do, and the types of each width. A width counts doubles: 1, 2, 4 or 8.
/// </summary>
internal static unsafe class Lanes
{
    /// <summary>The doubles in a cache line.</summary>
    public const int Line = 8;

    /// <summary>The widest vector that this machine runs at full speed.</summary>
    public static int Width => Vector512.IsHardwareAccelerated ? 8 : Vector256.IsHardwareAccelerated ? 4 : 2;

    public static int Registers => Avx512F.IsSupported || AdvSimd.Arm64.IsSupported ? 32 : 16;

    public static Type VectorType(int width) => Types(width).Vector;

    /// <summary>A member of <see cref="ILanes{TVector}"/>, for emitted code to call.</summary>
    public static MethodInfo Method(int width, string name) => Find(Types(width).Lanes, name);

    /// <summary>Closes a type that is generic in its lanes and their vector.</summary>
    public static Type Specialize(Type definition, int width) =>
        definition.MakeGenericType(Types(width).Lanes, Types(width).Vector);

    public static MethodInfo Find(Type type, string name) =>
        type.GetMethod(name) ?? throw new ArgumentException($"{type.Name} has no method {name}.", nameof(name));

    public static long RoundUp(long value, int multiple) => Cover(value, multiple) * multiple;

    /// <summary>How many parts of a size it takes to cover a length.</summary>
    public static long Cover(long length, long size) => (length + size - 1) / size;

    /// <summary>Asks for a cache line ahead of its use. Any address will do.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void Prefetch(double* address)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch1(address);
        }
    }

    private static (Type Lanes, Type Vector) Types(int width) => width switch
    {
        1 => (typeof(Lanes64), typeof(double)),
        2 => (typeof(Lanes128), typeof(Vector128<double>)),
        4 => (typeof(Lanes256), typeof(Vector256<double>)),
        8 => (typeof(Lanes512), typeof(Vector512<double>)),
        _ => throw new ArgumentOutOfRangeException(nameof(width), width, "A vector holds 1, 2, 4 or 8 doubles."),
    };
}
