namespace KernelDsl.Distribution;

/// <summary>Fills each rank's halo from whichever ranks own those rows. A halo may be wider than a neighbour's slab, or than the array.</summary>
internal sealed class HaloExchange(Slab padded, int halo, bool periodic)
{
    private readonly Split split = padded.Split;

    /// <summary>In each round, every rank sends to the one a fixed distance ahead, so each send meets its receive.</summary>
    public void Run(Courier courier)
    {
        int self = courier.Ranks.Rank;
        var wanted = NeedsOf(self).ToLookup(need => need.Owner);
        foreach (var need in wanted[self])
            padded.Rows(need.From, need.Count).CopyTo(padded.Rows(need.To, need.Count));

        for (int distance = 1; distance < split.Ranks; distance++)
        {
            int to = (self + distance) % split.Ranks, from = (self - distance + split.Ranks) % split.Ranks;
            var outgoing = NeedsOf(to).Where(need => need.Owner == self).Select(need => padded.Rows(need.From, need.Count)).ToList();
            var incoming = wanted[from].Select(need => padded.Rows(need.To, need.Count)).ToList();
            for (int i = 0; i < Math.Max(outgoing.Count, incoming.Count); i++)
                courier.Exchange(outgoing.ElementAtOrDefault(i), to, incoming.ElementAtOrDefault(i), from);
        }
    }

    private IEnumerable<Need> NeedsOf(int rank)
    {
        long origin = split.StartOf(rank) - halo, after = split.StartOf(rank + 1);
        return Stretch(origin, origin).Concat(Stretch(after, origin));
    }

    // One side's rows, numbered as in the whole array, where `origin` is the number of the rank's first padded row.
    private IEnumerable<Need> Stretch(long first, long origin)
    {
        long end = periodic && split.Rows > 0 ? first + halo : Math.Min(first + halo, split.Rows);
        for (long next = periodic && split.Rows > 0 ? first : Math.Max(first, 0); next < end;)
        {
            int row = (int)(((next % split.Rows) + split.Rows) % split.Rows), owner = split.OwnerOf(row);
            int count = (int)Math.Min(end - next, split.StartOf(owner + 1) - row);
            yield return new Need(owner, halo + row - split.StartOf(owner), next - origin, count);
            next += count;
        }
    }

    // Rows are counted within the owner's and the receiver's padded slabs.
    private readonly record struct Need(int Owner, long From, long To, int Count);
}
