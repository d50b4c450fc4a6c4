using System.Diagnostics;
using Silk.NET.OpenCL;

namespace KernelDsl.Backends.OpenCL;

/// <summary>An in-order queue, and the markers that stand for its tickets. Any thread may flush it or wait for it.</summary>
internal sealed unsafe class OpenCLQueue : IDisposable
{
    // Drivers queue without limit, so a producer that never waits is held this far ahead of the device.
    private const int CommandsPerBatch = 256;
    private const int BatchesAhead = 16;

    private readonly CL cl;
    private readonly Lock gate = new();
    private readonly Queue<(long Ticket, nint Marker)> markers = new(2 * BatchesAhead);
    private long issued;
    private int unflushed;
    private int failure;
    private bool disposed;

    public OpenCLQueue(CL cl, nint context, nint device, CommandQueueProperties properties)
    {
        int status;
        this.cl = cl;
        Handle = cl.CreateCommandQueue(context, device, properties, &status);
        OpenCLErrors.Check(status, "clCreateCommandQueue");
    }

    public nint Handle { get; }

    public bool HasUnflushed => Volatile.Read(ref unflushed) > 0;

    /// <summary>Takes the status of a call that enqueued a command.</summary>
    public void Enqueued(int status, string call)
    {
        OpenCLErrors.Check(status, call);
        if (Interlocked.Increment(ref unflushed) >= CommandsPerBatch)
            WaitFor(Flush() - BatchesAhead, Timeout.InfiniteTimeSpan);
    }

    public long Flush()
    {
        lock (gate)
        {
            if (disposed || !HasUnflushed)
                return issued;
            Retire();
            nint marker;
            OpenCLErrors.Check(cl.EnqueueMarkerWithWaitList(Handle, 0, null, &marker), "clEnqueueMarkerWithWaitList");
            markers.Enqueue((++issued, marker));
            unflushed = 0;
            OpenCLErrors.Check(cl.Flush(Handle), "clFlush");
            return issued;
        }
    }

    public bool WaitFor(long ticket, TimeSpan timeout)
    {
        nint marker = RetainMarker(ticket);
        if (marker == 0)
            return true;
        try
        {
            int status = timeout == Timeout.InfiniteTimeSpan ? cl.WaitForEvents(1, &marker) : Poll(marker, timeout);
            return status >= 0 ? status == 0 : throw OpenCLErrors.Lost(failure = status, "a wait");
        }
        finally
        {
            cl.ReleaseEvent(marker);
        }
    }

    // A failure has nobody left to hear of it.
    public void Dispose()
    {
        if (disposed)
            return;
        cl.Finish(Handle);
        lock (gate)
        {
            disposed = true;
            while (markers.TryDequeue(out var entry))
                cl.ReleaseEvent(entry.Marker);
            cl.ReleaseCommandQueue(Handle);
        }
    }

    private nint RetainMarker(long wanted)
    {
        lock (gate)
        {
            Retire();
            if (failure != 0)
                throw OpenCLErrors.Lost(failure, "a command");
            foreach (var (ticket, marker) in markers)
            {
                if (ticket == wanted)
                {
                    cl.RetainEvent(marker);
                    return marker;
                }
            }

            return 0;
        }
    }

    private void Retire()
    {
        while (markers.TryPeek(out var oldest) && StatusOf(oldest.Marker) is <= 0 and var status)
        {
            failure = failure != 0 ? failure : status;
            cl.ReleaseEvent(markers.Dequeue().Marker);
        }
    }

    // OpenCL has no wait with a time limit.
    private int Poll(nint marker, TimeSpan timeout)
    {
        long start = Stopwatch.GetTimestamp();
        var spinner = default(SpinWait);
        int status;
        while ((status = StatusOf(marker)) > 0 && Stopwatch.GetElapsedTime(start) < timeout)
            spinner.SpinOnce();
        return status;
    }

    // Positive while pending, 0 when complete, and otherwise an error.
    private int StatusOf(nint marker)
    {
        int status;
        int result = cl.GetEventInfo(marker, EventInfo.CommandExecutionStatus, sizeof(int), &status, null);
        return result == 0 ? status : result;
    }
}
