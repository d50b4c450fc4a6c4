using KernelDsl.Codegen.Ir;

namespace KernelDsl.Fourier.Simd;

/// <summary>A row seen as a matrix: the radices of the transforms down its columns, then of those along its rows.</summary>
internal sealed record RowSplit(int[] Down, int[] Along)
{
    public int Height => Factoring.Product(Down);

    public int Width => Factoring.Product(Along);
}

/// <summary>
/// One row for each workgroup, with the lanes filled from within it by the four-step algorithm. Memory and hooks see consecutive
/// indices in the lanes, and the whole row stays in cache.
/// </summary>
internal sealed record RowSchedule(int WorkgroupSize, int Workgroups, int SharedBytes, IReadOnlyList<RowSplit?> Splits)
    : Schedule(WorkgroupSize, Workgroups, SharedBytes, [.. Splits.Select(split => split is null ? [] : (int[])[.. split.Down, .. split.Along])])
{
    public override string Arrangement => "a row across the lanes";

    public static RowSchedule For(Pass pass, int lanes, IReadOnlyList<RowSplit?> splits) =>
        new(lanes, pass.Lines.Total, Vectors(pass, lanes, splits).Sum(size => size > 0 ? LaneArray.Bytes(size, lanes, pass.Real) : 0), splits);

    public override void Emit(PassCode pass)
    {
        int[] sizes = Vectors(pass.Pass, WorkgroupSize, Splits);
        var (current, grid) = (new LaneArray(pass, "line", sizes[0]), new LaneArray(pass, "grid", sizes[1]));
        var (column, work) = (new LaneArray(pass, "column", sizes[2]), new LaneArray(pass, "work", sizes[3]));
        var line = pass.Pass.Lines.At(Position.Below(Workgroups, KernelBuilder.WorkgroupId()));
        var stages = pass.Pass.Stages;
        for (int s = 0; s < stages.Count; s++)
        {
            var stage = stages[s];
            bool first = s == 0, last = s == stages.Count - 1;
            var (from, to) = (current, stage.Transforms || first ? current : grid);
            ComplexValue Read(Position j) => stage.Input(pass, line, j, first ? index => pass.Source.Read(line, index) : from.Read);
            void Write(Position k, ComplexValue value) =>
                stage.Output(pass, line, k, value, last ? (index, mapped) => pass.Sink.Write(line, index, mapped) : to.Write);

            pass.Code.Comment(FormattableString.Invariant($"{stage.Name}, length {stage.Length}"));
            bool readsOnce = first && pass.Pass.Source.IsHook, writesOnce = stage.CallsFilter || (last && pass.Pass.Sink.IsHook);
            if (Splits[s] is { } split)
            {
                var columns = new Chunks(pass, split.Width, readsOnce);
                var rows = new Chunks(pass, stage.IsHalved ? split.Height / 2 + 1 : split.Height, writesOnce);
                new FourStep(pass, stage, split, columns, rows, grid, column, work).Emit(Read, Write);
            }
            else
            {
                new Chunks(pass, stage.Length, readsOnce || writesOnce).Each((_, k, active) => pass.Code.If(active, () => Write(k, Read(k))));
                (current, grid) = to == current ? (current, grid) : (grid, current);
            }

            pass.Code.Barrier();
        }
    }

    // The line between stages, the transposed matrix, one chunk of columns, and that chunk's work array.
    private static int[] Vectors(Pass pass, int lanes, IReadOnlyList<RowSplit?> splits)
    {
        int line = 0, grid = 0, column = 0, work = 0;
        bool swaps = false;
        for (int s = 0; s < splits.Count; s++)
        {
            if (s < splits.Count - 1)
            {
                line = Math.Max(line, Factoring.DivideUp(pass.Stages[s].OutputLength, lanes));
                swaps |= s > 0 && splits[s] is null;
            }

            if (splits[s] is not { } split)
                continue;
            grid = Math.Max(grid, Factoring.DivideUp(split.Height, lanes) * Factoring.RoundUp(split.Width, lanes));
            column = Math.Max(column, Factoring.RoundUp(split.Height, lanes));
            work = Math.Max(work, LaneTransform.WorkVectors(split.Down));
        }

        return swaps ? [Math.Max(line, grid), Math.Max(line, grid), column, work] : [line, grid, column, work];
    }
}
