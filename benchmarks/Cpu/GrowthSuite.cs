namespace KernelDsl.Benchmarks.Cpu;

/// <summary>Ten times the work should take ten times as long. The smaller sizes are already too large for the caches, where that matters.</summary>
internal sealed class GrowthSuite : Suite
{
    public override string Name => "growth";

    public override void Run(Table table)
    {
        Row(table, "Mandelbrot, 3232² against 1024²", () => (new Mandelbrot(3232), new Mandelbrot(1024)));
        Row(table, "Tiled matrix product, 1104² against 512²", () => (new MatrixProduct(1104), new MatrixProduct(512)));
        Row(table, "3×3 stencil, 43200×1920 against 4320×1920", () => (new Stencil(43200, 1920), new Stencil(4320, 1920)));
        Row(table, "n-body, 12,953 bodies against 4,096", () => (new Bodies(12_953), new Bodies(4096)));
        Row(table, "Histogram in shared memory, 10 × 2^24 floats against 2^24", () => (new Histogram(10 << 24), new Histogram(1 << 24)));
    }

    private static void Row(Table table, string work, Func<(Workload Large, Workload Small)> make) => table.Row(work, "ten runs of the smaller", 1.5, () =>
    {
        var pair = make();
        using Workload large = pair.Large, small = pair.Small;
        var times = Timing.Compare(large.RunKernel, small.RunKernel, () =>
        {
            foreach (var workload in new[] { large, small })
            {
                workload.RunPlain();
                workload.CheckAgainstPlain();
            }
        });
        return times with { Peer = 10 * times.Peer };
    });
}
