using Silk.NET.Vulkan;

namespace KernelDsl.Backends.Vulkan;

/// <summary>Descriptor sets that live as long as one command buffer's contents, for kernels that cannot push theirs.</summary>
internal sealed unsafe class DescriptorArena(LogicalDevice device) : IDisposable
{
    private const int SetsInPool = 128;
    private const int DescriptorsInPool = 1024;

    private readonly List<(DescriptorPool Handle, int Capacity)> pools = [];
    private int current = -1;
    private int setsLeft;
    private int descriptorsLeft;

    public DescriptorSet Allocate(DescriptorSetLayout layout, int descriptors)
    {
        // We count for ourselves, since a driver need not report that a pool has run out.
        while (setsLeft == 0 || descriptorsLeft < descriptors)
        {
            if (current + 1 == pools.Count)
                AddPool(Math.Max(descriptors, DescriptorsInPool));
            (setsLeft, descriptorsLeft) = (SetsInPool, pools[++current].Capacity);
        }

        setsLeft--;
        descriptorsLeft -= descriptors;
        var info = new DescriptorSetAllocateInfo
        {
            SType = StructureType.DescriptorSetAllocateInfo,
            DescriptorPool = pools[current].Handle,
            DescriptorSetCount = 1,
            PSetLayouts = &layout,
        };
        DescriptorSet set;
        device.Api.AllocateDescriptorSets(device.Handle, &info, &set).Check();
        return set;
    }

    public void Reset()
    {
        for (setsLeft = 0; current >= 0; current--)
            device.Api.ResetDescriptorPool(device.Handle, pools[current].Handle, 0).Check();
    }

    public void Dispose()
    {
        foreach (var (handle, _) in pools)
            device.Api.DestroyDescriptorPool(device.Handle, handle, null);
    }

    private void AddPool(int capacity)
    {
        var sizes = stackalloc DescriptorPoolSize[]
        {
            new(DescriptorType.StorageBuffer, (uint)capacity),
            new(DescriptorType.StorageImage, (uint)capacity),
            new(DescriptorType.CombinedImageSampler, (uint)capacity),
        };
        var info = new DescriptorPoolCreateInfo
        {
            SType = StructureType.DescriptorPoolCreateInfo,
            MaxSets = SetsInPool,
            PoolSizeCount = 3,
            PPoolSizes = sizes,
        };
        device.Api.CreateDescriptorPool(device.Handle, &info, null, out var pool).Check();
        pools.Add((pool, capacity));
    }
}
