namespace KernelDsl.Benchmarks.Cpu;

/// <summary>A job that is also written in OpenCL C, with the same algorithm and no bounds checks.</summary>
internal abstract class PortedWorkload : Workload
{
    public static Times AgainstOpenCL(PortedWorkload workload)
    {
        using (workload)
        {
            using var openCL = new HandWrittenOpenCL();
            var (launch, check) = workload.Port(openCL);
            return Timing.Compare(workload.RunKernel, () => { launch(); openCL.Finish(); }, check);
        }
    }

    /// <summary>Gives a way to launch the OpenCL version, and one to compare its last result with the kernel's.</summary>
    protected abstract (Action Launch, Action Check) Port(HandWrittenOpenCL openCL);
}
