using System.Numerics;
using KernelDsl.Embedding;

namespace KernelDsl.Library;

/// <summary>The members of the vectors that act on each component alone.</summary>
[ShaderSubstitutes(typeof(Vector2), typeof(Vector3), typeof(Vector4))]
internal sealed class VectorFunctions<T> : VectorParts<T>
    where T : unmanaged
{
    [StandsFor(".ctor"), StandsFor("Create")]
    public static T Create(float value) => Repeat(value);

    [StandsFor(".ctor"), StandsFor("Create")]
    public static T Create(ReadOnlySpan<float> values) => Make(values[0], values[1], Count > 2 ? values[2] : 0, Count > 3 ? values[3] : 0);

    [StandsFor("CreateScalar"), StandsFor("CreateScalarUnsafe")]
    public static T CreateScalar(float x) => Make(x, 0, 0, 0);

    [StandsFor("get_One")]
    public static T One() => Repeat(1);

    [StandsFor("get_E")]
    public static T E() => Repeat(float.E);

    [StandsFor("get_Pi")]
    public static T Pi() => Repeat(float.Pi);

    [StandsFor("get_Tau")]
    public static T Tau() => Repeat(float.Tau);

    [StandsFor("get_Epsilon")]
    public static T Epsilon() => Repeat(float.Epsilon);

    [StandsFor("get_NaN")]
    public static T NaN() => Repeat(float.NaN);

    [StandsFor("get_PositiveInfinity")]
    public static T PositiveInfinity() => Repeat(float.PositiveInfinity);

    [StandsFor("get_NegativeInfinity")]
    public static T NegativeInfinity() => Repeat(float.NegativeInfinity);

    [StandsFor("get_NegativeZero")]
    public static T NegativeZero() => Repeat(-0f);

    [StandsFor("get_UnitX")]
    public static T UnitX() => Make(1, 0, 0, 0);

    [StandsFor("get_UnitY")]
    public static T UnitY() => Make(0, 1, 0, 0);

    [StandsFor("get_UnitZ")]
    public static T UnitZ() => Make(0, 0, 1, 0);

    [StandsFor("get_UnitW")]
    public static T UnitW() => Make(0, 0, 0, 1);

    [StandsFor("op_Multiply"), StandsFor("Multiply")]
    public static T Multiply(T left, T right) => VectorArithmetic<T>.Product(left, right);

    [StandsFor("op_Division"), StandsFor("Divide")]
    public static T Divide(T left, T right) => Map(left, right, static (a, b) => a / b);

    [StandsFor("op_UnaryPlus")]
    public static T Plus(T value) => value;

    public static T SquareRoot(T value) => Map(value, static a => float.Sqrt(a));

    public static T Abs(T value) => Map(value, static a => float.Abs(a));

    public static T Round(T value) => Map(value, static a => float.Round(a));

    public static T Truncate(T value) => Map(value, static a => float.Truncate(a));

    public static T Sin(T value) => Map(value, static a => float.Sin(a));

    public static T Cos(T value) => Map(value, static a => float.Cos(a));

    public static T Exp(T value) => Map(value, static a => float.Exp(a));

    public static T Log(T value) => Map(value, static a => float.Log(a));

    public static T Log2(T value) => Map(value, static a => float.Log2(a));

    public static T DegreesToRadians(T value) => Map(value, static a => float.DegreesToRadians(a));

    public static T RadiansToDegrees(T value) => Map(value, static a => float.RadiansToDegrees(a));

    public static T Round(T value, MidpointRounding mode) => Map(value, a => float.Round(a, mode));

    public static (T Sin, T Cos) SinCos(T value) => (Sin(value), Cos(value));

    public static T CopySign(T left, T right) => Map(left, right, static (a, b) => float.CopySign(a, b));

    public static T Hypot(T left, T right) => Map(left, right, static (a, b) => float.Hypot(a, b));

    public static T Min(T left, T right) => Map(left, right, static (a, b) => float.Min(a, b));

    public static T Max(T left, T right) => Map(left, right, static (a, b) => float.Max(a, b));

    public static T MinNative(T left, T right) => Map(left, right, static (a, b) => float.MinNative(a, b));

    public static T MaxNative(T left, T right) => Map(left, right, static (a, b) => float.MaxNative(a, b));

    public static T MinNumber(T left, T right) => Map(left, right, static (a, b) => float.MinNumber(a, b));

    public static T MaxNumber(T left, T right) => Map(left, right, static (a, b) => float.MaxNumber(a, b));

    public static T MinMagnitude(T left, T right) => Map(left, right, static (a, b) => float.MinMagnitude(a, b));

    public static T MaxMagnitude(T left, T right) => Map(left, right, static (a, b) => float.MaxMagnitude(a, b));

    public static T MinMagnitudeNumber(T left, T right) => Map(left, right, static (a, b) => float.MinMagnitudeNumber(a, b));

    public static T MaxMagnitudeNumber(T left, T right) => Map(left, right, static (a, b) => float.MaxMagnitudeNumber(a, b));

    public static T FusedMultiplyAdd(T left, T right, T addend) =>
        Map(left, right, addend, static (a, b, c) => float.FusedMultiplyAdd(a, b, c));

    public static T MultiplyAddEstimate(T left, T right, T addend) =>
        Map(left, right, addend, static (a, b, c) => float.MultiplyAddEstimate(a, b, c));

    public static T Lerp(T start, T end, T amount) => Map(start, end, amount, static (a, b, c) => float.Lerp(a, b, c));

    public static T Lerp(T start, T end, float amount) => Lerp(start, end, Repeat(amount));

    public static T Clamp(T value, T min, T max) => Min(Max(value, min), max);

    public static T ClampNative(T value, T min, T max) => MinNative(MaxNative(value, min), max);

    public static T Reflect(T vector, T normal) =>
        MultiplyAddEstimate(Repeat(-2 * VectorArithmetic<T>.Dot(vector, normal)), normal, vector);

    public static void CopyTo(T self, Span<float> destination)
    {
        // The last goes first, so that a span which is too short is left as it was.
        for (int i = Count - 1; i >= 0; i--)
            destination[i] = VectorArithmetic<T>.GetElement(self, i);
    }
}
