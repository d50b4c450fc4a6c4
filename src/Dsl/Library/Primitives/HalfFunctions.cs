using KernelDsl.Embedding;
using static KernelDsl.Library.HalfConversions;

namespace KernelDsl.Library;

/// <summary>Half's functions: float's, rounded.</summary>
[ShaderSubstitutes(typeof(Half))]
internal static class HalfFunctions
{
    public static Half Floor(Half x) => Narrow(float.Floor(Widen(x)));

    public static Half Ceiling(Half x) => Narrow(float.Ceiling(Widen(x)));

    public static Half Truncate(Half x) => Narrow(float.Truncate(Widen(x)));

    public static Half Round(Half x) => Narrow(float.Round(Widen(x)));

    public static Half Sqrt(Half x) => Narrow(float.Sqrt(Widen(x)));

    public static Half Cbrt(Half x) => Narrow(float.Cbrt(Widen(x)));

    public static Half ReciprocalEstimate(Half x) => Narrow(float.ReciprocalEstimate(Widen(x)));

    public static Half ReciprocalSqrtEstimate(Half x) => Narrow(float.ReciprocalSqrtEstimate(Widen(x)));

    public static Half Exp(Half x) => Narrow(float.Exp(Widen(x)));

    public static Half Exp2(Half x) => Narrow(float.Exp2(Widen(x)));

    public static Half Exp10(Half x) => Narrow(float.Exp10(Widen(x)));

    public static Half ExpM1(Half x) => Narrow(float.ExpM1(Widen(x)));

    public static Half Exp2M1(Half x) => Narrow(float.Exp2M1(Widen(x)));

    public static Half Exp10M1(Half x) => Narrow(float.Exp10M1(Widen(x)));

    public static Half Log(Half x) => Narrow(float.Log(Widen(x)));

    public static Half Log2(Half x) => Narrow(float.Log2(Widen(x)));

    public static Half Log10(Half x) => Narrow(float.Log10(Widen(x)));

    public static Half LogP1(Half x) => Narrow(float.LogP1(Widen(x)));

    public static Half Log2P1(Half x) => Narrow(float.Log2P1(Widen(x)));

    public static Half Log10P1(Half x) => Narrow(float.Log10P1(Widen(x)));

    public static Half Sin(Half x) => Narrow(float.Sin(Widen(x)));

    public static Half Cos(Half x) => Narrow(float.Cos(Widen(x)));

    public static Half Tan(Half x) => Narrow(float.Tan(Widen(x)));

    public static Half SinPi(Half x) => Narrow(float.SinPi(Widen(x)));

    public static Half CosPi(Half x) => Narrow(float.CosPi(Widen(x)));

    public static Half TanPi(Half x) => Narrow(float.TanPi(Widen(x)));

    public static Half Asin(Half x) => Narrow(float.Asin(Widen(x)));

    public static Half Acos(Half x) => Narrow(float.Acos(Widen(x)));

    public static Half Atan(Half x) => Narrow(float.Atan(Widen(x)));

    public static Half AsinPi(Half x) => Narrow(float.AsinPi(Widen(x)));

    public static Half AcosPi(Half x) => Narrow(float.AcosPi(Widen(x)));

    public static Half AtanPi(Half x) => Narrow(float.AtanPi(Widen(x)));

    public static Half Sinh(Half x) => Narrow(float.Sinh(Widen(x)));

    public static Half Cosh(Half x) => Narrow(float.Cosh(Widen(x)));

    public static Half Tanh(Half x) => Narrow(float.Tanh(Widen(x)));

    public static Half Asinh(Half x) => Narrow(float.Asinh(Widen(x)));

    public static Half Acosh(Half x) => Narrow(float.Acosh(Widen(x)));

    public static Half Atanh(Half x) => Narrow(float.Atanh(Widen(x)));

    public static Half DegreesToRadians(Half x) => Narrow(float.DegreesToRadians(Widen(x)));

    public static Half RadiansToDegrees(Half x) => Narrow(float.RadiansToDegrees(Widen(x)));

    public static Half Pow(Half a, Half b) => Narrow(float.Pow(Widen(a), Widen(b)));

    public static Half Log(Half a, Half b) => Narrow(float.Log(Widen(a), Widen(b)));

    public static Half Hypot(Half a, Half b) => Narrow(float.Hypot(Widen(a), Widen(b)));

    public static Half Atan2(Half a, Half b) => Narrow(float.Atan2(Widen(a), Widen(b)));

    public static Half Atan2Pi(Half a, Half b) => Narrow(float.Atan2Pi(Widen(a), Widen(b)));

    public static Half Ieee754Remainder(Half a, Half b) => Narrow(float.Ieee754Remainder(Widen(a), Widen(b)));

    public static Half Min(Half a, Half b) => Narrow(float.Min(Widen(a), Widen(b)));

    public static Half Max(Half a, Half b) => Narrow(float.Max(Widen(a), Widen(b)));

    public static Half MinNative(Half a, Half b) => Narrow(float.MinNative(Widen(a), Widen(b)));

    public static Half MaxNative(Half a, Half b) => Narrow(float.MaxNative(Widen(a), Widen(b)));

    public static Half MinNumber(Half a, Half b) => Narrow(float.MinNumber(Widen(a), Widen(b)));

    public static Half MaxNumber(Half a, Half b) => Narrow(float.MaxNumber(Widen(a), Widen(b)));

    public static Half MinMagnitude(Half a, Half b) => Narrow(float.MinMagnitude(Widen(a), Widen(b)));

    public static Half MaxMagnitude(Half a, Half b) => Narrow(float.MaxMagnitude(Widen(a), Widen(b)));

    public static Half MinMagnitudeNumber(Half a, Half b) => Narrow(float.MinMagnitudeNumber(Widen(a), Widen(b)));

    public static Half MaxMagnitudeNumber(Half a, Half b) => Narrow(float.MaxMagnitudeNumber(Widen(a), Widen(b)));

    public static Half FusedMultiplyAdd(Half a, Half b, Half c) => Narrow(float.FusedMultiplyAdd(Widen(a), Widen(b), Widen(c)));

    public static Half MultiplyAddEstimate(Half a, Half b, Half c) => Narrow(float.MultiplyAddEstimate(Widen(a), Widen(b), Widen(c)));

    public static Half Lerp(Half a, Half b, Half c) => Narrow(float.Lerp(Widen(a), Widen(b), Widen(c)));

    public static Half RootN(Half x, int n) => Narrow(float.RootN(Widen(x), n));

    public static Half ScaleB(Half x, int n) => Narrow(float.ScaleB(Widen(x), n));

    public static Half Round(Half x, int digits) => Narrow(float.Round(Widen(x), digits));

    public static Half Round(Half x, MidpointRounding mode) => Narrow(float.Round(Widen(x), mode));

    public static Half Round(Half x, int digits, MidpointRounding mode) => Narrow(float.Round(Widen(x), digits, mode));

    public static int Sign(Half x) => float.Sign(Widen(x));

    public static int ILogB(Half x) => float.ILogB(Widen(x));

    public static (Half Sin, Half Cos) SinCos(Half x) => NarrowBoth(float.SinCos(Widen(x)));

    public static (Half SinPi, Half CosPi) SinCosPi(Half x) => NarrowBoth(float.SinCosPi(Widen(x)));

    private static (Half, Half) NarrowBoth((float First, float Second) pair) => (Narrow(pair.First), Narrow(pair.Second));
}
