using System.Runtime.InteropServices;

[module: SkipLocalsInit]

namespace Termwise.Runtime;

/// <summary>Zeroed doubles outside the managed heap, aligned to a cache line.</summary>
internal sealed unsafe class NativeBuffer : IDisposable
{
    private const int CacheLine = 64;
    private const int Page = 4096;
    private const int HugePage = 2 << 20;
    private const int AdviseHugePages = 14;

    private static int made;

    private readonly int stagger;
    private nint address;

    public NativeBuffer(long length)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(length);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(length, long.MaxValue / 16);
        Length = length;

        // A load waits for any recent store that is a multiple of 4 KB away, so long arrays start at different lines.
        stagger = Bytes >= 8 * Page ? (Interlocked.Increment(ref made) * 25 * CacheLine) & (Page - 1) : 0;

        // Huge pages spare strided passes their TLB misses, and the first touch its page faults.
        var hugePages = OperatingSystem.IsLinux() ? (Bytes + HugePage * 3 / 4) / HugePage : 0;
        var alignment = hugePages > 0 ? HugePage : stagger > 0 ? Page : CacheLine;
        var reserved = checked((nuint)Lanes.RoundUp(stagger + Bytes, alignment));
        var start = (nint)NativeMemory.AlignedAlloc(reserved, (nuint)alignment);
        if (hugePages > 0)
        {
            _ = Advise(start, (nuint)(hugePages * HugePage), AdviseHugePages);
        }

        address = start + stagger;
        NativeMemory.Clear((void*)address, (nuint)Bytes);
        GC.AddMemoryPressure(Bytes);
    }

    ~NativeBuffer() => Free();

    public long Length { get; }

    /// <summary>Valid only while this object is reachable and not disposed.</summary>
    public nint Address
    {
        get
        {
            ObjectDisposedException.ThrowIf(address == 0, this);
            return address;
        }
    }

    public Span<double> Span => new((void*)Address, checked((int)Length));

    private long Bytes => Math.Max(Length, 1) * sizeof(double);

    public void Dispose()
    {
        Free();
        GC.SuppressFinalize(this);
    }

    private void Free()
    {
        var owned = Interlocked.Exchange(ref address, 0);
        if (owned != 0)
        {
            NativeMemory.AlignedFree((void*)(owned - stagger));
            GC.RemoveMemoryPressure(Bytes);
        }
    }

    [DllImport("libc", EntryPoint = "madvise")]
    private static extern int Advise(nint address, nuint bytes, int advice);
}
