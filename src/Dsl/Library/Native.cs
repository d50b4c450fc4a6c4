using System.Numerics;
using System.Runtime.CompilerServices;
using KernelDsl.Codegen.Portable;
using KernelDsl.Embedding;

namespace KernelDsl.Library;

/// <summary>The operations that every back end has, from which the rest of the library is built. The bodies run only on the host.</summary>
internal static class Native
{
    /// <summary>Whether <see cref="MultiplyAdd"/> is promised to round once. If not, it may round once or twice.</summary>
    [ShaderIntrinsic(Intrinsics.FusesMultiplyAdd)]
    public static bool FusesMultiplyAdd => true;

    /// <summary>Whether the shader asked for fast maths, on a target that has the approximate operations.</summary>
    [ShaderIntrinsic(Intrinsics.Approximates)]
    public static bool Approximates => false;

    /// <summary>Whether the target is the CPU's vector units, whose division and square root are correctly rounded.</summary>
    [ShaderIntrinsic(Intrinsics.IsSimd)]
    public static bool IsSimd => false;

    /// <summary>C#'s unchecked cast between primitive types.</summary>
    [ShaderIntrinsic(Intrinsics.Convert)]
    public static TTo Cast<TFrom, TTo>(TFrom value) where TFrom : INumberBase<TFrom> where TTo : INumberBase<TTo> =>
        TTo.CreateTruncating(value);

    [ShaderIntrinsic(Intrinsics.ConvertChecked)]
    public static TTo CastChecked<TFrom, TTo>(TFrom value) where TFrom : INumberBase<TFrom> where TTo : INumberBase<TTo> =>
        TTo.CreateChecked(value);

    [ShaderIntrinsic(Intrinsics.Bitcast)]
    public static TTo Bitcast<TFrom, TTo>(TFrom value) => Unsafe.BitCast<TFrom, TTo>(value);

    [ShaderIntrinsic(Intrinsics.Native + "MultiplyAdd")]
    public static T MultiplyAdd<T>(T left, T right, T addend) where T : IFloatingPointIeee754<T> => T.FusedMultiplyAdd(left, right, addend);

    [ShaderIntrinsic(Intrinsics.Native + "Abs")]
    public static T Abs<T>(T x) where T : IFloatingPointIeee754<T> => T.Abs(x);

    [ShaderIntrinsic(Intrinsics.Native + "Sqrt")]
    public static T Sqrt<T>(T x) where T : IFloatingPointIeee754<T> => T.Sqrt(x);

    [ShaderIntrinsic(Intrinsics.Native + "Floor")]
    public static T Floor<T>(T x) where T : IFloatingPointIeee754<T> => T.Floor(x);

    [ShaderIntrinsic(Intrinsics.Native + "Ceiling")]
    public static T Ceiling<T>(T x) where T : IFloatingPointIeee754<T> => T.Ceiling(x);

    [ShaderIntrinsic(Intrinsics.Native + "Truncate")]
    public static T Truncate<T>(T x) where T : IFloatingPointIeee754<T> => T.Truncate(x);

    [ShaderIntrinsic(Intrinsics.Native + "RoundEven")]
    public static T RoundEven<T>(T x) where T : IFloatingPointIeee754<T> => T.Round(x);

    [ShaderIntrinsic(Intrinsics.Native + "Min")]
    public static T Min<T>(T x, T y) where T : INumber<T> => T.Min(x, y);

    [ShaderIntrinsic(Intrinsics.Native + "Max")]
    public static T Max<T>(T x, T y) where T : INumber<T> => T.Max(x, y);

    [ShaderIntrinsic(Intrinsics.Native + "MultiplyHigh")]
    public static uint MultiplyHigh(uint left, uint right) => (uint)(Math.BigMul(left, right) >> 32);

    [ShaderIntrinsic(Intrinsics.Native + "PopCount")]
    public static uint PopCount(uint value) => uint.PopCount(value);

    [ShaderIntrinsic(Intrinsics.Native + "LeadingZeros")]
    public static uint LeadingZeros(uint value) => uint.LeadingZeroCount(value);

    // The approximate operations take only float.
    [ShaderIntrinsic(Intrinsics.Native + "ApproximateSin")]
    public static T ApproximateSin<T>(T x) where T : IFloatingPointIeee754<T> => T.Sin(x);

    [ShaderIntrinsic(Intrinsics.Native + "ApproximateCos")]
    public static T ApproximateCos<T>(T x) where T : IFloatingPointIeee754<T> => T.Cos(x);

    [ShaderIntrinsic(Intrinsics.Native + "ApproximateExp2")]
    public static T ApproximateExp2<T>(T x) where T : IFloatingPointIeee754<T> => T.Exp2(x);

    [ShaderIntrinsic(Intrinsics.Native + "ApproximateLog2")]
    public static T ApproximateLog2<T>(T x) where T : IFloatingPointIeee754<T> => T.Log2(x);

    [ShaderIntrinsic(Intrinsics.Native + "ApproximateInverseSqrt")]
    public static T ApproximateInverseSqrt<T>(T x) where T : IFloatingPointIeee754<T> => T.ReciprocalSqrtEstimate(x);
}
