using System.Buffers.Binary;
using System.Numerics;

namespace Termwise.Data.Hdf5;

/// <summary>Bob Jenkins's lookup3 hash, which ends each block of structure since HDF5 1.8.</summary>
internal static class Checksum
{
    public const int Size = sizeof(uint);

    private const int Round = 3 * sizeof(uint);

    public static uint Of(ReadOnlySpan<byte> bytes)
    {
        Span<uint> state = stackalloc uint[3];
        state.Fill(0xDEADBEEF + (uint)bytes.Length);
        for (; bytes.Length > Round; bytes = bytes[Round..])
        {
            Add(state, bytes);
            Mix(state);
        }

        if (!bytes.IsEmpty)
        {
            Span<byte> padded = stackalloc byte[Round];
            bytes.CopyTo(padded);
            Add(state, padded);
            Finish(state);
        }

        return state[2];
    }

    private static void Add(Span<uint> state, ReadOnlySpan<byte> bytes)
    {
        for (var word = 0; word < state.Length; word++)
        {
            state[word] += BinaryPrimitives.ReadUInt32LittleEndian(bytes[(word * sizeof(uint))..]);
        }
    }

    private static void Mix(Span<uint> state)
    {
        ReadOnlySpan<byte> turns = [4, 6, 8, 16, 19, 4];
        for (var step = 0; step < turns.Length; step++)
        {
            var (own, next, previous) = (step % 3, (step + 1) % 3, (step + 2) % 3);
            state[own] = (state[own] - state[previous]) ^ BitOperations.RotateLeft(state[previous], turns[step]);
            state[previous] += state[next];
        }
    }

    private static void Finish(Span<uint> state)
    {
        ReadOnlySpan<byte> turns = [14, 11, 25, 16, 4, 14, 24];
        for (var step = 0; step < turns.Length; step++)
        {
            var (own, previous) = ((step + 2) % 3, (step + 1) % 3);
            state[own] = (state[own] ^ state[previous]) - BitOperations.RotateLeft(state[previous], turns[step]);
        }
    }
}
