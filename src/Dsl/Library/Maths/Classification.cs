using System.Numerics;
using KernelDsl.Embedding;
using static KernelDsl.Library.Native;

namespace KernelDsl.Library;

/// <summary>What kind of number a float is.</summary>
[ShaderSubstitutes(typeof(float), typeof(double))]
internal sealed class Classification<T> : Real<T>
    where T : unmanaged, IBinaryFloatingPointIeee754<T>
{
#pragma warning disable CS1718 // Only NaN differs from itself.
    public static bool IsNaN(T x) => x != x;

    public static bool IsRealNumber(T x) => x == x;
#pragma warning restore CS1718

    public static bool IsFinite(T x) => Abs(x) < Infinite;

    public static bool IsInfinity(T x) => Abs(x) == Infinite;

    public static bool IsPositiveInfinity(T x) => x == Infinite;

    public static bool IsNegativeInfinity(T x) => x == -Infinite;

    public static bool IsNegative(T x) => TopWord(x) < 0;

    public static bool IsPositive(T x) => TopWord(x) >= 0;

    public static bool IsNormal(T x) => (Abs(x) >= LeastNormal) & (Abs(x) < Infinite);

    // The bits tell, even where a comparison takes subnormals for zero.
    public static bool IsSubnormal(T x) => (Abs(x) < LeastNormal) & (((TopWord(x) << 1) | (IsSingle ? 0 : BottomWord(x))) != 0);

    public static bool IsInteger(T x) => (Floor(x) == x) & IsFinite(x);

    public static bool IsEvenInteger(T x) => (Floor(x * Of(0.5)) * Of(2) == x) & IsFinite(x);

    public static bool IsOddInteger(T x) => (Floor(x * Of(0.5)) * Of(2) != x) & (Floor(x) == x);

    public static bool IsPow2(T x) => (Decompose(x, Of(1)).Significand == Of(1)) & (x > Of(0)) & (x < Infinite);
}
