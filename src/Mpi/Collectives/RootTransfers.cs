using KernelDsl.Runtime;

namespace KernelDsl.Distribution;

/// <summary>Moves a whole array between one rank's host memory and every rank's slab.</summary>
internal static unsafe class RootTransfers
{
    public static void Scatter(Courier courier, byte* whole, Slab slab, int root)
    {
        if (courier.Ranks.Rank != root)
        {
            courier.Exchange(default, root, slab.View, root);
            return;
        }

        for (int rank = 0; rank < slab.Split.Ranks; rank++)
        {
            byte* part = whole + (slab.Split.StartOf(rank) * slab.RowBytes);
            if (rank != root)
                courier.Send(part, slab.Split.CountOf(rank) * slab.RowBytes, rank);
            else if (slab.View.Size > 0)
                Transfers.Write(slab.View, ref *part);
        }
    }

    public static void Gather(Courier courier, Slab slab, byte* whole, int root)
    {
        if (courier.Ranks.Rank != root)
        {
            courier.Exchange(slab.View, root, default, root);
            return;
        }

        for (int rank = 0; rank < slab.Split.Ranks; rank++)
        {
            byte* part = whole + (slab.Split.StartOf(rank) * slab.RowBytes);
            if (rank != root)
                courier.Receive(part, slab.Split.CountOf(rank) * slab.RowBytes, rank);
            else if (slab.View.Size > 0)
                Transfers.Read(slab.View, ref *part);
        }
    }
}
