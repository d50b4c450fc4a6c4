using System.Numerics;
using KernelDsl.Embedding;
using static KernelDsl.Library.Native;

namespace KernelDsl.Library;

/// <summary>Signs, minima and maxima of floats. As in .NET, -0 is less than 0.</summary>
[ShaderSubstitutes(typeof(float), typeof(double))]
[ShaderSubstitutes(typeof(MathF), typeof(Math), Over = [typeof(float), typeof(double)])]
internal sealed class Comparisons<T> : Real<T>
    where T : unmanaged, IBinaryFloatingPointIeee754<T>
{
    public static T Abs(T x) => Native.Abs(x);

    public static T CopySign(T x, T sign) => TimesSignOf(Native.Abs(x), sign);

    public static int Sign(T x)
    {
        if (Classification<T>.IsNaN(x))
            throw new ArithmeticException("Sign was given NaN, which has no sign.");
        return x > Of(0) ? 1 : x < Of(0) ? -1 : 0;
    }

    public static T Min(T x, T y) => Native.Min(x, y);

    public static T Max(T x, T y) => Native.Max(x, y);

    public static T MinNative(T x, T y) => x < y ? x : y;

    public static T MaxNative(T x, T y) => x > y ? x : y;

    public static T MinNumber(T x, T y) => Native.Min(OrIfNaN(x, y), OrIfNaN(y, x));

    public static T MaxNumber(T x, T y) => Native.Max(OrIfNaN(x, y), OrIfNaN(y, x));

    // Equal sizes and NaN both fall through to the plain comparison.
    public static T MinMagnitude(T x, T y) => Abs(x) < Abs(y) ? x : Abs(y) < Abs(x) ? y : Native.Min(x, y);

    public static T MaxMagnitude(T x, T y) => Abs(x) > Abs(y) ? x : Abs(y) > Abs(x) ? y : Native.Max(x, y);

    public static T MinMagnitudeNumber(T x, T y) => MinMagnitude(OrIfNaN(x, y), OrIfNaN(y, x));

    public static T MaxMagnitudeNumber(T x, T y) => MaxMagnitude(OrIfNaN(x, y), OrIfNaN(y, x));

    private static T OrIfNaN(T x, T other) => Classification<T>.IsNaN(x) ? other : x;
}
