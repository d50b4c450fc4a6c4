namespace KernelDsl.Fourier;

/// <summary>Rolls axes by half their length, between the buffer and scratch.</summary>
internal static class Shifts
{
    public static void Run<T>(Buffer<T> buffer, int[]? axes, bool inverse)
        where T : unmanaged
    {
        int[] shape = Arguments.Live(buffer, nameof(buffer)).Shape;
        int[] rolled = [.. Arguments.Axes(axes, shape).Where(axis => shape[axis] > 1)];
        if (rolled.Length == 0 || buffer.Length == 0)
            return;

        using var scratch = buffer.Device.RentScratch(buffer.View.Size);
        var (from, to) = (buffer, Buffer<T>.Over(scratch.View, shape));
        foreach (int axis in rolled)
        {
            int inner = Factoring.Product(shape.AsSpan(axis + 1));
            Roll(from, to, shape[axis] * inner, (inverse ? shape[axis] / 2 : shape[axis] - shape[axis] / 2) * inner);
            (from, to) = (to, from);
        }

        if (from != buffer)
            from.CopyTo(buffer);
    }

    // Within each period, element i comes from i + ahead, wrapped around.
    private static void Roll<T>(Buffer<T> from, Buffer<T> to, int period, int ahead)
        where T : unmanaged =>
        from.Device.For(from.Length, i => to[i] = from[i % period < period - ahead ? i + ahead : i - (period - ahead)]);
}
