using KernelDsl.Codegen;
using KernelDsl.Codegen.Analysis;
using KernelDsl.Codegen.Ir;

namespace KernelDsl.Backends;

/// <summary>
/// One open device with one queue. Work takes effect in the order of the calls, and may still be pending when a call returns.
/// The caller holds a lock around every member, and around every Dispose of a driver's objects, except for <see cref="Compile"/> and
/// <see cref="WaitFor"/>. Disposing an object that pending work uses is allowed: the driver frees it afterwards. Disposing the driver waits,
/// then frees all its objects; disposing one of those later does nothing. Failures are <see cref="DeviceException"/>s.
/// </summary>
internal abstract class Driver : IDisposable
{
    public abstract DeviceInfo Info { get; }

    public abstract TargetProfile Target { get; }

    public abstract DeviceTraits Traits { get; }

    /// <summary>At least one byte, with undefined contents, aligned to at least 16. Whole words at its end can be read and written.</summary>
    public abstract DeviceMemory Allocate(long bytes, MemoryUse use = MemoryUse.Device);

    /// <summary>
    /// One of the device's own images, with undefined contents, or null if it has none of that type and size. Its size is that of its texels,
    /// packed. It is always used whole: bound, cleared, or copied to or from a buffer range whose offset is a multiple of 16.
    /// </summary>
    public virtual DeviceMemory? AllocateImage(ImageType type, Int3 size) => null;

    /// <summary>The source may be reused as soon as this returns. A small write does not wait for earlier work.</summary>
    public abstract void Write(MemoryRange destination, ReadOnlySpan<byte> source);

    /// <summary>Waits for the work that the result depends on.</summary>
    public abstract void Read(MemoryRange source, Span<byte> destination);

    /// <summary>Ranges are of one size, at any byte offset, and do not overlap.</summary>
    public abstract void Copy(MemoryRange source, MemoryRange destination);

    /// <summary>Zeroes a range whose offset and size are multiples of 4.</summary>
    public abstract void Clear(MemoryRange range);

    public abstract CompiledKernel Compile(ValidatedKernel kernel);

    /// <summary>Runs a kernel. Once warm, this allocates no managed memory.</summary>
    /// <param name="kernel">From this driver.</param>
    /// <param name="buffers">By binding. A used one is not empty, and its offset is a multiple of <see cref="DeviceTraits.BindingAlignment"/>.</param>
    /// <param name="arguments">The argument block, of any size. It may be reused as soon as this returns.</param>
    /// <param name="workgroups">Each from 1 to the device's limit.</param>
    public abstract void Dispatch(CompiledKernel kernel, ReadOnlySpan<MemoryRange> buffers, ReadOnlySpan<byte> arguments, Int3 workgroups);

    /// <summary>Prepares commands to be submitted many times, and runs nothing. The caller keeps their memory and kernels alive.</summary>
    public virtual Recording Record(IReadOnlyList<Command> commands) => new ReplayedRecording(this, commands);

    /// <summary>Starts all pending work, and gives a ticket for its end. Tickets never decrease.</summary>
    public abstract long Flush();

    /// <summary>
    /// Whether the ticket's work ended within the time, which may be zero or <see cref="Timeout.InfiniteTimeSpan"/>.
    /// Any thread may call this at any time without the lock, even during or after Dispose.
    /// </summary>
    public abstract bool WaitFor(long ticket, TimeSpan timeout);

    public void Wait() => WaitFor(Flush(), Timeout.InfiniteTimeSpan);

    public abstract void Dispose();
}
