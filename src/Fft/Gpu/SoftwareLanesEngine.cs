using KernelDsl.Backends;
using KernelDsl.Codegen.Ir;

namespace KernelDsl.Fourier.Gpu;

/// <summary>
/// Plans for a driver that computes with the host's vectors, but loads and stores a lane at a time. An access then costs as much as
/// dozens of operations, in shared memory as in global. So butterflies are large, and a workgroup keeps its twiddles for many tiles.
/// </summary>
internal sealed class SoftwareLanesEngine(DeviceTraits traits, DeviceLimits limits) : Engine
{
    // Larger butterflies take the driver too long to compile.
    private const int LargestRadix = 64;

    // Far below any cap on a loop's rounds.
    private const int MostRounds = 64;

    private const int WorkgroupsPerCore = 4, CacheLineBytes = 64;

    public override int LargestPrime => 31;

    public override Schedule? TrySchedule(Pass pass)
    {
        if (pass.Stages.Any(stage => stage.Length > Math.Max(LargestRadix, Capacity(pass.Real))))
            return null;
        int[][] radices = [.. pass.Stages.Select(stage => stage.Transforms ? Radices(stage.Length) : [])];
        var phases = Phase.Of(pass, radices);
        int size = StockhamSchedule.LineSize(phases), fitting = size == 0 ? 4 * limits.SubgroupSize : Capacity(pass.Real) / size;
        if (fitting == 0)
            return null;

        var (lines, threads) = Tiles(phases, Math.Min(fitting, pass.Lines.Total)).MinBy(tile => Cost(pass, phases, tile.Lines, tile.Threads));
        var schedule = StockhamSchedule.For(
            pass, radices, phases, lines, threads, [.. phases.Skip(1).Select((reader, p) => SharedLayout.Between(phases[p], reader, lines))]);
        int workgroups = Factoring.RoundUp(Factoring.DivideUp(schedule.Workgroups, MostRounds), WorkgroupsPerCore * traits.ComputeUnits);
        int rounds = Factoring.DivideUp(schedule.Workgroups, workgroups);
        return schedule with { Rounds = rounds, Workgroups = Factoring.DivideUp(schedule.Workgroups, rounds) };
    }

    // Each further pass reads twiddles too.
    public override int[] Split(int length, ScalarType real) =>
        Factoring.Cheapest(length, factor => factor == length || factor > Math.Max(LargestRadix, Capacity(real) / 4)
            ? double.PositiveInfinity
            : Cost(factor, real) + 0.4 + factor / 1e5)!;

    public override double Cost(int length, ScalarType real) => Radices(length).Sum(RadixCost);

    public override ComplexValue? SplitTwiddle(PassCode pass, int factor, int blocks, Position block, Position k) =>
        SplitTwiddles.Of(pass, factor, blocks, block, k);

    // The last step has the twiddles, so the smaller radix there reads fewer.
    private static int[] Radices(int length) => [.. Factoring.Cheapest(length, RadixCost)!.Reverse()];

    // In trips through memory.
    private static double RadixCost(int radix) =>
        radix > LargestRadix ? double.PositiveInfinity : 1 + Butterfly.Operations(radix) / (100.0 * radix) + radix / 500.0;

    // Idle lanes cost nearly as much as busy ones, and each value of a thread is more code.
    private static double Cost(Pass pass, List<Phase> phases, int lines, int threads)
    {
        int values = phases.Sum(phase => StockhamSchedule.Values(phase, lines, threads));
        double work = (double)values * threads * Factoring.DivideUp(pass.Lines.Total, lines) / pass.Lines.Total / phases.Sum(phase => phase.Count * phase.Radix);
        double partLines = pass.ReadsRows && pass.WritesRows ? 0 : 0.2 * Math.Max(0, CacheLineBytes / (double)(lines * pass.ComplexBytes) - 1);
        return work + partLines + values / 600.0 + threads / 4096.0 + (pass.Lines.Total % lines == 0 ? 0 : 0.05);
    }

    private int Capacity(ScalarType real) => Math.Min(limits.MaxSharedMemory, 64 * 1024) / (2 * real.Size());

    private IEnumerable<(int Lines, int Threads)> Tiles(List<Phase> phases, int mostLines)
    {
        int mostThreads = Math.Min(limits.MaxWorkgroupSize, limits.MaxWorkgroupDimensions.X);
        return
            from lines in Enumerable.Range(1, Math.Min(mostLines, 4 * limits.SubgroupSize))
            from count in phases.Select(phase => phase.Count).Distinct()
            from turns in Enumerable.Range(1, 4)
            select (lines, Math.Min(Factoring.RoundUp(Factoring.DivideUp(lines * count, turns), limits.SubgroupSize), mostThreads));
    }
}
