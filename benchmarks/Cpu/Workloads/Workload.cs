namespace KernelDsl.Benchmarks.Cpu;

/// <summary>One job, written as a kernel for the Cpu back end and as plain C# under Parallel.For.</summary>
internal abstract class Workload : IDisposable
{
    protected Device Device { get; } = Device.Open(Backend.Cpu);

    public static Times AgainstPlain(Workload workload)
    {
        using (workload)
            return Timing.Compare(workload.RunKernel, workload.RunPlain, workload.CheckAgainstPlain);
    }

    public abstract void RunKernel();

    public abstract void RunPlain();

    /// <summary>Compares the last results of the two.</summary>
    public abstract void CheckAgainstPlain();

    public void Dispose() => Device.Dispose();
}
