using System.Numerics;
using KernelDsl.Backends;
using KernelDsl.Codegen;

namespace KernelDsl.Reductions;

/// <summary>What a plan needs to know of the operation.</summary>
/// <param name="Commutes">Whether operands may change places.</param>
/// <param name="RunsUserCode">Whether each element costs a call of unknown length.</param>
/// <param name="AccumulatorBytes">The size of an accumulator.</param>
internal readonly record struct Workload(bool Commutes, bool RunsUserCode, int AccumulatorBytes);

/// <summary>Chooses each pass from the device's traits and limits. Nothing else goes in, so a device always adds in the same order.</summary>
internal sealed class Planner(DeviceTraits traits, TargetProfile target)
{
    /// <summary>An invocation folds at most this many elements, in three levels, which bounds both rounding errors and loop counts.</summary>
    public const int MostRows = 2048;

    /// <summary>The most lanes that scan together where they must exchange through shared memory.</summary>
    private const int SharedScanTeam = 32;

    // Where a driver caps an invocation's iterations, a user's function may have loops of its own.
    private const int MostRowsUnderCap = 32;

    // Enough pieces for any host's cores. It is not their count, so that it changes no sum.
    private const int HostPieces = 64;

    private const int LongestFixedSlab = 16;

    // Sixteen trees of eight.
    private const int SweepRows = 128;

    private ExecutionModel Model => traits.Model;

    private int Lanes => Math.Max(target.SubgroupSize, 1);

    public Pass Reduce(Extent extent, Workload work) => extent.Inner > 1 ? Columns(extent, work, mayFold: work.Commutes) : Rows(extent, work);

    /// <summary>A pass whose chunks are unbroken stretches of the axis. It serves both to total the chunks and to scan them.</summary>
    public Pass Scan(Extent extent, Workload work)
    {
        if (extent.Inner > 1)
            return Columns(extent, work, mayFold: false);
        int workgroup = Workgroup(work);
        if (Model == ExecutionModel.Gpu)
        {
            int team = Team(extent.Length, Math.Min(workgroup, Lanes > 1 ? Lanes : SharedScanTeam));
            return new Pass(extent, Sharing.Teams, workgroup, team, ChunkRows: work.Commutes ? 32 : 16);
        }

        if (Model == ExecutionModel.Simd && extent.Length >= Lanes / 2)
            return new Pass(extent, Sharing.Workgroups, Lanes, Lanes, ChunkRows: 128);
        int rows = Capped(256, work);
        return new Pass(extent, extent.Length <= rows ? Sharing.Slabs : Sharing.Columns, workgroup, 1, rows);
    }

    private static int Team(int length, int most) => Math.Min(1 << BitOperations.Log2((uint)length / 4), most);

    // Wide loads must be aligned, and pay only on long rows.
    private static int Strands(Extent extent, Workload work, int wanted, int team) =>
        work is { Commutes: true, RunsUserCode: false, AccumulatorBytes: 4 } && extent.Length >= 8 * wanted * team
            && (extent.Outer == 1 || extent.Length % wanted == 0) ? wanted : 1;

    // Narrow rows are read several at a time, as one that fills whole vectors and, if the axis is long enough, has the wanted width.
    private static int FoldedWidth(Extent extent, int lanes, int wanted)
    {
        int folded = lanes >> Math.Min(BitOperations.TrailingZeroCount(extent.Inner), BitOperations.Log2((uint)lanes));
        if (extent.Inner >= Math.Max(4 * lanes, wanted) || extent.Length < 4 * folded)
            return extent.Inner;
        while (extent.Inner * folded < wanted && extent.Length >= 64 * folded)
            folded *= 2;
        return extent.Inner * folded;
    }

    private static int RowsForSpread(long elements, long invocations, int least, int most) =>
        (int)Math.Clamp((long)BitOperations.RoundUpToPowerOf2((ulong)(elements / invocations)), least, most);

    private Pass Rows(Extent extent, Workload work)
    {
        int workgroup = Workgroup(work), length = extent.Length;
        long elements = (long)extent.Outer * length;
        if (Model == ExecutionModel.Gpu)
        {
            // In order, each invocation reads its own stretch. Short ones keep a team within a few cache lines.
            int rows = work.Commutes ? RowsForSpread(elements, traits.ComputeUnits * 8192L, 16, MostRows) : 16;
            return new Pass(extent, Sharing.Teams, workgroup, Team(length, workgroup), Capped(rows, work)) { Strands = Strands(extent, work, 4, workgroup) };
        }

        int team = Model == ExecutionModel.SoftwareLoops ? 1 : Math.Min(Lanes, workgroup);
        int chunkRows = Capped(work.RunsUserCode ? RowsForSpread(elements, HostPieces * team, 64, MostRows) : MostRows, work);
        if (Model == ExecutionModel.Simd && length <= LongestFixedSlab && extent.Outer >= 1024 && work is { RunsUserCode: false, AccumulatorBytes: <= 8 })
            return new Pass(extent, Sharing.Slabs, workgroup, 1, chunkRows) { FixedLength = length };
        if (Model == ExecutionModel.Simd)
        {
            if (length < team / 2 && extent.Outer > 1)
                return new Pass(extent, Sharing.Slabs, workgroup, 1, chunkRows);

            // Stretches an odd number of cache lines apart do not evict one another.
            bool weaves = !work.Commutes && work.AccumulatorBytes <= 16;
            return new Pass(extent, Sharing.Workgroups, team, team, work.Commutes || weaves ? chunkRows : 80) { Weaves = weaves };
        }

        if (length <= Math.Min(chunkRows, 256) && extent.Outer > 1)
            return new Pass(extent, Sharing.Slabs, workgroup, 1, chunkRows);
        int strands = Model == ExecutionModel.SoftwareLoops ? Strands(extent, work, 16, team) : 1;

        // Strands make the runs of additions shorter, so a chunk may be longer for the same accuracy.
        return new Pass(extent, Sharing.Workgroups, team, team, chunkRows * Math.Max(strands / 4, 1)) { Strands = strands };
    }

    private Pass Columns(Extent extent, Workload work, bool mayFold)
    {
        int workgroup = Workgroup(work);
        long elements = (long)extent.Outer * extent.Length * extent.Inner;

        // A host follows only so many streams at once.
        int rows = Capped(Model == ExecutionModel.Gpu ? RowsForSpread(elements, traits.ComputeUnits * 8192L, 32, MostRows) : 32, work);
        int lanes = Model switch { ExecutionModel.Gpu => 32, ExecutionModel.SoftwareLoops => 16, _ => Lanes };
        bool maySweep = Model is ExecutionModel.Simd or ExecutionModel.SoftwareLoops && work.AccumulatorBytes * Pass.SweepTile <= target.MaxSharedBytes / 2;
        int width = mayFold && extent.Length > rows ? FoldedWidth(extent, lanes, wanted: maySweep ? 256 : lanes) : extent.Inner;

        if (maySweep && width > lanes && extent.Length > 16)
            return new Pass(extent, Sharing.Sweeps, Model == ExecutionModel.Simd ? Lanes : 1, width, SweepRows);
        return new Pass(extent, Model == ExecutionModel.Simd && width > 2 ? Sharing.ColumnTiles : Sharing.Columns, workgroup, width, rows);
    }

    private int Capped(int rows, Workload work) => target.LoopIterationCap > 0 && work.RunsUserCode ? Math.Min(rows, MostRowsUnderCap) : rows;

    private int Workgroup(Workload work)
    {
        if (Model == ExecutionModel.Simd)
            return Lanes;

        // Half the shared memory is left for a target that emulates subgroups.
        int most = Math.Min(target.MaxWorkgroupInvocations, target.MaxWorkgroupSize.X);
        most = Math.Min(most, target.MaxSharedBytes / 2 / work.AccumulatorBytes);
        return 1 << BitOperations.Log2((uint)Math.Min(most, Model == ExecutionModel.Gpu ? 256 : 64));
    }
}
