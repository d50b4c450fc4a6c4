using System.Numerics;

namespace KernelDsl.Library;

/// <summary>The functions of Complex and ComplexF, on their parts. Arithmetic rounds as .NET's does, and branch cuts lie as its do.</summary>
internal sealed class ComplexMaths<T> : Real<T>
    where T : unmanaged, IBinaryFloatingPointIeee754<T>
{
    public static (T Re, T Im) Multiply((T Re, T Im) a, (T Re, T Im) b) => (a.Re * b.Re - a.Im * b.Im, a.Im * b.Re + a.Re * b.Im);

    // Smith's method: dividing through by the divisor's greater part keeps squares from overflowing.
    public static (T Re, T Im) Divide((T Re, T Im) a, (T Re, T Im) b)
    {
        var (isWide, ratio, scale) = Slope(b);
        var (re, im) = isWide ? (a.Re + a.Im * ratio, a.Im - a.Re * ratio) : (a.Im + a.Re * ratio, a.Im * ratio - a.Re);
        return (re / scale, im / scale);
    }

    public static (T Re, T Im) DivideReal(T a, (T Re, T Im) b)
    {
        var (isWide, ratio, scale) = Slope(b);
        return ((isWide ? a : a * ratio) / scale, -(isWide ? a * ratio : a) / scale);
    }

    public static (T Re, T Im) Reciprocal((T Re, T Im) z) => IsZero(z) ? default : Divide((Of(1), Of(0)), z);

    public static (T Re, T Im) Polar(T magnitude, T phase)
    {
        var (sin, cos) = T.SinCos(phase);
        return (magnitude * cos, magnitude * sin);
    }

    public static (T Re, T Im) Sqrt((T Re, T Im) z)
    {
        // The root's greater part comes from a sum that cannot cancel, and the lesser from their product.
        T scale = T.Abs(z.Re) + T.Abs(z.Im) > Of(1e37f, 1e307) ? Of(0.25) : Of(1);
        T re = z.Re * scale, im = z.Im * scale, back = scale == Of(1) ? Of(1) : Of(2);
        T greater = T.Sqrt(im == Of(0) ? T.Abs(re) : (T.Hypot(re, im) + T.Abs(re)) * Of(0.5));
        T lesser = (im == Of(0)) & !T.IsNaN(re) ? Of(0) : T.Abs(im) / (greater + greater);
        var (x, y) = re < Of(0) ? (lesser, greater) : (greater, lesser);
        return T.IsInfinity(im) ? (Infinite, im) : (x * back, (im < Of(0) ? -y : y) * back);
    }

    public static (T Re, T Im) Exp((T Re, T Im) z) => Polar(T.Exp(z.Re), z.Im);

    public static (T Re, T Im) Log((T Re, T Im) z) => (T.Log(T.Hypot(z.Re, z.Im)), T.Atan2(z.Im, z.Re));

    public static (T Re, T Im) Log10((T Re, T Im) z) => (T.Log10(T.Hypot(z.Re, z.Im)), T.Atan2(z.Im, z.Re) * Constants<T>.Log10OfE);

    public static (T Re, T Im) Pow((T Re, T Im) z, (T Re, T Im) power)
    {
        T magnitude = T.Hypot(z.Re, z.Im), phase = T.Atan2(z.Im, z.Re);
        var result = Polar(T.Pow(magnitude, power.Re) * T.Exp(-power.Im * phase), power.Re * phase + power.Im * T.Log(magnitude));
        return IsZero(power) ? (Of(1), Of(0)) : IsZero(z) ? default : result;
    }

    public static (T Re, T Im) Sin((T Re, T Im) z)
    {
        var (sin, cos) = T.SinCos(z.Re);
        return (sin * T.Cosh(z.Im), cos * T.Sinh(z.Im));
    }

    public static (T Re, T Im) Cos((T Re, T Im) z)
    {
        var (sin, cos) = T.SinCos(z.Re);
        return (cos * T.Cosh(z.Im), -sin * T.Sinh(z.Im));
    }

    // (sin x cos x + i sinh y cosh y) / (cos² x + sinh² y), divided through by cosh² y so that it cannot overflow.
    public static (T Re, T Im) Tan((T Re, T Im) z)
    {
        var (sin, cos) = T.SinCos(z.Re);
        T tanh = T.Tanh(z.Im), sech = Of(1) / T.Cosh(z.Im), damped = cos * sech;
        T divisor = damped * damped + tanh * tanh;
        return (sin * sech * damped / divisor, tanh / divisor);
    }

    public static (T Re, T Im) Sinh((T Re, T Im) z) => OverI(Sin(TimesI(z)));

    public static (T Re, T Im) Cosh((T Re, T Im) z) => Cos(TimesI(z));

    public static (T Re, T Im) Tanh((T Re, T Im) z) => OverI(Tan(TimesI(z)));

    // Kahan's formulas, from the roots of 1 - z and 1 + z, with z brought into the first quadrant.
    public static (T Re, T Im) Asin((T Re, T Im) z)
    {
        var (below, above, height) = Roots(z);
        T angle = T.Atan2(T.Abs(z.Re), below.Re * above.Re + below.Im * above.Im);
        return (z.Re < Of(0) ? -angle : angle, z.Im < Of(0) ? -height : height);
    }

    public static (T Re, T Im) Acos((T Re, T Im) z)
    {
        var (below, above, height) = Roots(z);
        T angle = Of(2) * T.Atan2(below.Re, above.Re);
        return (z.Re < Of(0) ? Constants<T>.Pi - angle : angle, z.Im > Of(0) ? -height : height);
    }

    // i/2 (ln(1 - iz) - ln(1 + iz)). Zeros are added so that on the cuts both logarithms see a positive zero, as in .NET.
    public static (T Re, T Im) Atan((T Re, T Im) z)
    {
        T angle = T.Atan2(Of(0) + z.Re, Of(1) - z.Im) - T.Atan2(Of(0) - z.Re, Of(1) + z.Im);
        T distance = T.Hypot(z.Re, Of(1) - T.Abs(z.Im));
        return (Of(0.5) * angle, T.CopySign(Of(0.25) * LogOfOnePlus(Of(4) * (T.Abs(z.Im) / distance) / distance), z.Im));
    }

    /// <summary>NaN wins. Signs settle a tie, as in .NET.</summary>
    public static (T Re, T Im) ByMagnitude((T Re, T Im) a, (T Re, T Im) b, bool greater)
    {
        T first = T.Hypot(a.Re, a.Im), second = T.Hypot(b.Re, b.Im);
        bool winsTie = (T.IsNegative(b.Re) & T.IsNegative(b.Im)) | ((T.IsNegative(b.Re) | T.IsNegative(b.Im)) & !T.IsNegative(a.Re));
        return T.IsNaN(first) | (first == second ? winsTie == greater : greater ? first > second : first < second) ? a : b;
    }

    private static bool IsZero((T Re, T Im) z) => (z.Re == Of(0)) & (z.Im == Of(0));

    private static (T Re, T Im) TimesI((T Re, T Im) z) => (-z.Im, z.Re);

    private static (T Re, T Im) OverI((T Re, T Im) z) => (z.Im, -z.Re);

    // .NET's own LogP1 loses small arguments, and ComplexF also runs on the host.
    private static T LogOfOnePlus(T x) => Logarithms<T>.LogP1(x);

    private static (bool IsWide, T Ratio, T Scale) Slope((T Re, T Im) z)
    {
        bool isWide = T.Abs(z.Im) < T.Abs(z.Re);
        var (greater, lesser) = isWide ? (z.Re, z.Im) : (z.Im, z.Re);
        T ratio = lesser / greater;
        return (isWide, ratio, greater + lesser * ratio);
    }

    private static ((T Re, T Im) Below, (T Re, T Im) Above, T Height) Roots((T Re, T Im) z)
    {
        T x = T.Abs(z.Re), y = T.Abs(z.Im);
        var (below, above) = (Sqrt((Of(1) - x, y)), Sqrt((Of(1) + x, y)));
        return (below, above, T.Asinh(below.Re * above.Im + below.Im * above.Re));
    }
}
