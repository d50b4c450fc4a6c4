using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace KernelDsl.Backends.Cpu;

internal interface IParallelJob
{
    /// <summary>Does work until none is left, and does not throw. Thread 0 is the caller, and may be the only one that comes.</summary>
    void Work(int thread);
}

/// <summary>
/// The process's worker threads, which all devices share. After a job they spin for a moment, since launches come in bursts, and then sleep.
/// The caller works too and never waits for a worker to wake. A caller that finds the pool busy works alone.
/// </summary>
internal static class WorkerPool
{
    private static readonly long SpinTicks = Stopwatch.Frequency / 5000;
    private static readonly Worker?[] Workers = new Worker?[Environment.ProcessorCount];
    private static int busy;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Run(IParallelJob job, int threads)
    {
        if (threads < 2 || Interlocked.Exchange(ref busy, 1) != 0)
        {
            job.Work(0);
            return;
        }

        try
        {
            for (int thread = 1; thread < threads; thread++)
                (Workers[thread] ??= new Worker(thread)).Offer(job);
            job.Work(0);
        }
        finally
        {
            for (int thread = 1; thread < threads; thread++)
                Workers[thread]?.Recall();
            Volatile.Write(ref busy, 0);
        }
    }

    private sealed class Worker
    {
        private const int Idle = 0, Offered = 1, Working = 2;

        private readonly object gate = new();
        private readonly int index;
        private IParallelJob? job;
        private int state, sleeping, awaited;

        public Worker(int index)
        {
            this.index = index;
            new Thread(Serve) { IsBackground = true, Name = "KernelDsl worker" }.UnsafeStart();
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Offer(IParallelJob offered)
        {
            job = offered;
            Interlocked.Exchange(ref state, Offered);
            WakeIf(ref sleeping);
        }

        /// <summary>Takes the offer back, or waits until the worker has finished.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Recall()
        {
            if (Interlocked.CompareExchange(ref state, Idle, Offered) == Working)
                AwaitFinish();
            job = null;
        }

        // The worker is using the caller's memory, so an interrupt has to wait for the caller's next sleep.
        private void AwaitFinish()
        {
            try
            {
                Await(Idle, ref awaited);
            }
            catch (ThreadInterruptedException)
            {
                AwaitFinish();
                Thread.CurrentThread.Interrupt();
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Serve()
        {
            while (true)
            {
                Await(Offered, ref sleeping);
                if (Interlocked.CompareExchange(ref state, Working, Offered) != Offered)
                    continue;
                job!.Work(index);
                Interlocked.Exchange(ref state, Idle);
                WakeIf(ref awaited);
            }
        }

        // The flag is set before the state is read again, and the other side changes the state before it reads the flag, so no wake is lost.
        // A worker that is woken for an offer already taken back returns all the same, and so spins in time for the next one.
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Await(int wanted, ref int flag)
        {
            long deadline = Stopwatch.GetTimestamp() + SpinTicks;
            while (Volatile.Read(ref state) != wanted)
            {
                if (Stopwatch.GetTimestamp() < deadline)
                {
                    Thread.SpinWait(1);
                    continue;
                }

                lock (gate)
                {
                    Interlocked.Exchange(ref flag, 1);
                    if (Volatile.Read(ref state) != wanted)
                        Monitor.Wait(gate);
                    Volatile.Write(ref flag, 0);
                }

                if (wanted == Offered)
                    return;
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private void WakeIf(ref int flag)
        {
            if (Volatile.Read(ref flag) == 0 || Interlocked.Exchange(ref flag, 0) == 0)
                return;
            lock (gate)
                Monitor.PulseAll(gate);
        }
    }
}
