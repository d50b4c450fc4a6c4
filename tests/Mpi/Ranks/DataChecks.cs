namespace KernelDsl.Tests;

/// <summary>Splitting, scatter, gather and halos.</summary>
internal sealed class DataChecks(MpiWorld world)
{
    public void Run()
    {
        Assert.Equal(Enumerable.Range(0, world.Size), world.AllGather(world.Rank));
        Assert.Equal((world.Rank, world.Size), (world.NodeRank, world.NodeSize));

        // MPI's libraries must have left the runtime's signal handlers in place.
        Assert.Throws<NullReferenceException>(() => Environment.GetEnvironmentVariable("no such variable")!.Length);

        foreach (int[] shape in (int[][])[[7], [2, 5], [1, 3, 2], [0, 4], [4, 0], [5, 3_500_001]])
            RoundTrip(shape, root: shape[0] % world.Size);
        foreach (var (rows, halo) in ((int, int)[])[(10, 1), (7, 3), (2, 1), (2, 5), (0, 1)])
        {
            Halo(rows, halo, periodic: false);
            Halo(rows, halo, periodic: true);
        }
    }

    public void MoveOverTwoGibibytes()
    {
        // With one row, the first rank has it all.
        const int Length = (1 << 28) + 1000;
        int root = world.Size - 1;
        using var buffer = world.Allocate<long>([1, Length]);
        var local = buffer.Local;
        world.Device.For(local.Length, i => local[i] = i);
        long[] values = buffer.Gather(root);
        Assert.Equal(world.Rank == root ? Length : 0, values.Length);
        for (int i = 0; i < values.Length; i++)
            values[i] = values[i] == i ? 3 : 0;
        buffer.Scatter(values, root);
        Assert.Equal(3L * Length, DistributedReduce.Sum(buffer));
    }

    private void RoundTrip(int[] shape, int root)
    {
        using var buffer = world.Allocate<(byte, short)>(shape);
        var values = new (byte, short)[buffer.Length];
        for (int i = 0; i < values.Length; i++)
            values[i] = ((byte)(i % 251), (short)(i / 251));
        buffer.Scatter(world.Rank == root ? values : [], root);

        int[] counts = world.AllGather(buffer.RowCount);
        Assert.Equal((shape[0], counts[..world.Rank].Sum()), (counts.Sum(), buffer.FirstRow));
        Assert.InRange(counts.Max() - counts.Min(), 0, 1);
        Assert.Equal([buffer.RowCount, .. shape[1..]], buffer.Local.Shape);
        int rowLength = shape[1..].Aggregate(1, (product, size) => product * size);
        Assert.True(values.AsSpan(buffer.FirstRow * rowLength, buffer.Local.Length).SequenceEqual(buffer.Local.ToArray()), $"Scatter to {buffer}");
        Assert.True(buffer.Gather().SequenceEqual(world.Rank == 0 ? values : []), $"Gather from {buffer}");
    }

    private void Halo(int rows, int halo, bool periodic)
    {
        const int Columns = 3, Boundary = -1;
        using var buffer = world.Allocate<int>([rows, Columns], halo);
        buffer.Padded.Fill(Boundary);
        buffer.Scatter([.. Enumerable.Range(0, rows * Columns)]);
        buffer.ExchangeHalo(periodic);
        var expected =
            from unwrapped in Enumerable.Range(buffer.FirstRow - halo, buffer.RowCount + (2 * halo))
            let row = periodic && rows > 0 ? (unwrapped + (halo * rows)) % rows : unwrapped
            from column in Enumerable.Range(0, Columns)
            select row >= 0 && row < rows ? (row * Columns) + column : Boundary;
        Assert.Equal(expected, buffer.Padded.ToArray());
    }
}
