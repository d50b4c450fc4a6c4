namespace KernelDsl.Tests;

/// <summary>The map x → Scale × x + Shift, wrapping. Composing is exact and does not commute, and odd scales never forget an operand.</summary>
internal readonly record struct Affine(uint Scale, uint Shift)
{
    public static Affine Identity => new(1, 0);

    public static Affine Random(Random random) => new((uint)random.Next() | 1, (uint)random.Next());

    public static Affine Then(Affine first, Affine second) => new(first.Scale * second.Scale, (first.Shift * second.Scale) + second.Shift);
}

/// <summary>A summary of a stretch of bytes, with fields of every width and padding between them.</summary>
internal readonly record struct Stretch(bool HasAny, byte First, long Rises, byte Last, short Count, Affine Hash)
{
    public static Stretch Empty => new(false, 0, 0, 0, 0, Affine.Identity);

    public static Stretch Of(byte value) => new(true, value, 0, value, 1, new Affine(31, value));

    public static Stretch Join(Stretch left, Stretch right)
    {
        if (!left.HasAny || !right.HasAny)
            return left.HasAny ? left : right;
        long rises = left.Rises + right.Rises + (right.First > left.Last ? 1 : 0);
        return new Stretch(true, left.First, rises, right.Last, (short)(left.Count + right.Count), Affine.Then(left.Hash, right.Hash));
    }
}
