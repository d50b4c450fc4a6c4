using System.Diagnostics;

namespace KernelDsl.Backends.OpenCL;

/// <summary>
/// Lets pending work end before the process does. Drivers compile and run on threads of their own,
/// and crash if their libraries are torn down beneath those threads.
/// </summary>
internal static class ExitGuard
{
    // A kernel that never ends must not keep the process alive.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);
    private static readonly HashSet<OpenCLQueue> Queues = [];
    private static int builds;

    static ExitGuard() => AppDomain.CurrentDomain.ProcessExit += (_, _) => Drain();

    public static void Watch(OpenCLQueue queue)
    {
        lock (Queues)
            Queues.Add(queue);
    }

    public static void Forget(OpenCLQueue queue)
    {
        lock (Queues)
            Queues.Remove(queue);
    }

    public static void BuildStarted() => Interlocked.Increment(ref builds);

    public static void BuildEnded() => Interlocked.Decrement(ref builds);

    private static void Drain()
    {
        var clock = Stopwatch.StartNew();
        SpinWait.SpinUntil(() => Volatile.Read(ref builds) == 0, Patience);
        OpenCLQueue[] queues;
        lock (Queues)
            queues = [.. Queues];
        foreach (var queue in queues)
        {
            try
            {
                queue.WaitFor(queue.Flush(), TimeSpan.FromTicks(Math.Max(0, (Patience - clock.Elapsed).Ticks)));
            }
            catch (DeviceException)
            {
                // A lost device has no work left.
            }
        }
    }
}
