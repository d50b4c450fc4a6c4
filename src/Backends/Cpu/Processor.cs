using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace KernelDsl.Backends.Cpu;

/// <summary>What the host's processor says of itself.</summary>
internal static class Processor
{
    private const int HighestExtendedLeaf = unchecked((int)0x80000000), BrandLeaf = HighestExtendedLeaf + 2;
    private const int IntelCacheLeaf = 4, AmdCacheLeaf = HighestExtendedLeaf + 0x1D;

    public static unsafe string Name
    {
        get
        {
            if (!HasLeaf(BrandLeaf + 2))
                return $"{RuntimeInformation.ProcessArchitecture} processor";
            int[] text = new int[13];
            for (int i = 0; i < 3; i++)
                (text[4 * i], text[4 * i + 1], text[4 * i + 2], text[4 * i + 3]) = X86Base.CpuId(BrandLeaf + i, 0);
            fixed (int* start = text)
                return new string((sbyte*)start).Trim();
        }
    }

    public static long MemoryBytes => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <summary>The size of a core's data cache at some level, or null if the processor does not tell.</summary>
    public static int? CacheBytes(int level) => CacheBytes(AmdCacheLeaf, level) ?? CacheBytes(IntelCacheLeaf, level);

    private static bool HasLeaf(int leaf) => X86Base.IsSupported && (uint)X86Base.CpuId(leaf & HighestExtendedLeaf, 0).Eax >= (uint)leaf;

    // Both makers list their caches in one format.
    private static int? CacheBytes(int leaf, int level)
    {
        const int None = 0, Instructions = 2;
        for (int index = 0, count = HasLeaf(leaf) ? 8 : 0; index < count; index++)
        {
            var (kind, shape, sets, _) = X86Base.CpuId(leaf, index);
            if ((kind & 31) == None)
                break;
            if ((kind & 31) != Instructions && (kind >> 5 & 7) == level)
                return ((shape >>> 22) + 1) * ((shape >> 12 & 1023) + 1) * ((shape & 4095) + 1) * (sets + 1);
        }

        return null;
    }
}
