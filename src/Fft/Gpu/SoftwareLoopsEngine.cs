using KernelDsl.Backends;
using KernelDsl.Codegen.Ir;

namespace KernelDsl.Fourier.Gpu;

/// <summary>
/// Plans for a driver that hands kernels to the host's C compiler. Barriers make it save every value to memory, and it vectorises
/// only the plainest loops. So a workgroup is one invocation, with such loops over its lines.
/// </summary>
internal sealed class SoftwareLoopsEngine(DeviceTraits traits) : Engine
{
    // The lines of a tile lie on the stack of one of the driver's threads, and should stay in its core's second-level cache.
    private const int MostTileBytes = 512 * 1024, ColumnTileBytes = 320 * 1024;

    // Columns are read in wider tiles, as short runs far apart are slow to come from memory.
    private const int UsualLanes = 16, MostLanes = 32;

    // A lone line has no vectors to fill. From this length, two passes that have are quicker.
    private const int WorthSplitting = 4096;

    public override int LargestPrime => 23;

    public override bool HasVectorLanes => true;

    public override Schedule? TrySchedule(Pass pass)
    {
        bool isWhole = pass.Lines is { Blocks: 1, Done: 1 };
        int longest = pass.Stages.Max(stage => Math.Max(stage.Length, stage.OutputLength)), total = pass.Lines.Total;
        if (longest > MostTileBytes / pass.ComplexBytes || (isWhole && longest >= WorthSplitting && total < UsualLanes / 2))
            return null;

        int[][] radices = [.. pass.Stages.Select(stage => stage.Transforms ? Radices(stage.Length) : [])];
        int lineBytes = LoopSchedule.LineSize(pass, radices) * pass.ComplexBytes;
        int lanes = pass.ReadsRows ? UsualLanes : Math.Clamp(1 << int.Log2(Math.Min(ColumnTileBytes / lineBytes, pass.Lines.Nearest)), UsualLanes, MostLanes);
        while (lanes > 1
            && (lanes / 2 >= total || (lanes > UsualLanes / 2 && (lanes * lineBytes > MostTileBytes * 5 / 4 || lanes * traits.ComputeUnits > total))))
            lanes /= 2;
        return lanes * lineBytes > MostTileBytes * 5 / 4 && isWhole ? null : LoopSchedule.For(pass, lanes, radices);
    }

    public override int[] Split(int length, ScalarType real) =>
        EvenFactors(length, MostTileBytes / (UsualLanes * 2 * real.Size()), factor => 10.0 * Factoring.RoundUp(factor, UsualLanes) / factor);

    public override double Cost(int length, ScalarType real) => 20 + Radices(length).Sum(RadixCost);

    private int[] Radices(int length) => Factoring.Cheapest(length, RadixCost)!;

    // In vector instructions for each value. The host's registers hold a butterfly's values, or it spills them.
    private double RadixCost(int radix) => radix > 16 && (radix > LargestPrime || Factoring.LargestPrime(radix) != radix)
        ? double.PositiveInfinity
        : 8 + (Butterfly.Operations(radix) + 3.0 * Math.Max(0, 2 * radix + 6 - traits.VectorRegisters)) / radix;
}
