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

    public override string Arrangement => FormattableString.Invariant($"a loop over {Lanes} lines");

    public static LoopSchedule For(Pass pass, int lanes, IReadOnlyList<int[]> radices)
    {
        int across = Across(pass.Lines, lanes);
        return new(lanes, pass.Lines.Total / across * Factoring.DivideUp(across, lanes), radices);
    }

    /// <summary>The complex values that each line takes in the invocation's arrays.</summary>
    public static int LineSize(Pass pass, IReadOnlyList<int[]> radices) => ArraySize(pass, radices) * Math.Min(pass.Stages.Count, 2);

    public override void Emit(PassCode pass)
    {
        var stages = pass.Pass.Stages;
        var tile = Locate(pass);
        int size = ArraySize(pass.Pass, Radices);
        var (work, spare) = (new LoopArray(pass, "work", size, Lanes), new LoopArray(pass, "spare", size, Lanes));
        LoopTransform TransformOf(int s) => new(pass, stages[s].Transforms ? Radices[s] : [], stages[s].Length);
        void Gather(int s, bool fromRows, Func<Line, Position, Position, ComplexValue> read) => Each(pass, tile, stages[s].Length, fromRows, (lane, line, j) =>
            work.Write(TransformOf(s).InputPlace(j), lane, stages[s].Input(pass, line, j, index => read(line, lane, index))));
        void Scatter(int s, bool toRows, Action<Line, Position, Position, ComplexValue> write) => Each(pass, tile, stages[s].Length, toRows, (lane, line, k) =>
            stages[s].Output(pass, line, k, work.Read(TransformOf(s).OutputPlace(k), lane), (index, value) => write(line, lane, index, value)));

        // Lanes without a line take part in the butterflies, where leftover bits could be slow subnormals.
        pass.Code.If(tile.Lines < Lanes, () => work.Clear());
        Gather(0, pass.Pass.ReadsRows, (line, _, index) => pass.Source.Read(line, index));
        for (int s = 0; s < stages.Count; s++)
        {
            pass.Code.Comment(FormattableString.Invariant($"{stages[s].Name}, length {stages[s].Length}"));
            TransformOf(s).Emit(work);
            if (s == stages.Count - 1)
                break;
            Scatter(s, toRows: false, (_, lane, index, value) => spare.Write(index, lane, value));
            Gather(s + 1, fromRows: false, (_, lane, index) => spare.Read(index, lane));
        }

        Scatter(stages.Count - 1, pass.Pass.WritesRows, (line, _, index, value) => pass.Sink.Write(line, index, value));
    }

    private static int ArraySize(Pass pass, IReadOnlyList<int[]> radices) => pass.Stages
        .Select((stage, s) => Math.Max(LoopTransform.Size(radices[s], stage.Length), s < pass.Stages.Count - 1 ? stage.OutputLength : 0)).Max();

    // Lanes run along the nearest axis, unless that would leave most idle.
    private static int Across(LineCounts lines, int lanes) => lines.Nearest > lanes / 2 ? lines.Nearest : lines.Total;

    private static void Each(PassCode pass, Tile tile, int length, bool alongRows, Action<Position, Line, Position> move)
    {
        void Lanes(Position first, int count) => pass.Code.For("lane", 0, tile.Lines, 1, counter =>
        {
            var lane = Position.Below(tile.MostLines, counter);
            for (int i = 0; i < count; i++)
                move(lane, tile.LineAt(lane), first + i);
        });

        int run = alongRows && !pass.Pass.HasHooks ? RowRun : 1;
        pass.Repeat("run", length / run, index => Lanes(index * run, run));
        pass.Repeat("rest", length % run, index => Lanes(index + length / run * run, 1));
    }

    private Tile Locate(PassCode pass)
    {
        var lines = pass.Pass.Lines;
        int across = Across(lines, Lanes), tiles = Factoring.DivideUp(across, Lanes);

        // A bound that the compiler can see lets it take addresses to be consecutive, without wrapping.
        var group = Position.Below(Workgroups, pass.Code.Let("group", Ops.Min(KernelBuilder.WorkgroupId(), Workgroups - 1)));
        var (far, first) = (pass.Name("far", group / tiles), pass.Name("firstLine", group % tiles * Lanes));
        var count = across % Lanes == 0 ? Lanes : pass.Code.Let("lines", Ops.Min(across - first.Value, Lanes));
        return new(count, Lanes, lane => across == lines.Nearest ? lines.At(far, (first + lane).Within(0, across)) : lines.At((first + lane).Within(0, across)));
    }

    private sealed record Tile(Expression Lines, int MostLines, Func<Position, Line> LineAt);
}
