using KernelDsl.Codegen.Ir;

namespace KernelDsl.Fourier.Gpu;

/// <summary>
/// Plans for a driver that computes with the host's vectors, but loads and stores a lane at a time. An access then costs as much as
/// dozens of operations, in shared memory even more than in global, while a shuffle is one instruction. So butterflies are large,
/// and teams of lanes share them.
/// </summary>
internal sealed class SoftwareLanesEngine(DeviceLimits limits, bool hasShuffles) : Engine
{
    // The complex values in one lane. The driver's time to compile grows faster than their count.
    private const int UsualValues = 16, MostValues = 136, ModestValues = 32, LargeJob = 1 << 18;

    private const int CacheLineBytes = 64, LeastColumns = 2;

    public override int LargestPrime => 31;

    public override Schedule? TrySchedule(Pass pass)
    {
        var stages = pass.Stages;
        if (stages.Any(stage => stage.Length > Capacity(pass.Real)))
            return null;
        int most = IsWorthLargeCode(pass) ? MostValues : ModestValues;
        int[][] radices = [.. stages.Select(stage => stage.Transforms ? Radices(stage.Length, pass.Real, most) : [])];
        List<Phase> phases = [.. Phase.Of(pass, radices).Select(phase => phase.InTeamsOf(Team(phase.Values, pass.Real)))];
        if (pass.WritesRows && pass.Sink is { IsPlain: true, Scalars: 2 })
            phases[^1] = phases[^1].EndingInPairs();
        int size = StockhamSchedule.LineSize(phases), fitting = size == 0 ? int.MaxValue : Capacity(pass.Real) / size;
        if (fitting < (pass.ReadsRows || pass.Lines is not { Blocks: 1, Done: 1 } ? 1 : Math.Min(pass.Lines.Total, LeastColumns)))
            return null;

        var (lines, threads) = Tiles(phases, Math.Min(fitting, pass.Lines.Total)).MinBy(tile => Cost(pass, phases, tile.Lines, tile.Threads));
        SharedLayout[] layouts = [.. phases.Skip(1).Select((reader, p) => SharedLayout.Between(phases[p], reader, lines))];
        return StockhamSchedule.For(pass, radices, phases, lines, threads, layouts) with { SparesAccesses = true };
    }

    // A pass over global memory costs no more than an exchange, so factors that are one small butterfly each do best.
    public override int[] Split(int length, ScalarType real) =>
        Factoring.Cheapest(length, factor => factor == length || factor > Math.Max(ModestValues, Capacity(real) / 8)
        ? double.PositiveInfinity
        : Cost(factor, real) + 0.2 + factor / 1e5)!;

    public override double Cost(int length, ScalarType real) => Radices(length, real, ModestValues).Sum(radix => RadixCost(radix, real));

    public override ComplexValue? SplitTwiddle(PassCode pass, int factor, int blocks, Position block, Position k) =>
        TwiddleProduct.Of(pass, factor, blocks, block, k, TwiddleProduct.ThriftyUnit(factor / TwiddleProduct.Span(k), TwiddleProduct.Span(k)));

    // Maps and hooks are repeated for each value, so only a plain transform or a filter qualifies.
    private static bool IsWorthLargeCode(Pass pass) => (long)pass.Lines.Total * pass.Stages[0].Length >= LargeJob
        && pass.Stages.Count == (pass.CallsFilter ? 2 : 1) && !pass.Source.IsHook && !pass.Sink.IsHook;

    // Idle lanes cost nearly as much as busy ones, and each value of a thread is more code.
    private static double Cost(Pass pass, List<Phase> phases, int lines, int threads)
    {
        int values = phases.Sum(phase => StockhamSchedule.Values(phase, lines, threads)), total = pass.Lines.Total;
        double work = (double)values * threads * Factoring.DivideUp(total, lines) / total / phases.Sum(phase => phase.Count * phase.Values);
        double partLines = pass.ReadsRows && pass.WritesRows ? 0 : 0.2 * Math.Max(0, CacheLineBytes / (double)(lines * pass.ComplexBytes) - 1);
        return work + partLines + values / 600.0 + 16 / (double)(values * threads) + threads / 8192.0 + (total % lines == 0 ? 0 : 0.05);
    }

    // Larger lanes are worth their code only where they spare a stage all exchanges.
    private int[] Radices(int length, ScalarType real, int mostValues) => length / Team(length, real) <= mostValues
        ? [length]
        : [.. Factoring.Cheapest(length, radix => radix / Team(radix, real) > ModestValues ? double.PositiveInfinity : RadixCost(radix, real))!];

    // In trips through memory.
    private double RadixCost(int radix, ScalarType real)
    {
        int team = Team(radix, real), own = radix / team;
        return 1 + Butterfly.Operations(own) / (100.0 * own) + 0.06 * int.Log2(team) + own / 200.0 + 1.0 / own;
    }

    // The driver shuffles 64-bit values a lane at a time.
    private int Team(int radix, ScalarType real)
    {
        int team = 1;
        while (hasShuffles && real == ScalarType.Float32 && radix / team > UsualValues && radix % (2 * team) == 0 && team < limits.SubgroupSize)
            team *= 2;
        return team;
    }

    private int Capacity(ScalarType real) => Math.Min(limits.MaxSharedMemory, 64 * 1024) / (2 * real.Size());

    private IEnumerable<(int Lines, int Threads)> Tiles(List<Phase> phases, int mostLines)
    {
        int mostThreads = Math.Min(limits.MaxWorkgroupSize, limits.MaxWorkgroupDimensions.X);
        return
            from lines in Enumerable.Range(1, Math.Min(mostLines, 64))
            from count in phases.Select(phase => phase.Count).Distinct()
            from turns in Enumerable.Range(1, 4)
            select (lines, Math.Min(Factoring.RoundUp(Factoring.DivideUp(lines * count, turns), limits.SubgroupSize), mostThreads));
    }
}
