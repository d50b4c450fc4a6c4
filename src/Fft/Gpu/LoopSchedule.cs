using KernelDsl.Codegen.Ir;

namespace KernelDsl.Fourier.Gpu;

/// <summary>
/// One invocation copies a tile of lines to its own array, transforms them there and copies them back.
/// The innermost loops run over the lines, which is what the driver's compiler turns into vectors.
/// </summary>
internal sealed record LoopSchedule(int Lanes, int Workgroups, IReadOnlyList<int[]> Radices) : Schedule(1, Workgroups, 0, Radices)
{
    // Rows are copied a cache line at a time, so that the tile's rows need not all stay in the first-level cache.
    private const int RowRun = 8;

    private delegate ComplexValue Element(Position lane, Line line, Position index);

    private delegate void Placement(Position lane, Line line, Position index, ComplexValue value);

    public override string Arrangement => FormattableString.Invariant($"a loop over {Lanes} lines");

    public static LoopSchedule For(Pass pass, int lanes, IReadOnlyList<int[]> radices)
    {
        int across = Across(pass.Lines, lanes);
        return new(lanes, pass.Lines.Total / across * Factoring.DivideUp(across, lanes), radices);
    }

    /// <summary>The complex values that each line takes in the invocation's arrays.</summary>
    public static int LineSize(Pass pass, IReadOnlyList<int[]> radices) => WorkSize(pass, radices) + SpareSize(pass);

    public override void Emit(PassCode pass)
    {
        var stages = pass.Pass.Stages;
        var (tile, copiesRows) = (Locate(pass), CopiesRows(pass.Pass));
        var (work, spare) = (new LoopArray(pass, "work", WorkSize(pass.Pass, Radices), Lanes), new LoopArray(pass, "spare", SpareSize(pass.Pass), Lanes));
        (pass.Source.MovesScalars, pass.Sink.MovesScalars) = (!pass.Pass.ReadsRows, !pass.Pass.WritesRows);
        Element source = (_, line, index) => pass.Source.Read(line, index), fromSpare = (lane, _, index) => spare.Read(index, lane);
        Placement sink = (_, line, index, value) => pass.Sink.Write(line, index, value), toSpare = (lane, _, index, value) => spare.Write(index, lane, value);
        void Copy(int length, Element read, Placement write) =>
            Each(pass, tile, length, alongRows: true, (lane, line, i) => write(lane, line, i, read(lane, line, i)));

        // Lanes without a line take part in the butterflies, where leftover bits could be slow subnormals.
        pass.Code.If(tile.Lines < Lanes, work.Clear);
        if (copiesRows && pass.Pass.ReadsRows)
            Copy(pass.Pass.Source.Length, source, toSpare);
        foreach (var (s, stage) in stages.Index())
        {
            bool readsPort = s == 0 && !(copiesRows && pass.Pass.ReadsRows), writesPort = s == stages.Count - 1 && !copiesRows;
            var (read, write) = (readsPort ? source : fromSpare, writesPort ? sink : toSpare);
            var transform = new LoopTransform(pass, Radices[s], stage.Length);
            pass.Code.Comment(FormattableString.Invariant($"{stage.Name}, length {stage.Length}"));
            Each(pass, tile, stage.Length, readsPort && pass.Pass.ReadsRows, (lane, line, j) =>
                work.Write(transform.InputPlace(j), lane, stage.Input(pass, line, j, index => read(lane, line, index))));
            transform.Emit(work);
            Each(pass, tile, stage.Length, writesPort && pass.Pass.WritesRows, (lane, line, k) =>
                stage.Output(pass, line, k, work.Read(transform.OutputPlace(k), lane), (index, value) => write(lane, line, index, value)));
        }

        if (copiesRows)
            Copy(stages[^1].OutputLength, fromSpare, sink);
    }

    // A loop that moves rows is not vectorised, so maps that do arithmetic get loops of their own.
    private static bool CopiesRows(Pass pass) =>
        pass.WritesRows && (pass.Lines.Blocks > 1 ? pass.Stages[0].Transforms : pass.Stages.Count > 1 && !pass.CallsFilter);

    private static int WorkSize(Pass pass, IReadOnlyList<int[]> radices) =>
        pass.Stages.Select((stage, s) => LoopTransform.Size(radices[s], stage.Length)).Max();

    private static int SpareSize(Pass pass) => CopiesRows(pass)
        ? Math.Max(pass.ReadsRows ? pass.Source.Length : 0, pass.Stages.Max(stage => stage.OutputLength))
        : pass.Stages.SkipLast(1).Select(stage => stage.OutputLength).DefaultIfEmpty().Max();

    // Lanes run along the nearest axis, unless that would leave most idle.
    private static int Across(LineCounts lines, int lanes) => lines.Nearest > lanes / 2 ? lines.Nearest : lines.Total;

    private static void Each(PassCode pass, Tile tile, int length, bool alongRows, Action<Position, Line, Position> move)
    {
        void Lanes(Expression lines, Position first, int count) => pass.Code.For("lane", 0, lines, 1, counter =>
        {
            var lane = Position.Below(tile.MostLines, counter);
            for (int i = 0; i < count; i++)
                move(lane, tile.LineAt(lane), first + i);
        });

        void Runs(Expression lines)
        {
            int run = alongRows && !pass.Pass.HasHooks ? RowRun : 1;
            pass.Repeat("run", length / run, index => Lanes(lines, index * run, run));
            pass.Repeat("rest", length % run, index => Lanes(lines, index + length / run * run, 1));
        }

        // The compiler needs a constant count to vectorise so short a loop.
        pass.Code.If(alongRows ? false : tile.Lines.EqualTo(tile.MostLines), () => Runs(tile.MostLines), () => Runs(tile.Lines));
    }

    private Tile Locate(PassCode pass)
    {
        var lines = pass.Pass.Lines;
        int across = Across(lines, Lanes), tiles = Factoring.DivideUp(across, Lanes);

        // A bound that the compiler can see lets it take addresses to be consecutive, without wrapping.
        var group = Position.Below(Workgroups, pass.Code.Let("group", Ops.Min(KernelBuilder.WorkgroupId(), Workgroups - 1)));
        var (far, first) = (pass.Name("far", group / tiles), pass.Name("firstLine", group % tiles * Lanes));
        var count = across % Lanes == 0 ? Lanes : pass.Code.Let("lines", Ops.Min(across - first.Value, Lanes));
        return new(count, Lanes, lane =>
            across == lines.Nearest ? lines.At(far, (first + lane).Within(0, across)) : lines.At((first + lane).Within(0, across)));
    }

    private sealed record Tile(Expression Lines, int MostLines, Func<Position, Line> LineAt);
}
