using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace KernelDsl.Backends.Cpu;

/// <summary>Native memory that starts on a cache line and has one to spare at its end.</summary>
internal sealed unsafe class HostMemory : DeviceMemory
{
    private const int Line = 64, Page = 4096, HugePage = 2 << 20;

    private static readonly delegate* unmanaged<nint, nuint, int, int> Advise = FindAdvise();
    private static int allocations;

    private readonly Action<HostMemory>? freed;
    private nint block, address;

    public HostMemory(long size, Action<HostMemory>? freed = null)
        : base(size)
    {
        // Large buffers start at different places in a page, or streams through several of them would fight over the same cache sets.
        bool huge = size >= 2 * HugePage;
        int stagger = size >= 16 * Page ? (Interlocked.Increment(ref allocations) & 15) * (Page + 4 * Line) : 0;
        try
        {
            if (size > 1L << 30 && size > Processor.MemoryBytes * 4)
                throw new InsufficientMemoryException();
            block = (nint)NativeMemory.AlignedAlloc(checked((nuint)(size + stagger + Line)), huge ? (nuint)HugePage : Line);
        }
        catch (Exception error) when (error is OutOfMemoryException or OverflowException)
        {
            throw new DeviceOutOfMemoryException(
                FormattableString.Invariant(
                    $"The host has no room for {size:N0} more bytes. Dispose buffers that are no longer needed, or use smaller ones."), error);
        }

        const int UseHugePages = 14;
        if (huge && Advise is not null)
            Advise(block, (nuint)(size + stagger) & ~(nuint)(Page - 1), UseHugePages);
        (address, this.freed) = (block + stagger, freed);
    }

    public override nint HostAddress => address;

    /// <summary>The address of at least so many bytes. If the memory has fewer it is replaced, and its contents are lost.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static nint Reserve(ref HostMemory? memory, long bytes) => memory is not null && memory.Size >= bytes ? memory.address : Grow(ref memory, bytes);

    public override void Dispose()
    {
        if (block == 0)
            return;
        NativeMemory.AlignedFree((void*)block);
        block = address = 0;
        freed?.Invoke(this);
    }

    private static nint Grow(ref HostMemory? memory, long bytes)
    {
        var larger = new HostMemory(Math.Max(bytes, Page));
        memory?.Dispose();
        return (memory = larger).address;
    }

    private static delegate* unmanaged<nint, nuint, int, int> FindAdvise() =>
        OperatingSystem.IsLinux() && NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "madvise", out nint function)
            ? (delegate* unmanaged<nint, nuint, int, int>)function
            : null;
}
