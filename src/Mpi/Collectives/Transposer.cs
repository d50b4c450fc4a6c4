using KernelDsl.Runtime;

namespace KernelDsl.Distribution;

/// <summary>
/// Swaps the first two axes of a distributed array, and transforms each row on the way. It takes a few rows at a time,
/// so that the source is left as it is, the work space is small, and on a processor the rows stay in cache until they are sent.
/// </summary>
internal sealed class Transposer
{
    // Each rank's part of one all-to-all. A GPU pays more for each wait, and has no cache to stay in.
    private const long HostMessageBytes = 512 << 10, StagedMessageBytes = 4 << 20, MostStepBytes = 64 << 20;

    private readonly Courier courier;
    private readonly Slab source, destination;
    private readonly long cellBytes, workBytes;
    private readonly int stepRows;

    /// <summary>Checks the sizes. Nothing is sent yet.</summary>
    public Transposer(MpiWorld world, Slab source, Slab destination)
    {
        (courier, this.source, this.destination) = (world.Courier, source, destination);
        cellBytes = source.RowBytes / Columns.Rows;
        long stepBytes = Math.Min((world.IsAllOnHost ? HostMessageBytes : StagedMessageBytes) * world.Size, MostStepBytes);

        // An eighth of the slab at most, which keeps the work space well below the slab's own size.
        stepRows = (int)Math.Max(Math.Min(stepBytes / source.RowBytes, Rows.Largest / 8), 1);
        long mostReceived = Math.Min((long)stepRows * world.Size, Rows.Rows) * Columns.Largest * cellBytes;
        workBytes = Math.Max(stepRows * source.RowBytes, mostReceived);
        if (workBytes > Array.MaxLength)
        {
            throw new ArgumentException(
                $"The transform would exchange {workBytes} bytes at once, and MPI takes under 2 GiB. "
                + "Give the array a longer first axis and shorter later ones.");
        }

        long most = Packing.MostBytes(world.Device);
        if (Math.Max(workBytes, destination.View.Size) > most)
            throw new ArgumentException($"A rank's part is over the {most} bytes that a kernel on {world.Device} can use. Use more ranks.");
    }

    /// <summary>Is given some of the source's rows, where to put their transforms, and how many they are.</summary>
    public delegate void RowTransform(BufferView rows, BufferView results, int count);

    private Split Rows => source.Split;

    private Split Columns => destination.Split;

    public void Run(RowTransform transform)
    {
        using ScratchLease first = source.View.Device.RentScratch(workBytes), second = source.View.Device.RentScratch(workBytes);
        for (long done = 0; done < Rows.Largest; done += stepRows)
            Step((int)done, transform, first.View, second.View);
    }

    private void Step(int done, RowTransform transform, BufferView outgoing, BufferView incoming)
    {
        int RowsFrom(int rank) => Math.Clamp(Rows.CountOf(rank) - done, 0, stepRows);
        var ranks = courier.Ranks;
        int rows = RowsFrom(ranks.Rank), columns = Columns.CountOf(ranks.Rank);
        var sent = new Portions(ranks, rank => cellBytes * rows * Columns.CountOf(rank));
        var received = new Portions(ranks, rank => cellBytes * columns * RowsFrom(rank));

        if (rows > 0)
            transform(source.Rows(done, rows), outgoing.Slice(0, sent.Total), rows);

        // A single row is in order as it is.
        if (rows > 1)
        {
            Packing.Pack(outgoing, incoming, rows, Columns.Rows, cellBytes);
            (outgoing, incoming) = (incoming, outgoing);
        }

        if (ranks.Size > 1)
            courier.AllToAll(outgoing, sent, incoming, received);
        for (int rank = 0; rank < ranks.Size; rank++)
        {
            long bytes = cellBytes * columns * RowsFrom(rank);
            if (bytes == 0)
                continue;
            var block = rank == ranks.Rank ? outgoing.Slice(sent.Offsets[rank], bytes) : incoming.Slice(received.Offsets[rank], bytes);
            Packing.Unpack(block, destination, columns, (Rows.StartOf(rank) + done) * cellBytes);
        }
    }
}
