using KernelDsl.Backends;
using KernelDsl.Codegen.Ir;

namespace KernelDsl.Fourier.Gpu;

/// <summary>Plans for devices that run a workgroup as many threads: GPUs, and the software drivers that imitate them.</summary>
internal sealed class GpuEngine(DeviceTraits traits, DeviceLimits limits) : Engine
{
    // The least run of memory that neighbouring threads should touch together: one sector of a GPU's cache line.
    private const int SectorBytes = 32;

    public override int LargestPrime => 13;

    private int MostThreads => Math.Min(limits.MaxWorkgroupSize, limits.MaxWorkgroupDimensions.X);

    private int UsualThreads => Math.Min(MostThreads, traits.Model == ExecutionModel.Gpu ? 256 : 64);

    private int SharedBytes => Math.Min(limits.MaxSharedMemory, 128 * 1024);

    public override Schedule? TrySchedule(Pass pass)
    {
        if (pass.Stages.Max(stage => Math.Max(stage.Length, stage.OutputLength)) > SharedBytes / pass.ComplexBytes)
            return null;
        int[][] radices = [.. pass.Stages.Select(stage => stage.Transforms ? Radices(stage.Length) : [])];
        int threads = Math.Max(1, radices.Max(stage => stage.Length == 0 ? 1 : Factoring.Product(stage) / stage.Max()));
        int sideBySide = pass.ReadsRows && pass.WritesRows ? 1 : Math.Min(SectorBytes / pass.ComplexBytes, pass.Lines.Nearest);
        int lines = Math.Clamp(UsualThreads / threads, sideBySide > 1 ? 4 * sideBySide : 1, MostThreads);
        lines = Math.Min(1 << int.Log2(lines), pass.Lines.Total);
        while (lines > sideBySide && StockhamSchedule.Bytes(pass, lines, radices) > SharedBytes)
            lines = Math.Max(lines / 2, sideBySide);
        int bytes = StockhamSchedule.Bytes(pass, lines, radices);
        if (bytes > SharedBytes)
            return null;

        threads = Factoring.DivideUp(threads, Factoring.DivideUp(threads, MostThreads / lines));
        return new StockhamSchedule(lines, threads, Factoring.DivideUp(pass.Lines.Total, lines), bytes, radices);
    }

    public override int[] Split(int length, ScalarType real) => EvenFactors(length, SharedBytes / SectorBytes * 7 / 8);

    public override double Cost(int length, ScalarType real) => Radices(length).Sum(RadixCost);

    private static int[] Radices(int length) => [.. Factoring.Cheapest(length, RadixCost)!.Reverse()];

    // An exchange through shared memory costs more than a butterfly's arithmetic.
    private static double RadixCost(int radix) => radix > 16 ? double.PositiveInfinity : 20 + (double)Butterfly.Operations(radix) / radix;
}
