namespace KernelDsl;

/// <summary>The sizes that a device allows. The defaults are those of a typical desktop GPU.</summary>
public sealed record DeviceLimits
{
    /// <summary>The invocations in a subgroup.</summary>
    public int SubgroupSize { get; init; } = 32;

    /// <summary>The most invocations in a workgroup.</summary>
    public int MaxWorkgroupSize { get; init; } = 1024;

    /// <summary>The most invocations along each axis of a workgroup.</summary>
    public (int X, int Y, int Z) MaxWorkgroupDimensions { get; init; } = (1024, 1024, 64);

    /// <summary>The most workgroups along each axis of one dispatch. A larger launch is split.</summary>
    public (int X, int Y, int Z) MaxWorkgroupCount { get; init; } = (int.MaxValue, 65535, 65535);

    /// <summary>The most shared memory for a workgroup, in bytes.</summary>
    public int MaxSharedMemory { get; init; } = 48 * 1024;

    /// <summary>The largest buffer that a shader can use, in bytes.</summary>
    public long MaxBufferSize { get; init; } = uint.MaxValue;

    /// <summary>The most buffers that one shader can use.</summary>
    public int MaxBuffersPerShader { get; init; } = 64;

    /// <summary>The bytes of arguments that travel with a launch, as push constants on Vulkan. More than this go through a buffer.</summary>
    public int MaxInlineArgumentSize { get; init; } = 128;
}
