namespace KernelDsl.Fourier.Gpu;

/// <summary>Twiddles as products of two table entries, which needs smaller tables and fewer reads of them.</summary>
internal static class TwiddleProduct
{
    /// <summary>
    /// The root of order <c>factor * blocks</c> to the power <c>block * k</c>. Among a butterfly's values, k is a part that depends on the thread
    /// plus a constant. The constant's multiples of <paramref name="unit"/> have one factor, which is the same for the whole line.
    /// The rest has the other, which neighbouring threads read side by side.
    /// </summary>
    public static ComplexValue Of(PassCode pass, int factor, int blocks, Position block, Position k, int unit = 1)
    {
        int order = factor * blocks, high = (int)k.Least / unit * unit, width = Span(k) + unit - 1;
        ComplexValue ForLine(int power) => pass.LoadOnce(Table.Roots(order, blocks, step: power), block);
        if (k.Most == high)
            return ForLine(high);

        var forThreads = Table.Of($"thread roots {order} {blocks} {width}", blocks * width, i => UnitRoots.Of((long)(i / width) * (i % width), order));
        var low = Span(k) == 1 ? ForLine((int)k.Least - high) : pass.LoadOnce(forThreads, block * width + (k - high));
        return high == 0 ? low : low * ForLine(high);
    }

    /// <summary>How many values the thread's part of the position may take.</summary>
    public static int Span(Position k) => (int)(k.Most - k.Least) + 1;

    /// <summary>The unit that takes the fewest reads for <paramref name="count"/> constants that are <paramref name="step"/> apart.</summary>
    public static int ThriftyUnit(int count, int step) => step * (int)Math.Ceiling(Math.Sqrt(count));
}
