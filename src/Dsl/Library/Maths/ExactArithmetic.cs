using System.Numerics;
using KernelDsl.Embedding;
using static KernelDsl.Library.Native;

namespace KernelDsl.Library;

/// <summary>Remainders, multiply-add and work on exponents. These give .NET's bits, but for the estimates where the device does not fuse.</summary>
[ShaderSubstitutes(typeof(float), typeof(double))]
[ShaderSubstitutes(typeof(MathF), typeof(Math), Over = [typeof(float), typeof(double)])]
internal sealed class ExactArithmetic<T> : Real<T>
    where T : unmanaged, IBinaryFloatingPointIeee754<T>
{
    [StandsFor("op_Modulus")]
    public static T Remainder(T x, T y)
    {
        T dividend = Abs(x), divisor = Abs(y);
        var (rest, exponent) = Decompose(dividend, Of(1));
        var (modulus, modulusExponent) = Decompose(divisor, Of(1));
        bool isDefined = (dividend < Infinite) & (divisor > Of(0)), needsDividing = isDefined & (dividend >= divisor);

        // Long division, with digits small enough that a rough quotient is off by less than one. What is left may be negative.
        int digit = Precision - 6, gap = needsDividing ? exponent - modulusExponent : 0;
        T inverse = Of(1) / modulus;
        if (gap > digit)
        {
            for (; gap > digit; gap -= digit)
                rest = NearestRemainder(rest * PowerOfTwo(digit), modulus, inverse);
        }

        rest = NearestRemainder(rest * PowerOfTwo(gap), modulus, inverse);
        rest = ScaleInTwoSteps(rest < Of(0) ? rest + modulus : Abs(rest), modulusExponent);
        return needsDividing ? TimesSignOf(rest, x) : isDefined ? x : Undefined;
    }

    [StandsFor("IEEERemainder"), StandsFor("Ieee754Remainder")]
    public static T IeeeRemainder(T x, T y)
    {
        // Modulo twice the divisor, the quotient's parity is still known, and it settles ties.
        T divisor = Abs(y), rest = Remainder(Abs(x), divisor + divisor);
        if (rest + rest > divisor)
        {
            rest -= divisor;
            rest = rest + rest >= divisor ? rest - divisor : rest;
        }

        return TimesSignOf(rest, x);
    }

    public static T FusedMultiplyAdd(T x, T y, T z) => FusesMultiplyAdd || Approximates ? MultiplyAdd(x, y, z) : FuseInSoftware(x, y, z);

    public static T MultiplyAddEstimate(T x, T y, T z) => MultiplyAdd(x, y, z);

    public static T Lerp(T start, T end, T amount) => MultiplyAdd(start, Of(1) - amount, end * amount);

    public static T ScaleB(T x, int n)
    {
        var (significand, exponent) = Decompose(Abs(x), Of(1));
        int limit = Bias + Precision + 2;
        T result = ScaleInTwoSteps(significand, Max(Min(exponent + Max(Min(n, 4096), -4096), limit), -limit));
        return IsOrdinary(x) ? TimesSignOf(result, x) : x;
    }

    public static int ILogB(T x) => IsOrdinary(x) ? Decompose(Abs(x), Of(1)).Exponent : x == Of(0) ? int.MinValue : int.MaxValue;

    public static T BitIncrement(T x) => x == Of(0) ? LeastPositive : x < Infinite ? AddToBits(x, x < Of(0) ? -1 : 1) : x;

    public static T BitDecrement(T x) => x == Of(0) ? -LeastPositive : x > -Infinite ? AddToBits(x, x < Of(0) ? 1 : -1) : x;

    private static bool IsOrdinary(T x) => (Abs(x) > Of(0)) & (Abs(x) < Infinite);

    private static T NearestRemainder(T x, T modulus, T inverse) => Residual(x, RoundEven(x * inverse), modulus);

    private static (T Head, T Tail) ExactSum(T a, T b) => Abs(a) > Abs(b) ? OrderedSum(a, b) : OrderedSum(b, a);

    // Boldo and Melquiond's method, on significands so that nothing overflows: round the sum of the small parts to odd, then add it.
    private static T FuseInSoftware(T x, T y, T z)
    {
        var (left, leftExponent) = Decompose(Abs(x), Of(1));
        var (right, rightExponent) = Decompose(Abs(y), Of(1));
        var (addend, addendExponent) = Decompose(Abs(z), Of(1));
        int exponent = leftExponent + rightExponent, gap = addendExponent - exponent;
        if (!(IsOrdinary(x) & IsOrdinary(y)))
            return x * y + z;
        if (z == Of(0))
            return x * y;
        if (!IsOrdinary(z) | (gap > Precision + 3))
            return z;

        // An addend far below the product's last bit counts only by its sign.
        var (product, productTail) = ExactProduct(TimesSignOf(left, x), TimesSignOf(right, y));
        var (sum, sumTail) = ExactSum(product, TimesSignOf(addend, z) * PowerOfTwo(Max(gap, -2 * Precision - 8)));
        var (small, lost) = ExactSum(sumTail, productTail);
        bool makesOdd = (lost != Of(0)) & ((BottomWord(small) & 1) == 0);
        var (rounded, error) = ExactSum(sum, makesOdd ? AddToBits(small, (lost > Of(0)) == (small > Of(0)) ? 1 : -1) : small);

        // A subnormal result is rounded a second time. That goes wrong only from a tie which the first rounding made.
        T result = ScaleB(rounded, exponent);
        if (Abs(result) <= LeastNormal)
        {
            T dropped = rounded - ScaleB(result, -exponent);
            bool isTie = Abs(dropped) == PowerOfTwo(Min(1 - Bias - Precision - exponent, Bias));
            result = isTie & (TimesSignOf(error, dropped) > Of(0)) ? TimesSignOf(Abs(result + TimesSignOf(LeastPositive, dropped)), rounded) : result;
        }

        return result;
    }
}
