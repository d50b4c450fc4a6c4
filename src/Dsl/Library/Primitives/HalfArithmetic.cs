using KernelDsl.Embedding;
using static KernelDsl.Library.HalfConversions;

namespace KernelDsl.Library;

/// <summary>Half's operators and predicates. As in .NET, arithmetic is done in float and rounded.</summary>
[ShaderSubstitutes(typeof(Half))]
internal static class HalfArithmetic
{
    [StandsFor("op_Addition")]
    public static Half Add(Half x, Half y) => Narrow(Widen(x) + Widen(y));

    [StandsFor("op_Subtraction")]
    public static Half Subtract(Half x, Half y) => Narrow(Widen(x) - Widen(y));

    [StandsFor("op_Multiply")]
    public static Half Multiply(Half x, Half y) => Narrow(Widen(x) * Widen(y));

    [StandsFor("op_Division")]
    public static Half Divide(Half x, Half y) => Narrow(Widen(x) / Widen(y));

    [StandsFor("op_Modulus")]
    public static Half Remainder(Half x, Half y) => Narrow(Widen(x) % Widen(y));

    [StandsFor("op_UnaryNegation")]
    public static Half Negate(Half x) => FromBits(Bits(x) ^ 0x8000);

    [StandsFor("op_UnaryPlus")]
    public static Half Plus(Half x) => x;

    [StandsFor("op_Increment")]
    public static Half Increment(Half x) => Narrow(Widen(x) + 1);

    [StandsFor("op_Decrement")]
    public static Half Decrement(Half x) => Narrow(Widen(x) - 1);

    [StandsFor("op_Equality")]
    public static bool Equal(Half x, Half y) => Widen(x) == Widen(y);

    [StandsFor("op_Inequality")]
    public static bool NotEqual(Half x, Half y) => Widen(x) != Widen(y);

    [StandsFor("op_LessThan")]
    public static bool Less(Half x, Half y) => Widen(x) < Widen(y);

    [StandsFor("op_LessThanOrEqual")]
    public static bool LessOrEqual(Half x, Half y) => Widen(x) <= Widen(y);

    [StandsFor("op_GreaterThan")]
    public static bool Greater(Half x, Half y) => Widen(x) > Widen(y);

    [StandsFor("op_GreaterThanOrEqual")]
    public static bool GreaterOrEqual(Half x, Half y) => Widen(x) >= Widen(y);

    public static Half Abs(Half x) => FromBits(Bits(x) & 0x7FFF);

    public static Half CopySign(Half x, Half sign) => FromBits((Bits(x) & 0x7FFF) | (Bits(sign) & 0x8000));

    public static Half BitIncrement(Half x) =>
        Widen(x) < float.PositiveInfinity ? FromBits(IsZero(x) ? 1 : Bits(x) + (IsNegative(x) ? -1 : 1)) : x;

    public static Half BitDecrement(Half x) => Negate(BitIncrement(Negate(x)));

    public static bool IsNegative(Half x) => Bits(x) >= 0x8000;

    public static bool IsNormal(Half x) => Bits(Abs(x)) is >= 0x400 and < 0x7C00;

    public static bool IsSubnormal(Half x) => Bits(Abs(x)) is > 0 and < 0x400;

    public static bool IsNaN(Half x) => float.IsNaN(Widen(x));

    public static bool IsRealNumber(Half x) => float.IsRealNumber(Widen(x));

    public static bool IsFinite(Half x) => float.IsFinite(Widen(x));

    public static bool IsInfinity(Half x) => float.IsInfinity(Widen(x));

    public static bool IsPositiveInfinity(Half x) => float.IsPositiveInfinity(Widen(x));

    public static bool IsNegativeInfinity(Half x) => float.IsNegativeInfinity(Widen(x));

    public static bool IsPositive(Half x) => float.IsPositive(Widen(x));

    public static bool IsInteger(Half x) => float.IsInteger(Widen(x));

    public static bool IsEvenInteger(Half x) => float.IsEvenInteger(Widen(x));

    public static bool IsOddInteger(Half x) => float.IsOddInteger(Widen(x));

    public static bool IsPow2(Half x) => float.IsPow2(Widen(x));

    private static bool IsZero(Half x) => Bits(Abs(x)) == 0;
}
