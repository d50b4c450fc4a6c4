using System.Numerics;
using KernelDsl.Embedding;
using static KernelDsl.Library.Native;

namespace KernelDsl.Library;

/// <summary>Arithmetic and comparisons on the integer types.</summary>
[ShaderSubstitutes(typeof(sbyte), typeof(byte), typeof(short), typeof(ushort), typeof(int), typeof(uint), typeof(long), typeof(ulong))]
[ShaderSubstitutes(typeof(Math), Over = [typeof(sbyte), typeof(byte), typeof(short), typeof(ushort), typeof(int), typeof(uint), typeof(long), typeof(ulong)])]
internal static class Integers<T>
    where T : unmanaged, IBinaryInteger<T>
{
    internal static bool IsSigned => ~default(T) < default(T);

    [StandsFor("get_MinValue")]
    public static T MinValue() => IsSigned ? T.One << (IntegerBits<T>.Width - 1) : default;

    [StandsFor("get_MaxValue")]
    public static T MaxValue() => ~MinValue();

    public static T Abs(T value)
    {
        if (IsSigned && value == MinValue())
            throw new OverflowException("Abs was given the least value of its type, whose negative does not fit.");
        return WrappingAbs(value);
    }

    public static T CopySign(T value, T sign)
    {
        if (IsSigned && (value == MinValue()) & !IsNegative(sign))
            throw new OverflowException("CopySign was given the least value of its type, whose negative does not fit.");
        return IsNegative(value) == IsNegative(sign) ? value : -value;
    }

    public static int Sign(T value) => IsNegative(value) ? -1 : value == default ? 0 : 1;

    [StandsFor("Min"), StandsFor("MinNumber"), StandsFor("MinNative")]
    public static T Min(T x, T y) => Native.Min(x, y);

    [StandsFor("Max"), StandsFor("MaxNumber"), StandsFor("MaxNative")]
    public static T Max(T x, T y) => Native.Max(x, y);

    [StandsFor("MinMagnitude"), StandsFor("MinMagnitudeNumber")]
    public static T MinMagnitude(T x, T y) => IsSmaller(x, y) ? x : IsSmaller(y, x) ? y : Native.Min(x, y);

    [StandsFor("MaxMagnitude"), StandsFor("MaxMagnitudeNumber")]
    public static T MaxMagnitude(T x, T y) => IsSmaller(x, y) ? y : IsSmaller(y, x) ? x : Native.Max(x, y);

    public static T MultiplyAddEstimate(T left, T right, T addend) => left * right + addend;

    public static (T Quotient, T Remainder) DivRem(T left, T right)
    {
        T quotient = left / right;
        return (quotient, left - quotient * right);
    }

    public static T DivRem(T left, T right, out T remainder)
    {
        var both = DivRem(left, right);
        remainder = both.Remainder;
        return both.Quotient;
    }

    public static bool IsNegative(T value) => IsSigned && value < default(T);

    public static bool IsPositive(T value) => !IsNegative(value);

    public static bool IsEvenInteger(T value) => (value & T.One) == default;

    public static bool IsOddInteger(T value) => (value & T.One) != default;

    public static bool IsNormal(T value) => value != default;

    [StandsFor("IsFinite"), StandsFor("IsInteger"), StandsFor("IsRealNumber")]
    public static bool Always(T _) => true;

    [StandsFor("IsNaN"), StandsFor("IsInfinity"), StandsFor("IsPositiveInfinity"), StandsFor("IsNegativeInfinity"), StandsFor("IsSubnormal")]
    public static bool Never(T _) => false;

    public static T CreateChecked<TOther>(TOther value) where TOther : INumberBase<TOther> =>
        typeof(TOther) == typeof(Half) ? CastChecked<float, T>(Cast<TOther, float>(value)) : CastChecked<TOther, T>(value);

    // From a float, .NET saturates here too.
    public static T CreateTruncating<TOther>(TOther value) where TOther : INumberBase<TOther> =>
        NumberTypes.IsFloat<TOther>() ? CreateSaturating(value) : Cast<TOther, T>(value);

    public static T CreateSaturating<TOther>(TOther value) where TOther : INumberBase<TOther>
    {
        // A cast from a float saturates, but only to 32 or 64 bits.
        if (NumberTypes.IsFloat<TOther>())
            return NumberTypes.IsNarrowInteger<T>() ? Saturate(Cast<TOther, int>(value)) : Cast<TOther, T>(value);
        return Saturate(value);
    }

    private static T Saturate<TOther>(TOther value) where TOther : INumberBase<TOther>
    {
        T wrapped = Cast<TOther, T>(value);
        bool isNegative = TOther.IsNegative(value);
        return (Cast<T, TOther>(wrapped) == value) & (IsNegative(wrapped) == isNegative) ? wrapped : isNegative ? MinValue() : MaxValue();
    }

    private static T WrappingAbs(T value) => IsNegative(value) ? -value : value;

    // Every size has a negative that fits.
    private static bool IsSmaller(T x, T y) => IsSigned ? -WrappingAbs(x) > -WrappingAbs(y) : x < y;
}
