namespace KernelDsl.Runtime;

/// <summary>Ends a <see cref="GraphRecorder.Pause"/>.</summary>
internal readonly struct RecordingPause(GraphRecorder? paused) : IDisposable
{
    public void Dispose() => GraphRecorder.Current = paused;
}

/// <summary>The recording that a thread has in progress.</summary>
internal sealed class GraphRecorder(Device device)
{
    [field: ThreadStatic]
    public static GraphRecorder? Current { get; set; }

    public Device Device => device;

    public GraphContent Content { get; } = new();

    /// <summary>Scratch that earlier steps are done with, for later ones.</summary>
    public List<Allocation> SpareScratch { get; } = [];

    public static CommandGraph Record(Device device, Action work)
    {
        device.Queue.ThrowIfDisposed();
        if (Current is not null)
            throw new InvalidOperationException("This thread is already recording. Record the inner graph first, and submit it inside the outer one.");
        var recorder = Current = new GraphRecorder(device);
        try
        {
            work();
            return new CommandGraph(device, recorder.Content);
        }
        catch
        {
            recorder.Content.Release();
            throw;
        }
        finally
        {
            Current = null;
            recorder.SpareScratch.ForEach(block => block.Dispose());
        }
    }

    /// <summary>Where this thread's work for a device goes: into a recorder, or with null to the device itself.</summary>
    public static GraphRecorder? For(Device device) => Current is not { } recorder ? null
        : recorder.Device == device ? recorder
        : throw new InvalidOperationException(
            $"This thread is recording a graph on one device ({recorder.Device}), and cannot issue work to another ({device}). Do that outside Record.");

    public static void Forbid(Device device, string action)
    {
        if (Current?.Device == device)
            throw new InvalidOperationException($"Recording runs nothing, so it cannot {action}. Do that after Submit.");
    }

    public static RecordingPause Pause()
    {
        var pause = new RecordingPause(Current);
        Current = null;
        return pause;
    }
}
