using Silk.NET.Vulkan;
using VkBuffer = Silk.NET.Vulkan.Buffer;
using VkMemory = Silk.NET.Vulkan.DeviceMemory;

namespace KernelDsl.Backends.Vulkan;

/// <summary>Part of a block. The default is none.</summary>
internal readonly record struct Allocation(MemoryBlock Block, long Offset, long Size);

/// <summary>One VkDeviceMemory under one VkBuffer, which many allocations share.</summary>
internal sealed unsafe class MemoryBlock : IDisposable
{
    private const BufferUsageFlags Usage = BufferUsageFlags.StorageBufferBit | BufferUsageFlags.TransferSrcBit | BufferUsageFlags.TransferDstBit;

    private readonly LogicalDevice device;
    private VkMemory memory;
    private byte* mapped;
    private bool isCoherent;

    private MemoryBlock(LogicalDevice device, long size, Placement placement) =>
        (this.device, Size, Placement, Free) = (device, size, placement, new FreeList(size));

    public VkBuffer Buffer { get; private set; }

    public long Size { get; }

    public Placement Placement { get; }

    public FreeList Free { get; }

    /// <summary>When its last allocation was returned, by <see cref="Environment.TickCount64"/>.</summary>
    public long EmptySince { get; set; }

    public bool IsMapped => mapped is not null;

    /// <summary>Whether the host reads it at full speed.</summary>
    public bool IsCached { get; private set; }

    /// <summary>Null if there is no room.</summary>
    public static MemoryBlock? TryCreate(LogicalDevice device, long size, Placement placement)
    {
        var block = new MemoryBlock(device, size, placement);
        var result = block.Create();
        if (result == Result.Success)
            return block;
        block.Dispose();
        if (!result.IsOutOfMemory())
            result.Check("AllocateMemory");
        return null;
    }

    /// <summary>Takes memory of the best type that has room, and gives that type's properties.</summary>
    public static Result Allocate(LogicalDevice device, MemoryRequirements needs, Placement placement, out VkMemory memory, out MemoryPropertyFlags flags)
    {
        var types = device.Adapter.Memory;
        (memory, flags) = (default, default);
        foreach (int type in MemoryTypes.Rank(types, needs.MemoryTypeBits, placement))
        {
            if (needs.Size > Math.Min(types.MemoryHeaps[(int)types.MemoryTypes[type].HeapIndex].Size, (ulong)device.Adapter.MaxAllocation))
                continue;
            var result = device.Allocate(needs.Size, type, out memory);
            flags = types.MemoryTypes[type].PropertyFlags;
            if (!result.IsOutOfMemory())
                return result;
        }

        return Result.ErrorOutOfDeviceMemory;
    }

    /// <summary>The device must be done with the whole allocation around these bytes.</summary>
    public void Write(long offset, ReadOnlySpan<byte> source)
    {
        // A flush writes whole atoms, so the host's copy of their other bytes must be fresh.
        Invalidate(offset, source.Length);
        source.CopyTo(new Span<byte>(mapped + offset, source.Length));
        if (!isCoherent)
        {
            var range = Atoms(offset, source.Length);
            device.Api.FlushMappedMemoryRanges(device.Handle, 1, &range).Check();
        }
    }

    public void Read(long offset, Span<byte> destination)
    {
        Invalidate(offset, destination.Length);
        new ReadOnlySpan<byte>(mapped + offset, destination.Length).CopyTo(destination);
    }

    public void Dispose()
    {
        device.Api.DestroyBuffer(device.Handle, Buffer, null);
        device.Free(memory);
    }

    private Result Create()
    {
        var api = device.Api;
        var info = new BufferCreateInfo { SType = StructureType.BufferCreateInfo, Size = (ulong)Size, Usage = Usage };
        var result = api.CreateBuffer(device.Handle, &info, null, out var buffer);
        if (result != Result.Success)
            return result;

        Buffer = buffer;
        result = Allocate(device, api.GetBufferMemoryRequirements(device.Handle, buffer), Placement, out memory, out var flags);
        if (result == Result.Success)
            result = api.BindBufferMemory(device.Handle, buffer, memory, 0);
        if (result != Result.Success || Placement == Placement.Device || (flags & MemoryPropertyFlags.HostVisibleBit) == 0)
            return result;

        void* address = null;
        result = api.MapMemory(device.Handle, memory, 0, Vk.WholeSize, 0, &address);
        mapped = (byte*)address;
        isCoherent = (flags & MemoryPropertyFlags.HostCoherentBit) != 0 && !device.Overrides.NonCoherentMemory;
        IsCached = (flags & MemoryPropertyFlags.HostCachedBit) != 0 || device.Adapter.Kind == DeviceKind.Cpu;
        return result;
    }

    private void Invalidate(long offset, long size)
    {
        if (isCoherent)
            return;
        var range = Atoms(offset, size);
        device.Api.InvalidateMappedMemoryRanges(device.Handle, 1, &range).Check();
    }

    // Allocations start and end on atoms, so this never reaches into a neighbour.
    private MappedMemoryRange Atoms(long offset, long size)
    {
        long atom = (long)device.Adapter.Limits.NonCoherentAtomSize;
        long start = offset / atom * atom, end = MemoryPool.RoundUp(offset + size, atom);
        return new MappedMemoryRange { SType = StructureType.MappedMemoryRange, Memory = memory, Offset = (ulong)start, Size = (ulong)(end - start) };
    }
}
