using System.Diagnostics;

namespace KernelDsl.Backends;

/// <summary>Commands that are ready to run again and again.</summary>
internal abstract class Recording : IDisposable
{
    /// <summary>Runs them in the driver's order of work, even while an earlier submit is pending. Once warm, it allocates no managed memory.</summary>
    public abstract void Submit();

    /// <summary>Runs them once, waits, and gives the time of each: by the device's timestamps where it has them.</summary>
    public abstract TimeSpan[] Profile();

    public abstract void Dispose();
}

/// <summary>A prepared list, for drivers that have no command buffers.</summary>
internal class ReplayedRecording(Driver driver, IReadOnlyList<Command> commands) : Recording
{
    protected Command[] Commands { get; } = [.. commands];

    public override void Submit()
    {
        foreach (var command in Commands)
            Issue(command);
    }

    public override TimeSpan[] Profile()
    {
        driver.Wait();
        return Array.ConvertAll(Commands, command =>
        {
            long start = Stopwatch.GetTimestamp();
            Issue(command);
            driver.Wait();
            return Stopwatch.GetElapsedTime(start);
        });
    }

    public override void Dispose()
    {
    }

    protected void Issue(Command command)
    {
        switch (command)
        {
            case DispatchCommand dispatch:
                driver.Dispatch(dispatch.Kernel, dispatch.Buffers, dispatch.Arguments, dispatch.Workgroups);
                break;
            case CopyCommand copy:
                driver.Copy(copy.Source, copy.Destination);
                break;
            case ClearCommand clear:
                driver.Clear(clear.Range);
                break;
        }
    }
}
