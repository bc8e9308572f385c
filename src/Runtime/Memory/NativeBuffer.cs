using System.Runtime.InteropServices;

[module: SkipLocalsInit]

namespace Termwise.Runtime;

/// <summary>Zeroed doubles outside the managed heap, aligned to a cache line.</summary>
internal sealed unsafe class NativeBuffer : IDisposable
{
    private const int CacheLine = 64;
    private const int HugePage = 2 << 20;
    private const int AdviseHugePages = 14;

    private nint address;

    public NativeBuffer(long length)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(length);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(length, long.MaxValue / 16);
        Length = length;

        // Huge pages spare strided passes their TLB misses, and the first touch its page faults.
        var huge = OperatingSystem.IsLinux() && Bytes >= HugePage / 4;
        var alignment = huge ? HugePage : CacheLine;
        var reserved = checked((nuint)((Bytes + alignment - 1) / alignment * alignment));
        address = (nint)NativeMemory.AlignedAlloc(reserved, (nuint)alignment);
        if (huge)
        {
            _ = Advise(address, reserved, AdviseHugePages);
        }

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
            NativeMemory.AlignedFree((void*)owned);
            GC.RemoveMemoryPressure(Bytes);
        }
    }

    [DllImport("libc", EntryPoint = "madvise")]
    private static extern int Advise(nint address, nuint bytes, int advice);
}
