using System.Numerics;
using static KernelDsl.Library.Native;

namespace KernelDsl.Library;

/// <summary>
/// Payne and Hanek's reduction. An angle m 2^e is multiplied, in integers, by just those bits of 2/π that touch the last two bits of the
/// count of quarter turns and its fraction. Enough of the fraction is kept for the numbers that come closest to a multiple of π/2.
/// </summary>
internal sealed class HugeAngles<T> : Real<T>
    where T : unmanaged, IBinaryFloatingPointIeee754<T>
{
    // Both tables start 64 bits before the binary point. Floats have their own so that their shaders stay short.
    private static ReadOnlySpan<uint> TwoOverPiForFloat => [0, 0, 0xA2F9836E, 0x4E441529, 0xFC2757D1, 0xF534DDC0, 0xDB629599, 0x3C439041, 0xFE5163AB];

    private static ReadOnlySpan<uint> TwoOverPi =>
    [
        0, 0, 0xA2F9836E, 0x4E441529, 0xFC2757D1, 0xF534DDC0, 0xDB629599, 0x3C439041, 0xFE5163AB, 0xDEBBC561, 0xB7246E3A,
        0x424DD2E0, 0x06492EEA, 0x09D1921C, 0xFE1DEB1C, 0xB129A73E, 0xE88235F5, 0x2EBB4484, 0xE99C7026, 0xB45F7E41, 0x3991D639,
        0x835339F4, 0x9C845F8B, 0xBDF9283B, 0x1FF897FF, 0xDE05980F, 0xEF2F118B, 0x5A0A6D1F, 0x6D367ECF, 0x27CB09B7, 0x4F463F66,
        0x9E5FEA2D, 0x7527BAC7, 0xEBE5F17B, 0x3D0739F7, 0x8A5292EA, 0x6BFB5FB1, 0x1F8D5D08, 0x56033046,
    ];

    /// <summary>Takes an angle of 1 or more. Infinity gives NaN.</summary>
    public static (int Quarters, T Head, T Tail) Reduce(T x)
    {
        var (quarters, first, second, third) = IsSingle ? QuarterTurns(Bitcast<T, uint>(x)) : QuarterTurns(Bitcast<T, ulong>(x));
        var (fraction, fractionTail) = OrderedSum(first, second);
        T halfPi = Of(Math.PI / 2);
        var (head, tail) = WideProduct(fraction, halfPi, Of(0.5) * Constants<T>.PiTail);
        return (quarters, x < Infinite ? head : Undefined, MultiplyAdd(fractionTail + third, halfPi, tail));
    }

    // The nearest count of quarter turns, and what is left of one as three exact pieces.
    private static (int Quarters, T First, T Second, T Third) QuarterTurns(uint bits)
    {
        uint significand = (bits & 0x7FFFFF) | 0x800000;
        int start = (int)(bits >> 23) - 150 + 62, word = start >> 5, shift = start & 31;
        uint a = TwoOverPiForFloat[word], b = TwoOverPiForFloat[word + 1], c = TwoOverPiForFloat[word + 2], d = TwoOverPiForFloat[word + 3];
        uint middle = Join(b, c, shift), carried = MultiplyHigh(significand, Join(c, d, shift));
        uint low = significand * middle + carried;
        uint high = significand * Join(a, b, shift) + MultiplyHigh(significand, middle) + (low < carried ? 1u : 0u);

        T first = Of((int)(high << 2) >> 10), second = Of((int)(((high & 0xFF) << 16) | (low >> 16))), third = Of((int)(low & 0xFFFF));
        return ((int)((high + (1u << 29)) >> 30), first * PowerOfTwo(-22), second * PowerOfTwo(-46), third * PowerOfTwo(-62));
    }

    private static (int Quarters, T First, T Second, T Third) QuarterTurns(ulong bits)
    {
        ulong significand = (bits & 0xFFFFFFFFFFFFF) | 0x10000000000000;
        int start = (int)(bits >> 52) - 1075 + 62;
        ulong middle = Window(start + 64), carried = WideIntegers.UpperProduct(significand, Window(start + 128));
        ulong low = significand * middle + carried;
        ulong high = significand * Window(start) + WideIntegers.UpperProduct(significand, middle) + (low < carried ? 1ul : 0ul);

        T first = Cast<long, T>((long)(high << 2) >> 12), second = Cast<long, T>((long)(((high & 0x3FF) << 43) | (low >> 21)));
        T third = Of((int)low & 0x1FFFFF);
        return ((int)((high + (1ul << 61)) >> 62), first * PowerOfTwo(-52), second * PowerOfTwo(-105), third * PowerOfTwo(-126));
    }

    private static ulong Window(int start)
    {
        int word = start >> 5, shift = start & 31;
        uint middle = TwoOverPi[word + 1];
        return ((ulong)Join(TwoOverPi[word], middle, shift) << 32) | Join(middle, TwoOverPi[word + 2], shift);
    }

    private static uint Join(uint upper, uint lower, int shift) => (upper << shift) | (lower >> 1 >> (31 - shift));
}
