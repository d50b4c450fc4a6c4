namespace KernelDsl.Fourier;

internal enum Slot { Source, Destination, Scratch, SecondScratch }

/// <summary>Where the data lies between passes. The destination serves where it can, so most plans need no scratch.</summary>
internal sealed class Route
{
    public Route(Pass[] passes, bool sourceIsDestination)
    {
        var last = passes[^1];
        Slots = new Slot[passes.Length + 1];
        (Slots[0], Slots[^1]) = (Slot.Source, Slot.Destination);
        for (int i = passes.Length - 1; i >= 1; i--)
        {
            var writer = passes[i - 1];
            long bytes = Plan.BytesWritten(writer);
            bool fitsDestination = !last.Sink.IsHook && writer.Sink.Kind == last.Sink.Kind && bytes <= Plan.BytesWritten(last)
                && (i > 1 || !sourceIsDestination || writer.WorksInPlace);
            bool IsFree(Slot slot) => slot != Slots[i + 1] || passes[i].WorksInPlace;
            Slots[i] = Slots[i + 1] >= Slot.Scratch && passes[i].WorksInPlace ? Slots[i + 1]
                : fitsDestination && IsFree(Slot.Destination) ? Slot.Destination
                : IsFree(Slot.Scratch) ? Slot.Scratch
                : Slot.SecondScratch;
            if (Slots[i] == Slot.Scratch)
                ScratchBytes = Math.Max(ScratchBytes, bytes);
            else if (Slots[i] == Slot.SecondScratch)
                SecondScratchBytes = Math.Max(SecondScratchBytes, bytes);
        }
    }

    /// <summary>Pass i reads slot i and writes slot i + 1.</summary>
    public Slot[] Slots { get; }

    public long ScratchBytes { get; }

    public long SecondScratchBytes { get; }

    public long TotalScratchBytes => ScratchBytes + SecondScratchBytes;
}
