using KernelDsl.Backends;
using KernelDsl.Codegen.Ir;

namespace KernelDsl.Fourier.Simd;

/// <summary>
/// Plans for the SIMD compiler, where a workgroup is one vector on one core. Costs are estimates, in vector instructions
/// for each vector of complex values.
/// </summary>
internal sealed class SimdEngine(DeviceTraits traits, DeviceLimits limits) : Engine
{
    private const double CachePass = 5, Twiddle = 4, Transpose = 9, Deinterleave = 4, BeyondFirstCache = 6;

    // Below this many elements, a second pass over memory costs more than the other cores give back.
    private const int WorthSharing = 1 << 15;

    public override int LargestPrime => 23;

    public override bool HasVectorLanes => true;

    private int CacheBytes => Math.Min(Math.Max(traits.SecondCacheBytes, 256 * 1024) * 5 / 8, limits.MaxSharedMemory);

    public override Schedule? TrySchedule(Pass pass)
    {
        int lanes = Lanes(pass.Real), longest = pass.Stages.Max(stage => Math.Max(stage.Length, stage.OutputLength));
        bool isWhole = pass.Lines is { Blocks: 1, Done: 1 };
        if (Math.Max(longest, pass.ReadsRows ? pass.Source.Length : 0) > CacheBytes / pass.ComplexBytes)
            return null;

        int[][] radices = [.. pass.Stages.Select(stage => stage.Transforms ? Radices(stage.Length, stage.IsHalved) : [])];
        var columns = ColumnSchedule.For(pass, lanes, radices);
        Schedule? best = columns.SharedBytes <= (isWhole ? CacheBytes : limits.MaxSharedMemory) ? columns : null;
        if (pass is { ReadsRows: true, WritesRows: true } && Rows(pass, lanes) is var (rows, cost) && rows.SharedBytes <= CacheBytes
            && (best is null || cost < ColumnCost(pass, columns)))
        {
            best = rows;
        }

        return isWhole && longest >= WorthSharing && best?.Workgroups < traits.ComputeUnits ? null : best;
    }

    // A pass may hold two arrays of a vector for each element. Factors that fill whole vectors waste no lanes in the next pass.
    public override int[] Split(int length, ScalarType real)
    {
        int lanes = Lanes(real), longest = Math.Min(limits.MaxSharedMemory / 8 * 7, 2 * CacheBytes) / (4 * lanes * real.Size());
        return EvenFactors(length, longest, factor => 20.0 * Factoring.RoundUp(factor, lanes) / factor + RadixCost(Radices(factor)) / 8);
    }

    public override double Cost(int length, ScalarType real) => length < Lanes(real) * Lanes(real)
        ? RadixCost(Radices(length)) + Transpose + Deinterleave
        : SplitRow(length, Lanes(real), halved: false)?.Cost ?? double.MaxValue / int.MaxValue;

    private int Lanes(ScalarType real) => Math.Clamp(traits.VectorBytes / real.Size(), 4, limits.SubgroupSize);

    private (RowSchedule Schedule, double Cost)? Rows(Pass pass, int lanes)
    {
        var splits = new List<RowSplit?>();
        double cost = Deinterleave * pass.Source.Length;
        foreach (var stage in pass.Stages)
        {
            var found = stage.Transforms ? SplitRow(stage.Length, lanes, stage.IsHalved) : (null!, CachePass + Twiddle);
            if (found is null)
                return null;
            splits.Add(found.Value.Split);
            cost += found.Value.Cost * stage.Length;
        }

        return (RowSchedule.For(pass, lanes, splits), cost);
    }

    private double ColumnCost(Pass pass, ColumnSchedule schedule)
    {
        double Moving(Port port, int length) => length * (Transpose + CachePass + (port.IsPlain ? 0 : CachePass + Deinterleave));
        double cost = Moving(pass.Source, pass.Source.Length) + Moving(pass.Sink, pass.Stages[^1].OutputLength);
        for (int s = 0; s < pass.Stages.Count; s++)
        {
            var stage = pass.Stages[s];
            double each = stage.Transforms ? RadixCost(schedule.Radices[s]) * (stage.IsHalved ? 0.6 : 1) : CachePass + Twiddle;
            double gathers = stage.CallsFilter ? 4 * Transpose : 0;
            cost += stage.Length * (each + gathers + (schedule.SharedBytes > traits.FirstCacheBytes * 3 / 4 ? 3 * BeyondFirstCache : 0));
        }

        return cost * schedule.Workgroups * schedule.WorkgroupSize / pass.Lines.Total;
    }

    private (RowSplit Split, double Cost)? SplitRow(int length, int lanes, bool halved)
    {
        (RowSplit Split, double Cost)? best = null;
        foreach (int height in Factoring.Divisors(length))
        {
            int width = length / height, kept = halved ? height / 2 + 1 : height;
            if (width < lanes || height < lanes / 2 || height > 16 * lanes)
                continue;
            var split = new RowSplit(Radices(height, halved), Radices(width));
            double down = (double)Factoring.RoundUp(width, lanes) / width, along = (double)Factoring.RoundUp(kept, lanes) / height;
            double cost = down * (RadixCost(split.Down) + Twiddle) * (halved ? 0.7 : 1) + along * RadixCost(split.Along)
                + down * along * (Transpose + (split.Down.Length > 1 ? CachePass : 0));
            if (best is null || cost < best.Value.Cost)
                best = (split, cost);
        }

        return best;
    }

    // The last butterfly has no twiddles, so it has registers to spare for the largest radix. A halved stage saves most with it first.
    private int[] Radices(int length, bool halved = false)
    {
        int[] radices = Factoring.Cheapest(length, RadixCost)!;
        if (halved)
            Array.Reverse(radices);
        return radices;
    }

    private double RadixCost(int[] radices) => radices.Sum(RadixCost) - Twiddle * (radices[^1] - 1) / radices[^1];

    private double RadixCost(int radix)
    {
        if (radix > 16 && (radix > LargestPrime || Factoring.LargestPrime(radix) != radix))
            return double.PositiveInfinity;
        int spilled = Math.Max(0, 2 * radix + 6 - traits.VectorRegisters);
        return CachePass + (Butterfly.Operations(radix) + Twiddle * (radix - 1) + 3.0 * spilled) / radix;
    }
}
