namespace KernelDsl.Runtime;

/// <summary>One device's kernels. Look-ups take no lock. Past its capacity, the kernel that was used longest ago goes.</summary>
internal sealed class KernelCache
{
    public const int DefaultCapacity = 512;

    // A key can hold a whole table. Its start tells kernels apart well enough.
    private const int HashedWords = 32;

    private readonly Lock gate = new();
    private readonly LinkedKernel[]?[] buckets = new LinkedKernel[]?[256];
    private readonly List<LinkedKernel> kernels = [];
    private long clock;

    public int Capacity { get; set; } = DefaultCapacity;

    /// <summary>Held from a miss until its kernel is added, so that threads that miss together link once.</summary>
    public Lock Linking { get; } = new();

    /// <summary>The kernel for a frame, which the caller must release, or null.</summary>
    public LinkedKernel? Find(LaunchFrame frame, string name)
    {
        var mark = frame.Mark;
        foreach (var kernel in Volatile.Read(ref BucketOf(frame.Key.Span)) ?? [])
        {
            if (!kernel.Accept(frame, name))
                continue;
            if (kernel.TryHold())
            {
                // Threads may lose each other's ticks, which only blurs the order of eviction.
                kernel.LastUse = ++clock;
                return kernel;
            }

            frame.Rewind(mark);
        }

        return null;
    }

    /// <summary>Takes a new kernel over, and gives it back for the caller to release.</summary>
    public LinkedKernel Add(LinkedKernel kernel)
    {
        kernel.TryHold();
        lock (gate)
        {
            kernel.LastUse = ++clock;
            while (kernels.Count >= Capacity)
                Evict(kernels.MinBy(known => known.LastUse)!);
            kernels.Add(kernel);
            ref var bucket = ref BucketOf(kernel.OwnKey);
            Volatile.Write(ref bucket, [kernel, .. bucket ?? []]);
        }

        return kernel;
    }

    public void Remove(Predicate<LinkedKernel> which)
    {
        lock (gate)
            kernels.FindAll(which).ForEach(Evict);
    }

    private void Evict(LinkedKernel kernel)
    {
        kernels.Remove(kernel);
        ref var bucket = ref BucketOf(kernel.OwnKey);
        Volatile.Write(ref bucket, Array.FindAll(bucket!, other => other != kernel));
        kernel.Dispose();
    }

    private ref LinkedKernel[]? BucketOf(ReadOnlySpan<int> key)
    {
        uint hash = 0;
        foreach (int word in key[..Math.Min(key.Length, HashedWords)])
            hash = hash * 31 + (uint)word;
        return ref buckets[(hash * 2654435761) >> 24];
    }
}
