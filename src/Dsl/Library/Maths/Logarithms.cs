using System.Numerics;
using KernelDsl.Embedding;
using static KernelDsl.Library.Native;

namespace KernelDsl.Library;

/// <summary>Logarithms and inverse hyperbolic functions. With x = 2^k (1 + f) and s = f / (2 + f), ln x = k ln 2 + 2 atanh s.</summary>
[ShaderSubstitutes(typeof(float), typeof(double))]
[ShaderSubstitutes(typeof(MathF), typeof(Math), Over = [typeof(float), typeof(double)])]
internal sealed class Logarithms<T> : Real<T>
    where T : unmanaged, IBinaryFloatingPointIeee754<T>
{
    public static T Log(T x) => IsRough ? ApproximateLog2(x) * Constants<T>.Ln2 : OrSpecial(Natural(Split(x)), x);

    public static T Log2(T x) => IsRough ? ApproximateLog2(x) : OrSpecial(Binary(Split(x)), x);

    public static T Log10(T x) => IsRough ? ApproximateLog2(x) * Of(0.3010299956639812) : OrSpecial(Decimal(Split(x)), x);

    public static T LogP1(T x) => OrSpecial(Natural(SplitOnePlus(x)), Of(1) + x);

    public static T Log2P1(T x) => OrSpecial(Binary(SplitOnePlus(x)), Of(1) + x);

    public static T Log10P1(T x) => OrSpecial(Decimal(SplitOnePlus(x)), Of(1) + x);

    // .NET divides two rounded logarithms, and users truncate the quotient. So these two are rounded as well as its own.
    public static T Log(T x, T newBase)
    {
        bool isUndefined = (newBase == Of(1)) | ((x != Of(1)) & ((newBase == Of(0)) | (newBase == Infinite)));
        return isUndefined ? Undefined : FineQuotient(FineLog(x), FineLog(newBase));
    }

    public static T Asinh(T x)
    {
        T size = Abs(x), square = x * x;
        T beyondOne = size + FineQuotient(square, Of(1) + FineRoot(Of(1) + square));
        return TimesSignOf(LogP1OrLogOfTwice(beyondOne, size), x);
    }

    public static T Acosh(T x)
    {
        T above = x - Of(1);
        return x >= Of(1) ? LogP1OrLogOfTwice(above + FineRoot(MultiplyAdd(above, above, above + above)), x) : Undefined;
    }

    public static T Atanh(T x)
    {
        T size = Abs(x), twice = size + size;
        return TimesSignOf(Of(0.5) * LogP1(twice + FineQuotient(twice * size, Of(1) - size)), x);
    }

    /// <summary>The logarithm of a positive finite number, with about 11 bits more than the type has.</summary>
    internal static (T Head, T Tail) WideLog(T x)
    {
        var (significand, exponent) = Decompose(x, Constants<T>.RootOfHalf);
        T f = significand - Of(1), k = Of(exponent);
        var (divisor, divisorTail) = OrderedSum(Of(2), f);
        T inverse = Of(1) / divisor, s = f * inverse;
        T sTail = MultiplyAdd(-s, divisorTail, Residual(f, s, divisor)) * inverse;

        // 2 atanh s = 2 s + s³ (2/3 + ...). The tail of s enters through the derivative, 2 / (1 - z).
        var (z, zTail) = ExactProduct(s, s);
        var (cube, cubeTail) = WideProduct(s, z, zTail);
        var (series, seriesTail) = OrderedSum(Of(2.0 / 3), z * Polynomials<T>.FineLogTail(z));
        seriesTail += MultiplyAdd(zTail, Of(0.4), Of(-1.98682155e-08f, 3.700743415417188e-17));
        var (odd, oddTail) = WideProduct(cube, series, seriesTail);
        T tails = MultiplyAdd(sTail + sTail, Of(1) + MultiplyAdd(z, z, z), MultiplyAdd(cubeTail, series, oddTail));

        var (fraction, fractionTail) = OrderedSum(s + s, odd);
        var (sum, sumTail) = OrderedSum(k * Constants<T>.ShortLn2, fraction);
        return OrderedSum(sum, MultiplyAdd(k, Constants<T>.ShortLn2Tail, sumTail + (fractionTail + tails)));
    }

    /// <summary>The logarithm given, if x is positive and finite; otherwise that of x.</summary>
    internal static T OrSpecial(T logarithm, T x)
    {
        T special = x == Of(0) ? -Infinite : x < Of(0) ? Undefined : x;
        return (x > Of(0)) & (x < Infinite) ? logarithm : special;
    }

    private static T FineLog(T x) => IsRough ? Log(x) : OrSpecial(WideLog(x).Head, x);

    // Past 1e17, asinh and acosh are ln 2x, and the square that they need elsewhere may overflow.
    private static T LogP1OrLogOfTwice(T beyondOne, T x)
    {
        bool isHuge = x > Of(1e17);
        var (k, f, rest) = SplitOnePlus(isHuge ? x : beyondOne);
        T result = Natural((isHuge ? k + Of(1) : k, f, rest));
        return x < Infinite ? result : x;
    }

    // ln x = K ln 2 + F + Remainder.
    private static (T K, T F, T Remainder) Split(T x)
    {
        var (significand, exponent) = Decompose(x, Constants<T>.RootOfHalf);
        T f = significand - Of(1);
        return (Of(exponent), f, Shortfall(f));
    }

    private static (T K, T F, T Remainder) SplitOnePlus(T x)
    {
        T sum = Of(1) + x;
        var (significand, exponent) = Decompose(sum, Constants<T>.RootOfHalf);
        T f = exponent == 0 ? x : significand - Of(1);
        T lostInSum = exponent == 0 ? Of(0) : (x - (sum - Of(1))) / sum;
        return (Of(exponent), f, Shortfall(f) + lostInSum);
    }

    // ln(1 + f) - f. Since 2 s = f - h + s h with h = f² / 2, the quotient only touches a term that is small.
    private static T Shortfall(T f)
    {
        T s = f / (Of(2) + f), z = s * s, h = Of(0.5) * f * f;
        return MultiplyAdd(s, MultiplyAdd(z, Polynomials<T>.LogTail(z), h), -h);
    }

    private static T Natural((T K, T F, T Remainder) x) =>
        MultiplyAdd(x.K, Constants<T>.ShortLn2, x.F + MultiplyAdd(x.K, Constants<T>.ShortLn2Tail, x.Remainder));

    private static T Binary((T K, T F, T Remainder) x) =>
        x.K + MultiplyAdd(x.F, Constants<T>.Log2OfE, MultiplyAdd(x.Remainder, Constants<T>.Log2OfE, x.F * Constants<T>.Log2OfETail));

    private static T Decimal((T K, T F, T Remainder) x)
    {
        T small = MultiplyAdd(x.Remainder, Constants<T>.Log10OfE, MultiplyAdd(x.K, Constants<T>.ShortLog10Of2Tail, x.F * Constants<T>.Log10OfETail));
        return MultiplyAdd(x.K, Constants<T>.ShortLog10Of2, MultiplyAdd(x.F, Constants<T>.Log10OfE, small));
    }
}
