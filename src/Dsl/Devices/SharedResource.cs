namespace KernelDsl.Runtime;

/// <summary>Driver objects that are freed once their owner has disposed them and no graph or launch holds them.</summary>
internal abstract class SharedResource(DeviceQueue queue) : IDisposable
{
    private int holders = 1;
    private volatile bool isDisposed;

    public DeviceQueue Queue { get; } = queue;

    public bool IsDisposed => isDisposed;

    /// <summary>Whether anything but its owner holds it.</summary>
    public bool IsShared => Volatile.Read(ref holders) > (isDisposed ? 0 : 1);

    /// <summary>Fails if it is too late.</summary>
    public bool TryHold()
    {
        for (int seen = Volatile.Read(ref holders); seen > 0; seen = Volatile.Read(ref holders))
        {
            if (Interlocked.CompareExchange(ref holders, seen + 1, seen) == seen)
                return true;
        }

        return false;
    }

    public void Release()
    {
        if (Interlocked.Decrement(ref holders) == 0)
            Queue.Free(this);
    }

    public void Dispose()
    {
        Abandon();
        GC.SuppressFinalize(this);
    }

    /// <summary>Called once, by the queue, inside its lock. The driver may already be disposed.</summary>
    public abstract void Free();

    /// <summary>Gives up the owner's hold, once.</summary>
    protected void Abandon()
    {
        if (!Interlocked.Exchange(ref isDisposed, true))
            Release();
    }
}
