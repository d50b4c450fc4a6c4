using KernelDsl.Backends;

namespace KernelDsl.Runtime;

/// <summary>Bytes of a buffer, with no type or shape.</summary>
internal readonly record struct BufferView(Allocation Allocation, long Offset, long Size)
{
    public Device Device => Allocation.Device;

    /// <summary>To be asked for inside the queue's lock, where memory that is found alive stays so.</summary>
    public MemoryRange Range => Allocation.IsDisposed ? throw Allocation.Disposed("buffer") : new(Allocation.Memory, Offset, Size);

    public BufferView Slice(long offset, long size)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(offset);
        ArgumentOutOfRangeException.ThrowIfNegative(size);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(size, Size - offset);
        return new BufferView(Allocation, Offset + offset, size);
    }

    public BufferView Slice(long offset) => Slice(offset, Size - offset);

    public bool Overlaps(BufferView other) =>
        Allocation == other.Allocation && Math.Max(Offset, other.Offset) < Math.Min(Offset + Size, other.Offset + other.Size);

    /// <summary>Copies to a view of the same size, which may overlap this one or be on another device.</summary>
    public void CopyTo(BufferView destination) => Transfers.Copy(this, destination);

    public void Clear() => Fills.Fill(this, [0]);
}
