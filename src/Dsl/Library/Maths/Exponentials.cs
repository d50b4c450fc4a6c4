using System.Numerics;
using KernelDsl.Embedding;
using static KernelDsl.Library.Native;

namespace KernelDsl.Library;

/// <summary>Exponential and hyperbolic functions. Each writes its argument as n ln 2 + r, and has a polynomial in r.</summary>
[ShaderSubstitutes(typeof(float), typeof(double))]
[ShaderSubstitutes(typeof(MathF), typeof(Math), Over = [typeof(float), typeof(double)])]
internal sealed class Exponentials<T> : Real<T>
    where T : unmanaged, IBinaryFloatingPointIeee754<T>
{
    public static T Exp(T x)
    {
        if (IsRough)
            return ApproximateExp2(x * Constants<T>.Log2OfE);
        var (n, head, tail) = Reduce(x);
        return Scale(Of(1) + (head + Excess(head, tail)), n);
    }

    public static T Exp2(T x)
    {
        if (IsRough)
            return ApproximateExp2(x);
        T n = RoundEven(x), fraction = x - n;
        T head = fraction * Constants<T>.Ln2;
        return Scale(Of(1) + (head + Excess(head, fraction * Constants<T>.Ln2Tail)), n);
    }

    public static T Exp10(T x)
    {
        if (IsRough)
            return ApproximateExp2(x * Of(3.321928094887362));
        var (head, tail) = WideProduct(x, Constants<T>.Ln10, Constants<T>.Ln10Tail);
        return WideExp(head, tail);
    }

    public static T ExpM1(T x) => WideExpM1(x, Of(0));

    public static T Exp2M1(T x)
    {
        var (head, tail) = WideProduct(x, Constants<T>.Ln2, Constants<T>.Ln2Tail);
        return WideExpM1(head, tail);
    }

    public static T Exp10M1(T x)
    {
        var (head, tail) = WideProduct(x, Constants<T>.Ln10, Constants<T>.Ln10Tail);
        return WideExpM1(head, tail);
    }

    public static T Sinh(T x) => TimesSignOf(HalfSumOfExponentials(Abs(x), Of(-1)), x);

    public static T Cosh(T x) => HalfSumOfExponentials(Abs(x), Of(1));

    public static T Tanh(T x)
    {
        // The result is 1 from 20 on, and NaN passes through.
        T size = Abs(x) > Of(20) ? Of(20) : Abs(x);
        var (n, head, tail) = Reduce(size + size);
        T power = PowerOfTwo(ToInteger(n)), excess = Excess(head, tail);
        T below = MultiplyAdd(power, excess, MultiplyAdd(power, head, power - Of(1)));
        return TimesSignOf(FineQuotient(below, below + Of(2)), x);
    }

    /// <summary>e^(head + tail). It is within half an ulp before its last rounding, so a result that the type can hold is exact.</summary>
    internal static T WideExp(T head, T tail)
    {
        var (n, reduced, rest) = Reduce(head);
        var (sum, error) = OrderedSum(Of(1), reduced);
        return Scale(sum + (error + Excess(reduced, rest + tail)), n);
    }

    private static T WideExpM1(T head, T tail)
    {
        var (n, reduced, rest) = Reduce(head);
        T excess = Excess(reduced, rest + tail);
        if (Abs(n) > Of(Precision - 1))
            return Scale(Of(1) + (reduced + excess), n) - Of(1);
        T power = PowerOfTwo(ToInteger(n));
        var (sum, error) = OrderedSum(power - Of(1), power * reduced);
        return sum + MultiplyAdd(power, excess, error);
    }

    // (e^x + sign e^-x) / 2 = 2^(n-1) ((1 + q) cosh r + (1 - q) sinh r), where q = sign 4^-n. That needs no division, and cancels nothing.
    private static T HalfSumOfExponentials(T x, T sign)
    {
        var (n, head, tail) = Reduce(x);
        T r = head + tail, z = r * r;
        T q = sign * PowerOfTwo(-2 * ToInteger(n < Of(32) ? n : Of(32)));
        T even = z * Polynomials<T>.CoshTail(z), odd = MultiplyAdd(r * z, Polynomials<T>.SinhTail(z), tail);
        T small = MultiplyAdd(-q, head, MultiplyAdd(Of(1) + q, even, (Of(1) - q) * odd));
        var (one, lost) = OrderedSum(Of(1), q);
        var (sum, error) = OrderedSum(one, head);
        return Scale(sum + (small + (error + lost)), n - Of(1));
    }

    private static (T N, T Head, T Tail) Reduce(T x)
    {
        T n = RoundEven(x * Constants<T>.Log2OfE);
        return (n, MultiplyAdd(n, -Constants<T>.ShortLn2, x), n * -Constants<T>.ShortLn2Tail);
    }

    // e^(head + tail) - 1 - head.
    private static T Excess(T head, T tail)
    {
        T r = head + tail, z = r * r;
        return MultiplyAdd(z, MultiplyAdd(r, Polynomials<T>.SinhTail(z), Polynomials<T>.CoshTail(z)), tail);
    }

    // x 2^n. Where the result is surely zero or infinite, x may be anything, as it is after reducing a huge argument.
    private static T Scale(T x, T n)
    {
        T result = x * PowerOfTwo(ToInteger(n));
        if (Abs(n) > Of(Bias - 2))
        {
            T limit = Of(Bias + Precision + 2);
            result = n > limit ? Infinite : n < -limit ? Of(0) : ScaleInTwoSteps(x, ToInteger(n));
        }

        return result;
    }
}
