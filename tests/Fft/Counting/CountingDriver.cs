using KernelDsl.Backends;
using KernelDsl.Codegen.Ir;
using KernelDsl.Runtime;

namespace KernelDsl.Tests;

/// <summary>Has a device's limits and traits, and traces the kernels that a GPU's emitter would get instead of running them.</summary>
internal sealed class CountingDriver(Device profile) : DelegatingDriver(new DummyDriver(DummyDriver.Describe(profile.Info.Limits)))
{
    private Traffic total = new();

    public override DeviceTraits Traits => profile.Traits;

    public static Traffic Count(Device profile, Action<Device> work)
    {
        var driver = new CountingDriver(profile);
        using var device = Device.FromDriver(driver);
        work(device);
        return driver.total;
    }

    /// <summary>Traces the first workgroup, the last, and one between, which stands for all the others.</summary>
    public override void Dispatch(CompiledKernel kernel, ReadOnlySpan<MemoryRange> buffers, ReadOnlySpan<byte> arguments, Int3 workgroups)
    {
        var (source, count, subgroupSize) = (kernel.Source.Kernel, workgroups.X, Info.Limits.SubgroupSize);
        Assert.Equal(count, workgroups.Product);
        int barriers = 0;
        foreach (var (workgroup, times) in ((int, int)[])[(0, 1), (count - 1, Math.Min(count - 1, 1)), (count / 2, count - 2)])
        {
            for (int thread = 0; times > 0 && thread < source.WorkgroupSize.X; thread += subgroupSize)
            {
                var traffic = new SubgroupTrace(source, arguments.ToArray(), workgroup, thread, subgroupSize).Traffic;
                (total, barriers) = (total.Plus(traffic, times), Math.Max(barriers, traffic.Barriers));
            }
        }

        total = total with
        {
            Passes = total.Passes + 1,
            Barriers = total.Barriers + barriers,
            PrivateBytes = total.PrivateBytes + kernel.Source.Arrays.OfType<PrivateMemory>().Sum(array => array.ByteCount),
        };
    }
}
