using KernelDsl.Backends;
using KernelDsl.Codegen.Ir;

namespace KernelDsl.Fourier.Simd;

/// <summary>Plans for the SIMD compiler, where a workgroup is one vector on one core.</summary>
internal sealed class SimdEngine(DeviceTraits traits, DeviceLimits limits) : Engine
{
    // Below this many elements, a second pass over memory costs more than the other cores give back.
    private const int WorthSharing = 1 << 15;

    private const int PageBytes = 4096, AheadBytes = 8192;

    private readonly SimdCosts costs = new(traits);

    public override int LargestPrime => SimdCosts.LargestPrime;

    public override bool HasVectorLanes => true;

    private int CacheBytes => Math.Min(Math.Max(traits.SecondCacheBytes, 256 * 1024) * 5 / 8, limits.MaxSharedMemory);

    public override Schedule? TrySchedule(Pass pass)
    {
        int lanes = Lanes(pass.Real), longest = pass.Stages.Max(stage => Math.Max(stage.Length, stage.OutputLength));
        bool isWhole = pass.Lines is { Blocks: 1, Done: 1 };
        if (Math.Max(longest, pass.ReadsRows ? pass.Source.Length : 0) > CacheBytes / pass.ComplexBytes)
            return null;

        var columns = Columns(pass, lanes, longest);
        if (RegisterSchedule.Suits(pass, columns.Radices, longest: traits.VectorRegisters / 2))
            return new RegisterSchedule(columns.Tiling, columns.Radices);
        Schedule? best = columns.SharedBytes <= (isWhole ? CacheBytes : limits.MaxSharedMemory) ? columns : null;

        // A few lines that are interleaved, as the channels of a sound are, can fill the lanes the way that rows do.
        if (isWhole && pass.Lines.Inner < lanes)
        {
            double least = best is null ? double.MaxValue : costs.Of(pass, columns);
            for (int rows = 1; rows <= MostRows(lanes); rows *= 2)
            {
                if (Rows(pass, lanes, rows) is { } schedule && schedule.SharedBytes <= CacheBytes && costs.Of(pass, schedule) is var cost && cost < least)
                    (best, least) = (schedule, cost);
            }
        }

        return isWhole && longest >= WorthSharing && best?.Workgroups < traits.ComputeUnits ? null : best;
    }

    public override Schedule? TryJoin(Pass first, Schedule firstSchedule, Pass second, Schedule secondSchedule)
    {
        int slabs = Math.Min(first.Lines.Outer, second.Lines.Outer);
        long bytes = Plan.BytesWritten(first);
        bool pays = bytes > (long)CacheBytes * traits.ComputeUnits && bytes / slabs <= CacheBytes && slabs >= 8 * traits.ComputeUnits;
        return pays && firstSchedule is TiledSchedule before && secondSchedule is TiledSchedule after
            && SlabSchedule.CanJoin(first, before.Tiling, second, after.Tiling, slabs)
            ? new SlabSchedule(before, second, after, slabs)
            : null;
    }

    // A pass may hold two arrays of a vector for each element. Factors that fill whole vectors waste no lanes in the next pass.
    public override int[] Split(int length, ScalarType real)
    {
        int lanes = Lanes(real), longest = Math.Min(limits.MaxSharedMemory / 8 * 7, 2 * CacheBytes) / (4 * lanes * real.Size());
        return EvenFactors(length, longest, factor => 20.0 * Factoring.RoundUp(factor, lanes) / factor + costs.Of(costs.Radices(factor)) / 8);
    }

    public override double Cost(int length, ScalarType real)
    {
        int lanes = Lanes(real);
        return length >= lanes * lanes && costs.Split(length, lanes) is { } split ? costs.Of(split, lanes) : costs.OfTransposed(length, lanes);
    }

    private static int MostRows(int lanes) => Math.Min(lanes / 2, 4);

    private int Lanes(ScalarType real) => Math.Max(traits.VectorBytes / real.Size(), 4);

    private ColumnSchedule Columns(Pass pass, int lanes, int longest)
    {
        // Elements that lie whole pages apart share a few cache sets, and a wider tile reaches more of them.
        bool isWide = pass is { ReadsRows: false, Lines: { Blocks: 1, Done: 1 } } && (long)pass.Lines.Inner * pass.ComplexBytes % PageBytes == 0
            && 4 * longest * lanes * pass.ComplexBytes <= CacheBytes && pass.Lines.Total / lanes >= 8 * traits.ComputeUnits;
        int[][] radices = [.. pass.Stages.Select(stage => stage.Transforms ? costs.Radices(stage.Length, stage.IsHalved) : [])];
        return ColumnSchedule.For(pass, Tile(pass, lanes, isWide ? 2 : 1), radices);
    }

    private RowSchedule? Rows(Pass pass, int lanes, int rows)
    {
        var splits = new RowSplit?[pass.Stages.Count];
        for (int s = 0; s < splits.Length; s++)
        {
            var stage = pass.Stages[s];
            if (stage.Transforms && (splits[s] = costs.Split(stage.Length, lanes / rows, stage.IsHalved, RowSchedule.Visits(pass, s))) is null)
                return null;
        }

        return RowSchedule.For(pass, lanes, Tile(pass, rows, 1), splits);
    }

    // Nothing is prefetched if all the data stays in the second cache anyway. Small workgroups look further, to cover the memory's latency.
    private Tiling Tile(Pass pass, int slots, int run)
    {
        var tiling = new Tiling(pass.Lines, slots, run);
        long bytes = (long)pass.Lines.Outer * pass.Source.Length * pass.Source.Inner * pass.Source.ElementBytes(pass.Real);
        return tiling.Workgroups <= 2 || bytes <= CacheBytes / 2
            ? tiling
            : tiling with { Ahead = (int)Math.Max(1, (long)AheadBytes * tiling.Workgroups / bytes) };
    }
}
