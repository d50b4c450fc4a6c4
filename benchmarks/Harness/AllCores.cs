namespace KernelDsl.Benchmarks;

internal static class AllCores
{
    /// <summary>Gives each core one run of the range, as its start and length.</summary>
    public static void Split(int count, Action<int, int> work)
    {
        int cores = Environment.ProcessorCount, each = (count + cores - 1) / cores;
        Parallel.For(0, cores, core => work(Math.Min(core * each, count), Math.Clamp(count - core * each, 0, each)));
    }
}
