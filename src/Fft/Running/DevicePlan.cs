using KernelDsl.Runtime;

namespace KernelDsl.Fourier;

/// <summary>A plan with its kernels. The cache and each user hold a share in it, and the last to dispose theirs frees it.</summary>
internal sealed class DevicePlan : IDisposable
{
    private readonly Device device;
    private readonly PassKernel[] kernels;
    private int shares = 1;

    public DevicePlan(Device device, Plan plan)
    {
        (this.device, Plan) = (device, plan);
        kernels = [.. plan.Passes.Select(entry => new PassKernel(device, entry.Pass, entry.Schedule, plan.HasPlanarTables))];
    }

    public Plan Plan { get; }

    public long TableBytes => kernels.Sum(kernel => kernel.TableBytes);

    /// <summary>When it was last asked for, on the cache's clock.</summary>
    public long LastUse { get; set; }

    /// <summary>The caller holds a share already, or the cache's lock.</summary>
    public DevicePlan Share()
    {
        Interlocked.Increment(ref shares);
        return this;
    }

    /// <summary>Nothing is launched until all that can fail is past, so an error leaves the data as it was.</summary>
    public void Run(BufferView source, BufferView destination, in Hooks hooks = default, BufferView spectrum = default)
    {
        var route = source.Allocation is not null && source.Overlaps(destination) ? Plan.InPlace : Plan.Apart;
        Limits.RequireBuffer(device, Math.Max(route.ScratchBytes, route.SecondScratchBytes), "scratch buffer");
        using var scratch = route.ScratchBytes > 0 ? device.RentScratch(route.ScratchBytes) : default;
        using var second = route.SecondScratchBytes > 0 ? device.RentScratch(route.SecondScratchBytes) : default;
        ReadOnlySpan<BufferView> slots = [source, destination, scratch.View, second.View];
        for (int i = 0; i < kernels.Length; i++)
        {
            if (i > 0 || !kernels[i].HasTables)
                kernels[i].Prepare(slots[(int)route.Slots[i]], slots[(int)route.Slots[i + 1]], spectrum, hooks);
        }

        for (int i = 0; i < kernels.Length; i++)
            kernels[i].Run(slots[(int)route.Slots[i]], slots[(int)route.Slots[i + 1]], spectrum, hooks);
    }

    public void Dispose()
    {
        if (Interlocked.Decrement(ref shares) == 0)
            Array.ForEach(kernels, kernel => kernel.Dispose());
    }
}
