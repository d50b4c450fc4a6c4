using KernelDsl.Codegen.Ir;

namespace KernelDsl.Fourier;

internal enum ElementKind { Complex, Real, HalfComplex, HalfReal }

/// <summary>Along the axis of this stride and size, only the elements from Start to before End are read. The rest are zero.</summary>
internal sealed record NonZeroRange(int Stride, int Size, int Start, int End);

/// <summary>A pass's input or output: an array shaped [outer, Length, Inner] in a buffer, or behind a hook.</summary>
internal sealed record Port(ElementKind Kind, int Length, int Inner)
{
    public bool IsHook { get; init; }

    /// <summary>How far along the axis each block of a split transform starts.</summary>
    public int BlockStep { get; init; }

    /// <summary>How many consecutive outer lines read the same data.</summary>
    public int Repeats { get; init; } = 1;

    public IReadOnlyList<NonZeroRange> NonZero { get; init; } = [];

    /// <summary>Whether runs of elements can be moved as they are.</summary>
    public bool IsPlain => !IsHook && NonZero.Count == 0 && !IsHalf;

    public bool IsHalf => Kind is ElementKind.HalfComplex or ElementKind.HalfReal;

    public int Scalars => Kind is ElementKind.Real or ElementKind.HalfReal ? 1 : 2;

    public int ElementBytes(ScalarType real) => Scalars * (IsHalf ? 2 : real.Size());

    public Position FlatIndex(Line line, Position index) =>
        line.Outer / Repeats * (Length * Inner) + line.Block * (BlockStep * Inner) + index * Inner + line.Inner;

    public Expression MayBeNonZero(Line line, Position index)
    {
        Expression inside = true;
        foreach (var range in NonZero)
        {
            var coordinate = range.Stride < Inner ? line.Inner / range.Stride % range.Size
                : range.Stride < Length * Inner ? index
                : line.Outer / (range.Stride / (Length * Inner)) % range.Size;
            inside &= coordinate.IsWithin(range.Start, range.End);
        }

        return inside;
    }
}
