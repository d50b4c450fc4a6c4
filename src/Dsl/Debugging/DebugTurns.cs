using System.Runtime.ExceptionServices;

namespace KernelDsl.Runtime;

/// <summary>
/// Gives each invocation of a workgroup a thread, so that it can stop at a barrier. They take turns in order,
/// which makes a run repeatable and lets a debugger step through one at a time.
/// </summary>
internal sealed class DebugTurns(DebugLaunch launch)
{
    private const int StackBytes = 1024 * 1024;

    private readonly Turn[] turns = new Turn[launch.Invocations];
    private readonly Turn launcher = new();
    private Vec3<int> workgroup;
    private ExceptionDispatchInfo? failure;
    private bool isOver;

    public void Run()
    {
        try
        {
            for (int index = 0; index < turns.Length; index++)
            {
                turns[index] = new Turn();
                new Thread(own => Work((int)own!), StackBytes) { IsBackground = true, Name = $"Invocation {index}" }.Start(index);
            }

            foreach (var id in launch.Workgroups())
            {
                workgroup = id;
                Array.ForEach(turns, turn => turn.HasEnded = false);
                turns[0].Give();
                launcher.Take();
                failure?.Throw();
            }
        }
        finally
        {
            isOver = true;
            Array.ForEach(turns, turn => turn?.Give());
        }
    }

    /// <summary>Lets every other invocation run up to its barrier or its end.</summary>
    public void Yield(int index)
    {
        PassOn(index);
        turns[index].Take();
        if (failure is not null)
            throw new OperationCanceledException("Another invocation of the workgroup failed.");
    }

    private void Work(int index)
    {
        var invocation = new DebugInvocation(launch, this);
        for (turns[index].Take(); !isOver; turns[index].Take())
        {
            try
            {
                invocation.MoveTo(workgroup, index);
                if (failure is null)
                    launch.Call(invocation);
            }
            catch (Exception error)
            {
                failure ??= ExceptionDispatchInfo.Capture(error);
            }

            turns[index].HasEnded = true;
            PassOn(index);
        }
    }

    private void PassOn(int index)
    {
        for (int step = 1; step <= turns.Length; step++)
        {
            if (turns[(index + step) % turns.Length] is { HasEnded: false } next)
            {
                next.Give();
                return;
            }
        }

        launcher.Give();
    }

    // The framework's slim events spin first, which only wastes time when hundreds of threads wait for one.
    private sealed class Turn
    {
        private readonly object gate = new();
        private bool isGiven;

        public bool HasEnded { get; set; }

        public void Give()
        {
            lock (gate)
            {
                isGiven = true;
                Monitor.Pulse(gate);
            }
        }

        public void Take()
        {
            lock (gate)
            {
                while (!isGiven)
                    Monitor.Wait(gate);
                isGiven = false;
            }
        }
    }
}
