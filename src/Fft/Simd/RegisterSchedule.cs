namespace KernelDsl.Fourier.Simd;

/// <summary>A row for each lane, where rows are so short that each stage is one butterfly and nothing leaves the registers.</summary>
/// <remarks>It streams through memory in order, which the processor prefetches by itself.</remarks>
internal sealed record RegisterSchedule(Tiling Tiling, IReadOnlyList<int[]> Radices) : TiledSchedule(Tiling.Slots, Tiling, 0, Radices)
{
    public override string Arrangement => "a row per lane, in registers";

    public static bool Suits(Pass pass, IReadOnlyList<int[]> radices, int longest) =>
        pass is { ReadsRows: true, WritesRows: true, HasHooks: false, Source.IsPlain: true, Sink.IsPlain: true, Source.Repeats: 1 }
        && radices.All(stage => stage.Length <= 1)
        && Math.Max(pass.Source.Length * pass.Source.Scalars, pass.Sink.Length * pass.Sink.Scalars) <= 2 * longest;

    public override void Emit(PassCode pass, Position group) => Tiling.Emit(pass, group, tiles => tiles.Each(tile =>
    {
        var (source, sink) = (pass.Source.Port, pass.Sink.Port);
        var scalars = pass.Code.LoadRecord("x", pass.Source.AddressOf(tile.Line, 0), source.Length * source.Scalars);
        ComplexValue[] line =
            [.. Enumerable.Range(0, source.Length).Select(i => source.Scalars == 1 ? new(pass.Term(scalars[i])) : pass.Complex(scalars, 2 * i))];
        foreach (var stage in pass.Pass.Stages)
        {
            var (from, to) = (line, new ComplexValue[stage.OutputLength]);
            ComplexValue Read(int j) => stage.Input(pass, tile.Line, j, index => from[index.Offset]);
            void Write(int k, ComplexValue value) => stage.Output(pass, tile.Line, k, value, (index, mapped) => to[index.Offset] = mapped);
            if (stage.Transforms)
                Butterfly.Emit(stage.Length, Read, Write);
            for (int k = 0; !stage.Transforms && k < stage.Length; k++)
                Write(k, Read(k));
            line = to;
        }

        pass.Code.StoreRecord(pass.Sink.AddressOf(tile.Line, 0), [.. line.SelectMany(value => pass.Parts(value)[..sink.Scalars])]);
    }));
}
