namespace KernelDsl.Backends.Vulkan;

/// <summary>Owns Vulkan objects that must outlive the work which uses them.</summary>
internal interface INativeOwner
{
    /// <summary>Called once, on any thread, when no work uses the objects.</summary>
    void Destroy();
}

/// <summary>
/// Frees what was disposed once its last work has ended, and everything else when the device closes.
/// It also keeps the device open for calls that come without the driver's lock. Any thread may call this.
/// </summary>
internal sealed class Lifetimes(MemoryPool pool)
{
    private readonly object gate = new();
    private readonly HashSet<INativeOwner> live = [];
    private readonly Queue<(long Ticket, Allocation Memory, INativeOwner? Owner)> retired = [];
    private long completed;
    private int visitors;
    private bool isClosed;

    /// <summary>The last ticket whose work is known to have ended.</summary>
    public long Completed => Volatile.Read(ref completed);

    /// <summary>The bytes that are disposed, and wait only for work to end.</summary>
    public long RetiredBytes { get; private set; }

    /// <summary>Keeps the device open until <see cref="Leave"/>. False if it has closed.</summary>
    public bool TryEnter()
    {
        lock (gate)
        {
            if (!isClosed)
                visitors++;
            return !isClosed;
        }
    }

    public void Leave()
    {
        lock (gate)
        {
            if (--visitors == 0 && isClosed)
                Monitor.PulseAll(gate);
        }
    }

    public T Add<T>(T owner)
        where T : INativeOwner
    {
        lock (gate)
            live.Add(owner);
        return owner;
    }

    public void Retire(INativeOwner owner, long ticket, long bytes = 0)
    {
        lock (gate)
        {
            if (live.Remove(owner))
                Retire(ticket, new Allocation(null!, 0, bytes), owner);
        }
    }

    public void Retire(Allocation memory, long ticket)
    {
        lock (gate)
        {
            if (!isClosed)
                Retire(ticket, memory, null);
        }
    }

    /// <summary>Notes that the work up to a ticket has ended.</summary>
    public void Advance(long ticket)
    {
        lock (gate)
        {
            Volatile.Write(ref completed, Math.Max(completed, ticket));
            while (retired.TryPeek(out var next) && next.Ticket <= completed)
            {
                retired.Dequeue();
                RetiredBytes -= next.Memory.Size;
                Free(next.Memory, next.Owner);
            }
        }
    }

    /// <summary>Destroys every owner. No work may be pending.</summary>
    public void Close()
    {
        lock (gate)
        {
            isClosed = true;
            while (visitors > 0)
                Monitor.Wait(gate);
            Advance(long.MaxValue);
            foreach (var owner in live)
                owner.Destroy();
            live.Clear();
        }
    }

    private void Retire(long ticket, Allocation memory, INativeOwner? owner)
    {
        if (ticket <= completed)
        {
            Free(memory, owner);
            return;
        }

        retired.Enqueue((ticket, memory, owner));
        RetiredBytes += memory.Size;
    }

    private void Free(Allocation memory, INativeOwner? owner)
    {
        if (owner is null)
            pool.Free(memory);
        else
            owner.Destroy();
    }
}
