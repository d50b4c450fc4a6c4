using System.Runtime.InteropServices;
using Silk.NET.OpenCL;

namespace KernelDsl.Backends.OpenCL;

/// <summary>
/// A host copy of a few bytes that are read after most waits. It is fetched as the last command before each wait,
/// which spares that read a second round trip to the device.
/// </summary>
internal sealed unsafe class OpenCLMirror(CL cl, OpenCLQueue queue, OpenCLMemory memory) : IDisposable
{
    public const int MostBytes = 64;

    private readonly byte* copy = (byte*)NativeMemory.Alloc(MostBytes);
    private long? ticket;

    public OpenCLMemory Memory => memory;

    /// <summary>Flushes the queue, with the fetch at its end if there is new work.</summary>
    public long Flush()
    {
        if (!queue.HasUnflushed)
            return queue.Flush();
        queue.Enqueued(cl.EnqueueReadBuffer(queue.Handle, memory.Handle, false, 0, (nuint)memory.Size, copy, 0, null, null), "clEnqueueReadBuffer");
        return (ticket = queue.Flush()).Value;
    }

    /// <summary>False if the range is elsewhere, or work has been issued since the last fetch.</summary>
    public bool TryRead(MemoryRange source, Span<byte> destination)
    {
        if (source.Memory != memory || queue.HasUnflushed || ticket != queue.Flush())
            return false;
        queue.WaitFor(ticket.Value, Timeout.InfiniteTimeSpan);
        new ReadOnlySpan<byte>(copy + source.Offset, destination.Length).CopyTo(destination);
        return true;
    }

    /// <summary>For when work on another queue may change the memory.</summary>
    public void Forget() => ticket = null;

    /// <summary>The queue must have finished.</summary>
    public void Dispose() => NativeMemory.Free(copy);
}
