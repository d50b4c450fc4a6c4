using System.Diagnostics;
using System.Runtime;

namespace KernelDsl.Benchmarks;

/// <summary>Times work in alternating bursts, so that a change in the machine's load falls on both sides alike.</summary>
internal static class Timing
{
    private const int Rounds = 7;
    private const double BurstSeconds = 0.02, LeastSampleSeconds = 50e-6;

    // The runtime starts to optimise hot methods once it has compiled nothing new for a tenth of a second.
    private const double QuietSeconds = 0.25, MostWarmUpSeconds = 3;

    /// <summary>Gives the median time of one call of each. Both must wait for their device. The check runs last, on what was timed.</summary>
    public static Times Compare(Action ours, Action peer, Action check)
    {
        var (ourSamples, peerSamples) = (new Sampler(ours), new Sampler(peer));
        for (int round = 0; round < Rounds; round++)
        {
            ourSamples.Burst();
            peerSamples.Burst();
        }

        check();
        return new Times(Median(ourSamples.Seconds), Median(peerSamples.Seconds));
    }

    /// <summary>The median time of one call, for a peer that is timed elsewhere.</summary>
    public static double Median(Action work)
    {
        var sampler = new Sampler(work);
        for (int round = 0; round < Rounds; round++)
            sampler.Burst();
        return Median(sampler.Seconds);
    }

    public static double Median(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        return (sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2;
    }

    /// <summary>
    /// Repeats work until the runtime has stopped recompiling, and gives its least time. A method has to be called some sixty times
    /// before it is optimised, so a .NET peer whose calls are few and long needs this on a small input first.
    /// </summary>
    public static double WarmUp(Action work)
    {
        double least = Once(work), lastChange = 0;
        long compiled = JitInfo.GetCompiledMethodCount();
        for (var clock = Stopwatch.StartNew(); clock.Elapsed.TotalSeconds < Math.Min(lastChange + QuietSeconds, MostWarmUpSeconds);)
        {
            least = Math.Min(least, Once(work));
            if (JitInfo.GetCompiledMethodCount() != compiled)
                (compiled, lastChange) = (JitInfo.GetCompiledMethodCount(), clock.Elapsed.TotalSeconds);
        }

        return least;
    }

    public static double Once(Action work) => Seconds(work, 1);

    private static double Seconds(Action work, int calls)
    {
        long started = Stopwatch.GetTimestamp();
        for (int call = 0; call < calls; call++)
            work();
        return (double)(Stopwatch.GetTimestamp() - started) / Stopwatch.Frequency;
    }

    private sealed class Sampler
    {
        private readonly Action work;
        private readonly int callsPerSample;

        public Sampler(Action work)
        {
            this.work = work;
            callsPerSample = (int)Math.Clamp(LeastSampleSeconds / WarmUp(work), 1, 1000);
        }

        public List<double> Seconds { get; } = [];

        public void Burst()
        {
            for (var clock = Stopwatch.StartNew(); clock.Elapsed.TotalSeconds < BurstSeconds;)
                Seconds.Add(Timing.Seconds(work, callsPerSample) / callsPerSample);
        }
    }
}
