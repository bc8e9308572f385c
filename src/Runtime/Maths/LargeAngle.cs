using System.Runtime.InteropServices;

namespace Termwise.Runtime;

/// <summary>
/// Payne and Hanek's reduction of an angle of any size. It makes no call, because a call anywhere in a loop, however
/// rare, costs the loop its vector registers.
/// </summary>
internal static class LargeAngle
{
    /// <summary>Up to here, a count of quarter turns times 33 bits of π/2 is exact, and this is not needed.</summary>
    public const double Least = 1 << 20;

    /// <summary>What π has beyond its nearest double.</summary>
    public const double PiLow = 1.2246467991473532e-16;

    private const double TwoToMinus64 = 5.421010862427522e-20;

    /// <summary>The bits of 2/π, from 64 places before the point.</summary>
    private static ReadOnlySpan<ulong> TwoOverPi =>
    [
        0, 0xA2F9836E4E441529, 0xFC2757D1F534DDC0, 0xDB6295993C439041, 0xFE5163ABDEBBC561,
        0xB7246E3A424DD2E0, 0x06492EEA09D1921C, 0xFE1DEB1CB129A73E, 0xE88235F52EBB4484, 0xE99C7026B45F7E41,
        0x3991D639835339F4, 0x9C845F8BBDF9283B, 0x1FF897FFDE05980F, 0xEF2F118B5A0A6D1F, 0x6D367ECF27CB09B7,
        0x4F463F669E5FEA2D, 0x7527BAC7EBE5F17B, 0x3D0739F78A5292EA, 0x6BFB5FB11F8D5D08, 0x56033046FC7B6BAB,
    ];

    /// <summary>What is left of a finite angle beyond its nearest quarter turn, which is counted modulo 4.</summary>
    [MethodImpl(AggressiveInlining)]
    public static double Reduce(double angle, out long quarters)
    {
        // Bits of 2/π that would give whole turns are passed over, so the product has two bits before its point.
        var bits = BitConverter.DoubleToUInt64Bits(angle);
        var (mantissa, place) = (bits & ((1UL << 52) - 1) | (1UL << 52), (int)(bits >> 52) - 1013);
        var top = Math.BigMul(mantissa, Word(place + 64), out var middle) + mantissa * Word(place);
        var sum = middle + Math.BigMul(mantissa, Word(place + 128), out _);
        top += sum < middle ? 1UL : 0;
        quarters = (long)((top + (1UL << 61)) >> 62);

        var fraction = (long)(top << 2 | sum >> 62);
        var high = (double)fraction;
        var low = fraction - double.ConvertToIntegerNative<long>(high) + (long)(sum << 2 >> 1) * 2.0 * TwoToMinus64;
        return double.MultiplyAddEstimate(high, Math.PI, high * PiLow + low * Math.PI) * (TwoToMinus64 / 2);
    }

    [MethodImpl(AggressiveInlining)]
    private static ulong Word(int place)
    {
        ref var first = ref Unsafe.Add(ref MemoryMarshal.GetReference(TwoOverPi), place >> 6);
        return first << place | Unsafe.Add(ref first, 1) >> 1 >> ~place;
    }
}
