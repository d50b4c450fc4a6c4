namespace KernelDsl.Backends;

internal enum MemoryUse
{
    Device,

    /// <summary>Small, seldom written by kernels, and read by the host after most waits.</summary>
    Readback,
}

/// <summary>One allocation.</summary>
internal abstract class DeviceMemory(long size) : IDisposable
{
    public long Size { get; } = size;

    /// <summary>Its address, if the driver runs all work before it returns and the host may use the memory directly; else 0.</summary>
    public virtual nint HostAddress => 0;

    /// <summary>Whether it came from <see cref="Driver.AllocateImage"/>.</summary>
    public virtual bool IsImage => false;

    public MemoryRange Whole => new(this, 0, Size);

    public abstract void Dispose();
}

/// <summary>Bytes of an allocation.</summary>
internal readonly record struct MemoryRange(DeviceMemory Memory, long Offset, long Size)
{
    public bool Overlaps(MemoryRange other) => Memory == other.Memory && Offset < other.Offset + other.Size && other.Offset < Offset + Size;

    public MemoryRange Slice(long offset, long size) => new(Memory, Offset + offset, size);
}
