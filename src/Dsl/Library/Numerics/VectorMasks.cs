using System.Numerics;
using KernelDsl.Embedding;

namespace KernelDsl.Library;

/// <summary>Comparisons of vectors, and the masks that they give: a component has all its bits set where the answer is yes.</summary>
[ShaderSubstitutes(typeof(Vector2), typeof(Vector3), typeof(Vector4))]
internal sealed class VectorMasks<T> : VectorParts<T>
    where T : unmanaged
{
    [StandsFor("get_AllBitsSet")]
    public static T AllBitsSet() => Repeat(Mask(true));

    [StandsFor("op_BitwiseAnd"), StandsFor("BitwiseAnd")]
    public static T BitwiseAnd(T left, T right) => Map(left, right, static (a, b) => FromBits(Bits(a) & Bits(b)));

    [StandsFor("op_BitwiseOr"), StandsFor("BitwiseOr")]
    public static T BitwiseOr(T left, T right) => Map(left, right, static (a, b) => FromBits(Bits(a) | Bits(b)));

    [StandsFor("op_ExclusiveOr"), StandsFor("Xor")]
    public static T Xor(T left, T right) => Map(left, right, static (a, b) => FromBits(Bits(a) ^ Bits(b)));

    [StandsFor("op_OnesComplement"), StandsFor("OnesComplement")]
    public static T OnesComplement(T value) => Xor(value, AllBitsSet());

    [StandsFor("op_LeftShift")]
    public static T ShiftLeft(T value, int count) => Map(value, a => FromBits(Bits(a) << count));

    [StandsFor("op_RightShift")]
    public static T ShiftRight(T value, int count) => Map(value, a => FromBits(Bits(a) >> count));

    [StandsFor("op_UnsignedRightShift")]
    public static T UnsignedShiftRight(T value, int count) => Map(value, a => FromBits(Bits(a) >>> count));

    public static T AndNot(T left, T right) => BitwiseAnd(left, OnesComplement(right));

    public static T ConditionalSelect(T mask, T left, T right) => BitwiseOr(BitwiseAnd(left, mask), AndNot(right, mask));

    public static bool EqualsAny(T left, T right) => Passing(left, right, static (a, b) => a == b) != 0;

    public static T LessThan(T left, T right) => Map(left, right, static (a, b) => Mask(a < b));

    public static bool LessThanAll(T left, T right) => AllPass(left, right, static (a, b) => a < b);

    public static bool LessThanAny(T left, T right) => Passing(left, right, static (a, b) => a < b) != 0;

    public static T LessThanOrEqual(T left, T right) => Map(left, right, static (a, b) => Mask(a <= b));

    public static bool LessThanOrEqualAll(T left, T right) => AllPass(left, right, static (a, b) => a <= b);

    public static bool LessThanOrEqualAny(T left, T right) => Passing(left, right, static (a, b) => a <= b) != 0;

    public static T GreaterThan(T left, T right) => Map(left, right, static (a, b) => Mask(a > b));

    public static bool GreaterThanAll(T left, T right) => AllPass(left, right, static (a, b) => a > b);

    public static bool GreaterThanAny(T left, T right) => Passing(left, right, static (a, b) => a > b) != 0;

    public static T GreaterThanOrEqual(T left, T right) => Map(left, right, static (a, b) => Mask(a >= b));

    public static bool GreaterThanOrEqualAll(T left, T right) => AllPass(left, right, static (a, b) => a >= b);

    public static bool GreaterThanOrEqualAny(T left, T right) => Passing(left, right, static (a, b) => a >= b) != 0;

    public static T IsNaN(T value) => Map(value, static a => Mask(float.IsNaN(a)));

    public static T IsFinite(T value) => Map(value, static a => Mask(float.IsFinite(a)));

    public static T IsInfinity(T value) => Map(value, static a => Mask(float.IsInfinity(a)));

    public static T IsPositiveInfinity(T value) => Map(value, static a => Mask(float.IsPositiveInfinity(a)));

    public static T IsNegativeInfinity(T value) => Map(value, static a => Mask(float.IsNegativeInfinity(a)));

    public static T IsNegative(T value) => Map(value, static a => Mask(float.IsNegative(a)));

    public static T IsPositive(T value) => Map(value, static a => Mask(float.IsPositive(a)));

    public static T IsNormal(T value) => Map(value, static a => Mask(float.IsNormal(a)));

    public static T IsSubnormal(T value) => Map(value, static a => Mask(float.IsSubnormal(a)));

    public static T IsInteger(T value) => Map(value, static a => Mask(float.IsInteger(a)));

    public static T IsEvenInteger(T value) => Map(value, static a => Mask(float.IsEvenInteger(a)));

    public static T IsOddInteger(T value) => Map(value, static a => Mask(float.IsOddInteger(a)));

    public static T IsZero(T value) => Map(value, static a => Mask(a == 0));

    public static bool All(T vector, float value) => VectorArithmetic<T>.Equal(vector, Repeat(value));

    public static bool Any(T vector, float value) => EqualsAny(vector, Repeat(value));

    public static bool None(T vector, float value) => !Any(vector, value);

    public static bool AllWhereAllBitsSet(T mask) => AllPass(mask, mask, static (a, _) => Bits(a) == -1);

    public static bool AnyWhereAllBitsSet(T mask) => Passing(mask, mask, static (a, _) => Bits(a) == -1) != 0;

    public static bool NoneWhereAllBitsSet(T mask) => !AnyWhereAllBitsSet(mask);

    private static int Bits(float value) => Native.Bitcast<float, int>(value);

    private static float FromBits(int bits) => Native.Bitcast<int, float>(bits);

    private static float Mask(bool isSet) => FromBits(isSet ? -1 : 0);
}
