using KernelDsl.Backends;
using KernelDsl.Codegen.Ir;

namespace KernelDsl.Fourier.Gpu;

/// <summary>Plans for GPUs: few passes over global memory, every access coalesced, and few exchanges, without bank conflicts.</summary>
internal sealed class GpuEngine(DeviceTraits traits, DeviceLimits limits) : Engine
{
    // Neighbouring threads should touch at least a sector of global memory together, and better a whole cache line.
    private const int SectorBytes = 32, CacheLineBytes = 128;

    // What the 32 banks of shared memory serve at once.
    private const int BankRowBytes = 128;

    // The complex values in a thread's registers.
    private const int UsualValues = 16, MostValues = 64;

    // A tile of this many values keeps several workgroups on each multiprocessor.
    private const int UsualTile = 2048;

    public override int LargestPrime => 13;

    private int MostThreads => Math.Min(limits.MaxWorkgroupSize, limits.MaxWorkgroupDimensions.X);

    public override Schedule? TrySchedule(Pass pass)
    {
        if (pass.Stages.Any(stage => stage.Length > Capacity(pass.Real)))
            return null;
        StockhamSchedule? best = null;
        double least = double.MaxValue;
        foreach (int first in (int[])[1, 16, 8, 4])
        {
            if (first > 1 && !pass.Stages.Any(stage => stage.Transforms && stage.Length % first == 0))
                continue;
            int[][] radices = [.. pass.Stages.Select(stage => stage.Transforms ? Radices(stage.Length, first) : [])];
            var plain = Phase.Of(pass, radices);
            var phases = Phase.Of(pass, radices, pass.ReadsRows && !ReadsInOrder(pass, plain[0]), pass.WritesRows && !WritesInOrder(pass, plain));

            // Scattered accesses to a row are still cheaper than more passes.
            if ((Arrange(pass, radices, phases, least) ?? (best is null ? Arrange(pass, radices, plain, least, penalty: 10) : null)) is var (schedule, cost)
                && cost < least)
            {
                (best, least) = (schedule, cost);
            }
        }

        return best;
    }

    // The gaps that keep accesses off each other's banks need some room.
    public override int[] Split(int length, ScalarType real) =>
        EvenFactors(length, Math.Max(16, Capacity(real) * 7 / 8 / (SectorBytes / (2 * real.Size()))), factor => factor % 8 == 0 ? 0 : 1);

    public override double Cost(int length, ScalarType real) => Radices(length, first: 1).Sum(RadixCost) * (length % 8 == 0 ? 1 : 1.25);

    public override ComplexValue? SplitTwiddle(PassCode pass, int factor, int blocks, Position block, Position k) =>
        TwiddleProduct.Of(pass, factor, blocks, block, k);

    // With a large power of two first, all later steps move runs that fill the banks evenly.
    private static int[] Radices(int length, int first)
    {
        if (first > 1 && length > first && length % first == 0)
            return [first, .. Radices(length / first, 1)];
        return [.. Factoring.Cheapest(length, RadixCost)!.OrderByDescending(radix => radix & -radix).ThenByDescending(radix => radix)];
    }

    // An exchange through shared memory costs more than a butterfly's arithmetic.
    private static double RadixCost(int radix) =>
        radix > UsualValues ? double.PositiveInfinity : 20 + (double)Butterfly.Operations(radix) / radix + radix / 16.0;

    private static bool ReadsInOrder(Pass pass, Phase first) =>
        pass.Stages[0].ReadsOwnIndex && (first.Values == 1 || first.Count * pass.Source.ElementBytes(pass.Real) >= SectorBytes);

    private static bool WritesInOrder(Pass pass, List<Phase> phases) =>
        (pass.Stages[^1].WritesOwnIndex || pass.Lines.Blocks > 1)
        && (phases[^1].Values == 1 || phases[^1].Count * pass.Sink.ElementBytes(pass.Real) >= SectorBytes);

    // The complex values that a workgroup can hold, in shared memory and in its threads' registers.
    private int Capacity(ScalarType real) => Math.Min(Math.Min(limits.MaxSharedMemory, 128 * 1024) / (2 * real.Size()), MostThreads * MostValues);

    // The cost counts exchanges, with their conflicts and their idle threads.
    private (StockhamSchedule Schedule, double Cost)? Arrange(Pass pass, int[][] radices, List<Phase> phases, double toBeat, double penalty = 0)
    {
        if (phases.Count + penalty >= toBeat || Lines(pass, phases) is not { } lines)
            return null;
        int threads = Threads(phases, lines);
        var search = new BankSearch(lines, BankRowBytes / pass.ComplexBytes, Math.Min(limits.MaxSharedMemory, 128 * 1024) / pass.ComplexBytes);
        var found = new List<(SharedLayout Layout, double Cost)>();
        for (int p = 1; p < phases.Count; p++)
            found.Add(search.Best(phases[p - 1], phases[p]));
        double cost = phases.Count + penalty + found.Sum(exchange => exchange.Cost > 0 ? 1 + exchange.Cost : 0) + Idleness(phases, lines, threads) / 4;
        return (StockhamSchedule.For(pass, radices, phases, lines, threads, [.. found.Select(exchange => exchange.Layout)]), cost);
    }

    private int? Lines(Pass pass, List<Phase> phases)
    {
        int size = StockhamSchedule.LineSize(phases), total = pass.Lines.Total;
        int fitting = size == 0 ? MostThreads : Capacity(pass.Real) / size;
        int roomy = size == 0 ? fitting : Math.Max(1, fitting * 7 / 8), least = 1, wanted = size == 0 ? 256 : Math.Max(1, UsualTile / size);

        // Small jobs are spread over the multiprocessors.
        wanted = Math.Min(wanted, Math.Max(total / traits.ComputeUnits, Factoring.DivideUp(limits.SubgroupSize, phases.Min(phase => phase.Count))));
        if (!pass.ReadsRows || !pass.WritesRows)
        {
            int bytes = Math.Min(pass.Source.ElementBytes(pass.Real), pass.Sink.ElementBytes(pass.Real));
            least = Math.Min(SectorBytes / bytes, pass.Lines.Nearest);
            wanted = Math.Max(wanted, Math.Min(CacheLineBytes / bytes, 2 * UsualTile / Math.Max(size, 1)));
        }

        // A piece of a split transform has nowhere else to go.
        if (fitting < (pass.Lines is { Blocks: 1, Done: 1 } ? least : 1))
            return null;
        int unit = !pass.ReadsRows && pass.Lines.Nearest < 8 && pass.Lines.Nearest <= fitting ? pass.Lines.Nearest : 1;
        int lines = Math.Min(Math.Max(least, Math.Min(wanted, roomy)), fitting);
        return Math.Min(unit << int.Log2(Math.Max(1, lines / unit)), total);
    }

    private int Threads(List<Phase> phases, int lines)
    {
        int unit = Math.Min(limits.SubgroupSize, MostThreads);
        return Enumerable.Range(1, MostThreads / unit).Select(count => count * unit).MinBy(threads =>
        {
            int values = phases.Max(phase => StockhamSchedule.Values(phase, lines, threads));
            return Idleness(phases, lines, threads) + Math.Max(0, values - UsualValues) / 8.0 + threads / 4096.0;
        });
    }

    private static double Idleness(List<Phase> phases, int lines, int threads) =>
        phases.Average(phase => (double)StockhamSchedule.Values(phase, lines, threads) * threads / (lines * phase.Count * phase.Values)) - 1;
}
