namespace KernelDsl.Fourier.Gpu;

/// <summary>
/// A workgroup takes a tile of lines, and deals each phase's butterflies to its threads. They run in registers, and exchange values
/// through one array of shared memory. The first phase reads global memory and the last writes it.
/// </summary>
internal sealed record StockhamSchedule(int WorkgroupSize, int Workgroups, int SharedBytes, IReadOnlyList<int[]> Radices)
    : Schedule(WorkgroupSize, Workgroups, SharedBytes, Radices)
{
    /// <summary>In a tile.</summary>
    public required int Lines { get; init; }

    public required IReadOnlyList<Phase> Phases { get; init; }

    /// <summary>For the exchange after each phase but the last.</summary>
    public required IReadOnlyList<SharedLayout> Layouts { get; init; }

    /// <summary>An access costs far more than arithmetic. So each twiddle is the product of two from a few that are read, and values move in pairs.</summary>
    public bool SparesAccesses { get; init; }

    public override string Arrangement => FormattableString.Invariant($"{Lines} side by side, {Layouts.Count} exchanges");

    public static StockhamSchedule For(
        Pass pass, IReadOnlyList<int[]> radices, List<Phase> phases, int lines, int threads, IReadOnlyList<SharedLayout> layouts) =>
        new(threads, Factoring.DivideUp(pass.Lines.Total, lines), layouts.Select(layout => layout.Size).DefaultIfEmpty().Max() * pass.ComplexBytes, radices)
        {
            Lines = lines,
            Phases = phases,
            Layouts = layouts,
        };

    /// <summary>The most complex values that a line has in shared memory.</summary>
    public static int LineSize(List<Phase> phases) =>
        phases.Skip(1).Select((reader, p) => SharedLayout.Between(phases[p], reader, 1).Size).DefaultIfEmpty().Max();

    /// <summary>The values that each thread handles in a phase, whether it has work for all or not.</summary>
    public static int Values(Phase phase, int lines, int threads) => Factoring.DivideUp(lines * phase.Count, threads) * phase.Values;

    public override void Emit(PassCode pass)
    {
        var body = pass.Code.Collect(new TileCode(pass, this).Emit);
        (SparesAccesses ? PairedAccesses.Join(body, [pass.Source.Memory, pass.Sink.Memory]) : body).ForEach(pass.Code.Add);
    }
}
