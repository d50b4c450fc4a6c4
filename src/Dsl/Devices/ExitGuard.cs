namespace KernelDsl.Runtime;

/// <summary>Software drivers run kernels and compilers on their own threads, which crash if the process unloads them in mid-work.</summary>
internal static class ExitGuard
{
    private static readonly List<WeakReference<DeviceQueue>> Queues = [];

    static ExitGuard() => AppDomain.CurrentDomain.ProcessExit += (_, _) => SettleAll();

    public static void Watch(DeviceQueue queue)
    {
        lock (Queues)
        {
            Queues.RemoveAll(known => !known.TryGetTarget(out var other) || other.IsDisposed);
            Queues.Add(new WeakReference<DeviceQueue>(queue, trackResurrection: true));
        }
    }

    private static void SettleAll()
    {
        WeakReference<DeviceQueue>[] known;
        lock (Queues)
            known = [.. Queues];
        foreach (var reference in known)
        {
            if (reference.TryGetTarget(out var queue))
                queue.Settle(TimeSpan.FromSeconds(10));
        }
    }
}
