namespace KernelDsl.Distribution;

/// <summary>One side of an all-to-all: where each rank's bytes are, one after another. This rank's own have a place, but do not travel.</summary>
internal sealed class Portions
{
    public Portions(Communicator ranks, Func<int, long> bytesOf)
    {
        (Sizes, Offsets) = (new int[ranks.Size], new int[ranks.Size]);
        for (int rank = 0; rank < ranks.Size; rank++)
        {
            int bytes = checked((int)bytesOf(rank));
            (Offsets[rank], Sizes[rank]) = (Total, rank == ranks.Rank ? 0 : bytes);
            Total = checked(Total + bytes);
        }
    }

    public int[] Sizes { get; }

    public int[] Offsets { get; }

    public int Total { get; }
}
