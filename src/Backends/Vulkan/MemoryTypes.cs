using Silk.NET.Vulkan;
using static Silk.NET.Vulkan.MemoryPropertyFlags;

namespace KernelDsl.Backends.Vulkan;

internal enum Placement
{
    /// <summary>The device's fastest memory, reached by copies.</summary>
    Device,

    /// <summary>The device's memory where it is also the host's, mapped if possible.</summary>
    Unified,

    /// <summary>Written by the host and read once by the device.</summary>
    Upload,

    /// <summary>Written by the device and read by the host.</summary>
    Readback,
}

internal static class MemoryTypes
{
    private const MemoryPropertyFlags Ordinary = DeviceLocalBit | HostVisibleBit | HostCoherentBit | HostCachedBit;

    /// <summary>The indices of the types that can serve, best first. Later ones are for when the first one's heap is full.</summary>
    public static List<int> Rank(PhysicalDeviceMemoryProperties memory, uint allowed, Placement placement)
    {
        var ranked = new List<int>();
        for (int score = 7; score >= 0; score--)
        {
            for (int type = 0; type < memory.MemoryTypeCount; type++)
            {
                if ((allowed & (1u << type)) != 0 && Score(memory.MemoryTypes[type].PropertyFlags, placement) == score)
                    ranked.Add(type);
            }
        }

        return ranked;
    }

    private static int Score(MemoryPropertyFlags flags, Placement placement)
    {
        bool local = (flags & DeviceLocalBit) != 0, visible = (flags & HostVisibleBit) != 0;
        bool coherent = (flags & HostCoherentBit) != 0, cached = (flags & HostCachedBit) != 0;
        return placement switch
        {
            // Protected and lazily allocated types, and AMD's uncached ones, need features that we do not enable.
            _ when (flags & ~Ordinary) != 0 => -1,

            // A discrete GPU's buffers do not spill into the host's memory, where kernels would crawl without a word.
            Placement.Device => local ? Bits(!visible, false, false) : -1,
            Placement.Unified => Bits(local, visible, cached),
            Placement.Upload => visible ? Bits(coherent, !local, !cached) : -1,
            _ => visible ? Bits(cached, coherent, !local) : -1,
        };
    }

    private static int Bits(bool first, bool second, bool third) => (first ? 4 : 0) | (second ? 2 : 0) | (third ? 1 : 0);
}
