using KernelDsl.Codegen.Ir;
using KernelDsl.Runtime;

namespace KernelDsl.Reductions;

/// <summary>Launches a device's reductions and scans, pass by pass, and keeps their kernels. No workgroup ever waits for another.</summary>
internal sealed class ReductionEngine(Device device)
{
    private const int MostKernels = 512;

    private readonly Planner planner = new(device.Traits, device.Target);
    private readonly Dictionary<KernelKey, GeneratedKernel> kernels = [];

    public static ReductionEngine Of(Device device) => device.Attached(static device => new ReductionEngine(device));

    public void Reduce(in Job job, Source source, in AxisSelection axes, BufferView results)
    {
        if (axes.IsEmpty && !job.Reducer.AllowsEmpty)
            throw new ArgumentException($"{job.Reducer.Name} of no elements has no answer. Check for an empty buffer or axis first.");
        if (axes.ResultLength == 0)
            return;
        if (source.Kind != Input.Map && source.View.Overlaps(results))
        {
            using var apart = device.RentScratch(results.Size);
            Reduce(job, source, axes, apart.View);
            apart.View.CopyTo(results);
            return;
        }

        Reduce(job, source, axes.FirstExtent, axes, run: 0, reduced: 1, results);
    }

    /// <summary>Totals the chunks, scans those totals in the same way, and then scans each chunk from what precedes it.</summary>
    public void Scan(in Job job, Source data, Extent extent, Product kind)
    {
        var pass = planner.Scan(extent, job.Workload(data.Kind));
        using var prefixes = device.RentScratch(PartialBytes(job, pass.Chunks > 1 ? pass.Outputs : 1));
        if (pass.Chunks > 1)
        {
            Launch(job, pass, data, Product.Partials, [prefixes.View, data.View]);
            Scan(job, new Source(Input.Partials, prefixes.View), pass.Output, Product.ExclusiveScan);
        }

        Launch(job, pass, data, kind, [data.View, prefixes.View]);
    }

    private static long PartialBytes(in Job job, int count) => (long)count * job.Reducer.Partial.Size;

    // `reduced` is the product of the lengths of the runs before this one, which are gone from the strides of the rest.
    private void Reduce(in Job job, Source source, Extent extent, in AxisSelection axes, int run, int reduced, BufferView results)
    {
        var pass = planner.Reduce(extent, job.Workload(source.Kind));
        var next = pass.Output;
        if (next.Length == 1 && run == axes.Count - 1)
        {
            Fold(job, pass, source, Product.Results, results);
            return;
        }

        if (next.Length == 1)
        {
            reduced *= axes.Runs[run++].Length;
            int length = axes.Runs[run].Length, inner = axes.Runs[run].Stride / reduced;
            next = new Extent(pass.Outputs / length / inner, length, inner);
        }

        using var partials = device.RentScratch(PartialBytes(job, pass.Outputs));
        Fold(job, pass, source, Product.Partials, partials.View);
        Reduce(job, new Source(Input.Partials, partials.View), next, axes, run, reduced, results);
    }

    private void Fold(in Job job, in Pass pass, Source source, Product product, BufferView output) =>
        Launch(job, pass, source, product, source.Kind == Input.Map ? [output] : [output, source.View]);

    private void Launch(in Job job, in Pass pass, Source source, Product product, ReadOnlySpan<BufferView> buffers)
    {
        int size = PassArguments.SizeWith(job.Reducer);
        Span<byte> arguments = size <= 1024 ? stackalloc byte[size] : new byte[size];
        PassArguments.Write(pass, arguments);
        job.Parameters.CopyTo(arguments[PassArguments.Bytes..]);

        ReadOnlySpan<Closure> both = [job.Function, source.Map];
        var hooks = both[(job.Reducer.HasFunction ? 0 : 1)..(source.Kind == Input.Map ? 2 : 1)];
        KernelFor(new KernelKey(job.Reducer, source.Kind, product, pass)).RunWithBytes(new Int3(pass.Workgroups), buffers, arguments, hooks);
    }

    private GeneratedKernel KernelFor(KernelKey key)
    {
        lock (kernels)
        {
            if (kernels.TryGetValue(key, out var kernel))
                return kernel;
            if (kernels.Count == MostKernels)
                kernels.Clear();
            return kernels[key] = Create(key);
        }
    }

    private GeneratedKernel Create(KernelKey key) => new(device, key.Name, new Int3(key.Workgroup),
        key.IsScan ? context => ScanKernel.Build(context, key) : context => FoldKernel.Build(context, key));
}
