namespace KernelDsl.Fourier.Gpu;

/// <summary>The twiddles between the passes of a long transform, in tables that threads read side by side.</summary>
internal static class SplitTwiddles
{
    /// <summary>
    /// Gives the root to the power <c>block * k</c> as the product of two. A butterfly's outputs k are a part that depends on the thread,
    /// whose factor is read once, plus a constant, whose factor is the same for the whole line.
    /// </summary>
    public static ComplexValue Of(PassCode pass, int factor, int blocks, Position block, Position k)
    {
        int order = factor * blocks, span = (int)(k.Most - k.Least) + 1, fixedPart = (int)k.Least;
        ComplexValue ForLine(int power) => power == 0 ? default : pass.LoadOnce(Table.Roots(order, blocks, step: power), block);
        ComplexValue Product(ComplexValue left, ComplexValue right) => left == default ? right : right == default ? left : left * right;
        if (span == 1)
        {
            int low = fixedPart % (int)Math.Sqrt(factor);
            return Product(ForLine(low), ForLine(fixedPart - low));
        }

        var forThreads = Table.Of($"thread roots {order} {blocks} {span}", blocks * span, i => UnitRoots.Of((long)(i / span) * (i % span), order));
        return Product(pass.LoadOnce(forThreads, block * span + (k - fixedPart)), ForLine(fixedPart));
    }
}
