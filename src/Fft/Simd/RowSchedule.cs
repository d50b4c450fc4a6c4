namespace KernelDsl.Fourier.Simd;

/// <summary>A row seen as a matrix: the radices of the transforms down its columns, then of those along its rows.</summary>
internal sealed record RowSplit(int[] Down, int[] Along)
{
    public int Height => Factoring.Product(Down);

    public int Width => Factoring.Product(Along);
}

/// <summary>Whether a hook sees a stage's inputs or its outputs, so that chunks of them may not overlap.</summary>
internal readonly record struct Visits(bool ReadsOnce, bool WritesOnce);

/// <summary>
/// A row or a few for each workgroup, with the lanes filled from within them by the four-step algorithm. Memory and hooks see runs of
/// consecutive indices in the lanes, and whole rows stay in cache. Several rows to a vector need smaller transposes, and waste fewer lanes.
/// </summary>
internal sealed record RowSchedule(int WorkgroupSize, Tiling Tiling, int SharedBytes, IReadOnlyList<RowSplit?> Splits)
    : TiledSchedule(WorkgroupSize, Tiling, SharedBytes, [.. Splits.Select(split => split is null ? [] : (int[])[.. split.Down, .. split.Along])])
{
    public override string Arrangement => Tiling.Slots == 1 ? "a row across the lanes" : FormattableString.Invariant($"{Tiling.Slots} rows across the lanes");

    public int ChunkWidth => WorkgroupSize / Tiling.Slots;

    public static RowSchedule For(Pass pass, int lanes, Tiling tiling, IReadOnlyList<RowSplit?> splits) =>
        new(lanes, tiling, Vectors(pass, lanes / tiling.Slots, splits).Sum(size => LaneArray.Bytes(size, lanes, pass.Real)), splits);

    public static Visits Visits(Pass pass, int stage) =>
        new(stage == 0 && pass.Source.IsHook, pass.Stages[stage].CallsFilter || (stage == pass.Stages.Count - 1 && pass.Sink.IsHook));

    public override void Emit(PassCode pass, Position group)
    {
        int[] sizes = Vectors(pass.Pass, ChunkWidth, Splits);
        var line = new LaneArray(pass, "line", sizes[0]);
        var arrays = new FourStepArrays(new(pass, "grid", sizes[1]), new(pass, "column", sizes[2]), new(pass, "work", sizes[3]));
        long points = Splits.Sum(split => split is null ? 0 : (long)split.Height * split.Width * (split.Down.Length + split.Along.Length));
        Tiling.Emit(pass, group, tiles => tiles.Each(tile => Emit(pass, tile, line, arrays, new Lookahead(pass, Tiling, tiles.Next, points / ChunkWidth))));
    }

    // The line between stages, then those of a four-step.
    private static int[] Vectors(Pass pass, int width, IReadOnlyList<RowSplit?> splits)
    {
        int line = 0, grid = 0, column = 0, work = 0;
        bool swaps = false;
        for (int s = 0; s < splits.Count; s++)
        {
            if (s < splits.Count - 1)
            {
                line = Math.Max(line, Factoring.DivideUp(pass.Stages[s].OutputLength, width));
                swaps |= s > 0 && splits[s] is null;
            }

            if (splits[s] is not { } split)
                continue;
            grid = Math.Max(grid, Factoring.DivideUp(split.Height, width) * FourStep.Pitch(split, width));
            column = Math.Max(column, Factoring.RoundUp(split.Height, width));
            work = Math.Max(work, LaneTransform.WorkVectors(split.Down));
        }

        return swaps ? [Math.Max(line, grid), Math.Max(line, grid), column, work] : [line, grid, column, work];
    }

    // Whether the line before a stage is written and read only in chunks that start at multiples of their width.
    private bool IsAligned(IReadOnlyList<Stage> stages, int s) => s > 0 && s < stages.Count && stages[s - 1].WritesOwnIndex && stages[s].ReadsOwnIndex
        && Splits[s - 1]?.Height % ChunkWidth == 0 && Splits[s]?.Width % ChunkWidth == 0;

    private void Emit(PassCode pass, Tile tile, LaneArray current, FourStepArrays arrays, Lookahead lookahead)
    {
        var (line, stages) = (tile.Line, pass.Pass.Stages);
        for (int s = 0; s < stages.Count; s++)
        {
            var stage = stages[s];
            bool first = s == 0, last = s == stages.Count - 1, swaps = !stage.Transforms && !first;
            var (from, to) = (current.OwnRow(ChunkWidth, IsAligned(stages, s)), (swaps ? arrays.Grid : current).OwnRow(ChunkWidth, IsAligned(stages, s + 1)));
            ComplexValue Read(Position j) => stage.Input(pass, line, j, first ? index => pass.Source.Read(line, index) : from.Read);
            void Write(Position k, ComplexValue value) =>
                stage.Output(pass, line, k, value, last ? (index, mapped) => pass.Sink.Write(line, index, mapped) : to.Write);

            pass.Code.Comment(FormattableString.Invariant($"{stage.Name}, length {stage.Length}"));
            var (readsOnce, writesOnce) = Visits(pass.Pass, s);
            if (Splits[s] is { } split)
            {
                var columns = new Chunks(pass, split.Width, ChunkWidth, readsOnce);
                var rows = new Chunks(pass, stage.IsHalved ? split.Height / 2 + 1 : split.Height, ChunkWidth, writesOnce);
                new FourStep(pass, stage, split, columns, rows, arrays, lookahead).Emit(Read, Write, tile.Exists);
            }
            else if (stage.PairedInput is { } paired && !first && !writesOnce && stage.Length >= 2 * ChunkWidth - 1)
            {
                void Both(Position k)
                {
                    var (own, opposite) = paired(pass, k, from.Read);
                    Write(k, own);
                    Write(stage.Length - 1 - k, opposite);
                }

                pass.Code.If(tile.Exists, () => new Chunks(pass, (stage.Length + 1) / 2, ChunkWidth, once: false).Each((_, k, _) => Both(k)));
            }
            else
            {
                new Chunks(pass, stage.Length, ChunkWidth, readsOnce || writesOnce)
                    .Each((_, k, active) => pass.Code.If(active & tile.Exists, () => Write(k, Read(k))));
            }

            if (swaps)
                (current, arrays) = (arrays.Grid, arrays with { Grid = current });
            pass.Code.Barrier();
        }
    }
}
