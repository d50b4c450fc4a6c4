using Silk.NET.OpenCL;

namespace KernelDsl.Backends.OpenCL;

/// <summary>A driver's live memory and kernels, each released exactly once. OpenCL itself keeps one until pending work is done with it.</summary>
internal sealed class OpenCLObjects(CL cl)
{
    private readonly HashSet<IDisposable> live = [];
    private bool closed;

    public long AllocatedBytes { get; private set; }

    /// <summary>The memory released since this was last set to 0. Pending work may still be holding it.</summary>
    public long ReleasedBytes { get; set; }

    public T Add<T>(T item)
        where T : IDisposable
    {
        lock (live)
        {
            live.Add(item);
            AllocatedBytes += (item as OpenCLMemory)?.Size ?? 0;

            // The driver was disposed while this was being compiled.
            if (closed)
                Release(item);
            return item;
        }
    }

    public bool IsLive(IDisposable item)
    {
        lock (live)
            return live.Contains(item);
    }

    public void Release(IDisposable item)
    {
        lock (live)
        {
            if (!live.Remove(item))
                return;
            long bytes = (item as OpenCLMemory)?.Size ?? 0;
            (AllocatedBytes, ReleasedBytes) = (AllocatedBytes - bytes, ReleasedBytes + bytes);
            _ = item is OpenCLMemory memory ? cl.ReleaseMemObject(memory.Handle) : cl.ReleaseKernel(((OpenCLKernel)item).Handle);
        }
    }

    public void Close()
    {
        lock (live)
        {
            closed = true;
            foreach (var item in live.ToArray())
                Release(item);
        }
    }
}
