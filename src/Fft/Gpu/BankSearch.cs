namespace KernelDsl.Fourier.Gpu;

/// <summary>Finds the layout for an exchange that has the fewest bank conflicts, by trying each on the threads' addresses.</summary>
/// <param name="lines">In a workgroup.</param>
/// <param name="banks">The complex values that shared memory serves at once, to as many neighbouring threads.</param>
/// <param name="capacity">The complex values that it holds.</param>
internal sealed class BankSearch(int lines, int banks, int capacity)
{
    // The patterns repeat, so the first threads tell about the rest.
    private const int MostThreadsTried = 512;

    // A stage that packs two reals in a value takes every second element, or in a cosine transform every fourth. A layout for one suits both.
    private const int RealStride = 4;

    /// <summary>The cost is the extra turns that an access takes on average. The lines must fit without gaps.</summary>
    public (SharedLayout Layout, double Cost) Best(Phase writer, Phase reader)
    {
        var plain = SharedLayout.Between(writer, reader, lines);
        var from = writer.Steps[^1];
        var writes = Accesses(writer, from.EndsStage || from.IsMirrored ? null : from);
        var reads = Accesses(reader, from.EndsStage || !from.IsMirrored ? null : reader.Steps[0]);
        if (from.EndsStage && Factoring.RoundUp(plain.Done, RealStride) * lines <= capacity)
        {
            bool readsPairs = reader.Steps[0].Stage is { ReadsOwnIndex: false } next && plain.Done >= 2 * next.Length;
            bool writesPairs = !from.Stage.WritesOwnIndex && plain.Done >= 2 * from.Stage.Length;
            if (readsPairs || writesPairs)
                plain = new(lines, Factoring.DivideUp(plain.Done, RealStride), RealStride, 1);
            (reads, writes) = (readsPairs ? Strided(reads) : reads, writesPairs ? Strided(writes) : writes);
        }

        var best = (Layout: plain, Cost: double.MaxValue);
        foreach (var layout in plain.Variants(banks).Where(layout => layout.Size <= capacity))
        {
            double cost = Conflicts(layout, writes, best.Cost);
            cost += Conflicts(layout, reads, best.Cost - cost);
            if (cost < best.Cost)
                best = (layout, cost);
            if (cost == 0)
                break;
        }

        return (best.Layout, best.Cost / 2);
    }

    private static (int Line, int Index)[] Strided((int Line, int Index)[] accesses) =>
        Array.ConvertAll(accesses, access => (access.Line, access.Index * RealStride));

    // Each thread's first element. The others are the same distance from it in every thread.
    private (int Line, int Index)[] Accesses(Phase phase, Step? sorting) =>
    [
        .. Enumerable.Range(0, Math.Min(lines * phase.Count, MostThreadsTried)).Select(thread =>
        {
            var (line, i) = phase.AlongRows ? (thread / phase.Count, thread % phase.Count) : (thread % lines, thread / lines);
            return (line, sorting is null ? i : i / sorting.Done * sorting.Done * sorting.Radix + i % sorting.Done);
        }),
    ];

    private double Conflicts(SharedLayout layout, (int Line, int Index)[] accesses, double enough)
    {
        Span<int> users = stackalloc int[banks];
        int groups = Factoring.DivideUp(accesses.Length, banks), extra = 0;
        for (int first = 0; first < accesses.Length && extra < enough * groups; first += banks)
        {
            users.Clear();
            int most = 1;
            foreach (var (line, index) in accesses.AsSpan(first, Math.Min(banks, accesses.Length - first)))
                most = Math.Max(most, ++users[layout.At(line, index) % banks]);
            extra += most - 1;
        }

        return (double)extra / groups;
    }
}
