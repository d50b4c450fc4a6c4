using System.Runtime.InteropServices;

namespace KernelDsl.Backends.Vulkan;

internal enum Usage
{
    Read,
    Write,

    /// <summary>Written by atomics in an order that does not matter, as kernels report faults. Two of these do not conflict.</summary>
    Unordered,
}

/// <summary>The ranges that commands have touched since the last barrier.</summary>
internal sealed class HazardTracker
{
    private readonly List<Touched> touched = [];

    public bool Conflicts(MemoryRange range, Usage usage)
    {
        var (start, end) = Words(range);
        foreach (ref var earlier in CollectionsMarshal.AsSpan(touched))
        {
            if (earlier.Memory == range.Memory && earlier.Start < end && start < earlier.End && (usage == Usage.Write || usage != earlier.Usage))
                return true;
        }

        return false;
    }

    public void Add(MemoryRange range, Usage usage)
    {
        var (start, end) = Words(range);
        foreach (ref var earlier in CollectionsMarshal.AsSpan(touched))
        {
            if (earlier.Memory == range.Memory && earlier.Usage == usage && earlier.Start <= end && start <= earlier.End)
            {
                (earlier.Start, earlier.End) = (Math.Min(earlier.Start, start), Math.Max(earlier.End, end));
                return;
            }
        }

        touched.Add(new Touched(range.Memory, start, end, usage));
    }

    public void Clear() => touched.Clear();

    // A device without narrow storage reads and writes the whole word around a byte.
    private static (long Start, long End) Words(MemoryRange range) => (range.Offset & ~3, (range.Offset + range.Size + 3) & ~3);

    private record struct Touched(DeviceMemory Memory, long Start, long End, Usage Usage);
}
