namespace KernelDsl.Fourier.Simd;

/// <summary>
/// One row's transform as a matrix: transform the columns a vector at a time, multiply by twiddles, transpose into the grid,
/// then transform the rows a vector at a time. The output comes out in natural order.
/// </summary>
internal sealed class FourStep(PassCode pass, Stage stage, RowSplit split, Chunks columns, Chunks rows, LaneArray grid, LaneArray column, LaneArray work)
{
    private readonly int lanes = grid.Lanes, height = split.Height, width = split.Width, pitch = Factoring.RoundUp(split.Width, grid.Lanes);

    public void Emit(Reader read, Writer write)
    {
        TransformColumns(read);
        pass.Code.Barrier();
        rows.Each((chunk, row, active) =>
        {
            var start = pass.Name("start", chunk * pitch);
            new LaneTransform(pass, split.Along, grid)
            {
                Start = start,
                Read = j => grid.ReadVector(start + j),
                Write = stage.IsHalved
                    ? (k, value) => stage.WriteEither(pass, k * height + row, value, row.Is(0), write)
                    : (k, value) => write(k * height + row, value),
                Writes = active,
            }.Emit();
        });
    }

    private void TransformColumns(Reader read)
    {
        // In the order of use: by chunk, then by row, then by lane.
        int kept = rows.Length, size = lanes, length = stage.Length;
        int[] starts = [.. Enumerable.Range(0, columns.Count).Select(columns.Start)];
        var twiddles = Table.Of($"four-step {length} {width} {kept} {starts[^1]}", starts.Length * kept * size,
            i => UnitRoots.Of(i / size % kept * (long)(starts[i / size / kept] + i % size), length));

        // The outputs of a single butterfly can be transposed where they are, in registers.
        bool staysInRegisters = split.Down.Length == 1 && !columns.IsMasked;
        columns.Each((chunk, index, active) =>
        {
            var outputs = new ComplexValue[Factoring.RoundUp(height, lanes)];
            new LaneTransform(pass, split.Down, work)
            {
                Read = j => read(j * width + index),
                Write = (k, value) => pass.Code.If(k.IsBelow(kept), () =>
                {
                    var turned = k.Most == 0 ? value : value * pass.Load(twiddles, (chunk * kept + k) * lanes + LaneArray.Lane(pass));
                    if (staysInRegisters)
                        outputs[k.Offset] = turned;
                    else
                        column.WriteVector(k, turned);
                }),
                Reads = active,
                Gap = 1,
                Halved = stage.IsHalved && split.Down.Length > 1 ? stage with { Length = height } : null,
            }.Emit();

            if (staysInRegisters)
                TransposeFromRegisters(outputs, columns.Start(chunk));
            else
                TransposeFromCache(columns.Start(chunk));
        });
    }

    private void TransposeFromRegisters(ComplexValue[] outputs, Position first)
    {
        for (int chunk = 0; chunk < rows.Count; chunk++)
        {
            for (int part = 0; part < 2; part++)
                grid.WriteAcross(first + chunk * pitch, part, [.. outputs.Skip(rows.Start(chunk)).Take(lanes).Select(value => pass.Parts(value)[part])]);
        }
    }

    private void TransposeFromCache(Position first)
    {
        pass.Code.Barrier();
        pass.Repeat("square", rows.Count, chunk =>
        {
            for (int part = 0; part < 2; part++)
            {
                var values = column.ReadAcross(rows.Start(chunk), part);
                for (int i = 0; i < lanes; i++)
                    grid.WriteVectorPart(chunk * pitch + first + i, part, values[i]);
            }
        });
        pass.Code.Barrier();
    }
}
