using System.Numerics;
using KernelDsl.Embedding;
using static KernelDsl.Library.Native;

namespace KernelDsl.Library;

/// <summary>The constants, conversions and small members of the floating-point types.</summary>
[ShaderSubstitutes(typeof(Half), typeof(float), typeof(double))]
internal static class Floats<T>
    where T : unmanaged, IBinaryFloatingPointIeee754<T>
{
    [StandsFor("get_E")]
    public static T E() => Pick(MathF.E, MathF.E, Math.E);

    [StandsFor("get_Pi")]
    public static T Pi() => Pick(MathF.PI, MathF.PI, Math.PI);

    [StandsFor("get_Tau")]
    public static T Tau() => Pick(MathF.Tau, MathF.Tau, Math.Tau);

    [StandsFor("get_NaN")]
    public static T NaN() => Cast<float, T>(float.NaN);

    [StandsFor("get_PositiveInfinity")]
    public static T PositiveInfinity() => Cast<float, T>(float.PositiveInfinity);

    [StandsFor("get_NegativeInfinity")]
    public static T NegativeInfinity() => Cast<float, T>(float.NegativeInfinity);

    [StandsFor("get_NegativeZero")]
    public static T NegativeZero() => Cast<float, T>(-0f);

    [StandsFor("get_Epsilon")]
    public static T Epsilon() => Pick(1f / (1 << 24), float.Epsilon, double.Epsilon);

    [StandsFor("get_MaxValue")]
    public static T MaxValue() => Pick(65504, float.MaxValue, double.MaxValue);

    [StandsFor("get_MinValue")]
    public static T MinValue() => -MaxValue();

    [StandsFor("CreateChecked"), StandsFor("CreateSaturating"), StandsFor("CreateTruncating")]
    public static T Create<TOther>(TOther value) where TOther : INumberBase<TOther> => Cast<TOther, T>(value);

    public static T Clamp(T value, T min, T max)
    {
        Clamping<T>.RequireOrder(min, max);
        return T.Min(T.Max(value, min), max);
    }

    public static T ClampNative(T value, T min, T max)
    {
        Clamping<T>.RequireOrder(min, max);
        return T.MinNative(T.MaxNative(value, min), max);
    }

    [StandsFor("ConvertToInteger"), StandsFor("ConvertToIntegerNative")]
    public static TInteger ConvertToInteger<TInteger>(T value) where TInteger : IBinaryInteger<TInteger> => TInteger.CreateSaturating(value);

    private static T Pick(float forHalf, float forSingle, double forDouble) =>
        typeof(T) == typeof(double) ? Cast<double, T>(forDouble) : Cast<float, T>(typeof(T) == typeof(Half) ? forHalf : forSingle);
}
